namespace VslamEval.Slam.Vision;

/// <summary>The outcome of searching one ellipse.</summary>
/// <param name="Ellipse">Where the feature was looked for.</param>
/// <param name="Area">The number of pixels that were tried.</param>
/// <param name="Found">The feature, or null where it was not found.</param>
internal readonly record struct EllipseSearch(SearchEllipse Ellipse, int Area, FeatureObservation? Found);

/// <summary>Active search for a feature in one image.</summary>
/// <remarks>
/// A filter predicts a pixel h with the innovation covariance S (Civera, Davison and Montiel, equations 13 and 14).
/// The feature then lies where (z - h)ᵀS⁻¹(z - h) is within the gate, 999 times in 1,000, so only the whole pixels of
/// that ellipse are compared with the warped template. Of the local minima of the cost that are about as good as the
/// best, the one nearest the prediction is taken. An affine alignment from there gives the position below a pixel.
/// </remarks>
internal sealed class EllipseMatcher(SmoothImage image, int radius)
{
    private const float MaxCost = 1.5f * CostMap.MaxMatchCost;

    // Copies of a repeating texture differ by this much in cost just from how they fall between pixels. Among them
    // the prediction decides.
    private const float CostTolerance = 0.2f;

    // In pixels. An alignment that runs further has started on a slope, and ends outside the ellipse.
    private const double MaxAlignmentShift = 1.5;

    private readonly Template _template = new(radius);
    private readonly CostMap _costs = new();

    // The pixels whose cost was within the tolerance of the least one seen before them.
    private readonly List<(int U, int V)> _shortlist = [];

    /// <param name="patch">The feature as it was first seen.</param>
    /// <param name="aligner">An aligner that has the same feature loaded.</param>
    /// <param name="expectedWarp">From the first view to this one.</param>
    /// <param name="ellipse">Where to look.</param>
    public EllipseSearch Search(Patch patch, AffineAligner aligner, Warp expectedWarp, SearchEllipse ellipse)
    {
        if (!_template.TryDraw(Appearance.Affine(patch, expectedWarp)))
        {
            return new EllipseSearch(ellipse, Area: 0, Found: null);
        }

        var reachU = SearchEllipse.Reach(SearchEllipse.Gate, ellipse.Uu, image);
        var reachV = SearchEllipse.Reach(SearchEllipse.Gate, ellipse.Vv, image);
        _costs.Compute(image, _template, Window.Around(ellipse.Centre.U, ellipse.Centre.V, reachU, reachV));

        var area = FillShortlist(ellipse, out var leastCost);
        if (NearestLocalMinimum(ellipse, leastCost + CostTolerance) is not { } start)
        {
            return new EllipseSearch(ellipse, area, Found: null);
        }

        return new EllipseSearch(ellipse, area, Refine(aligner, new FeatureObservation(start, expectedWarp)));
    }

    /// <summary>Goes over the pixels of the ellipse, and returns their number.</summary>
    private int FillShortlist(in SearchEllipse ellipse, out float leastCost)
    {
        _shortlist.Clear();
        leastCost = MaxCost;
        var area = 0;
        var window = _costs.Window;
        for (var v = window.Top; v <= window.Bottom; v++)
        {
            for (var u = window.Left; u <= window.Right; u++)
            {
                if (!IsSearched(ellipse, u, v))
                {
                    continue;
                }

                area++;
                var cost = _costs[u, v];
                if (cost < Math.Min(MaxCost, leastCost + CostTolerance))
                {
                    _shortlist.Add((u, v));
                    leastCost = Math.Min(leastCost, cost);
                }
            }
        }

        return area;
    }

    private Pixel? NearestLocalMinimum(in SearchEllipse ellipse, float maxCost)
    {
        Pixel? nearest = null;
        var leastDistance = double.PositiveInfinity;
        foreach (var (u, v) in _shortlist)
        {
            var isContender = _costs[u, v] <= maxCost && IsLocalMinimum(ellipse, u, v);
            if (!isContender)
            {
                continue;
            }

            var distance = ellipse.SquaredDistanceOf(u, v);
            if (distance < leastDistance)
            {
                nearest = new Pixel(u, v);
                leastDistance = distance;
            }
        }

        return nearest;
    }

    /// <summary>Whether none of a pixel's neighbours within the ellipse has a lower cost.</summary>
    private bool IsLocalMinimum(in SearchEllipse ellipse, int u, int v)
    {
        for (var row = v - 1; row <= v + 1; row++)
        {
            for (var column = u - 1; column <= u + 1; column++)
            {
                if (IsSearched(ellipse, column, row) && _costs[column, row] < _costs[u, v])
                {
                    return false;
                }
            }
        }

        return true;
    }

    private bool IsSearched(in SearchEllipse ellipse, int u, int v) =>
        _costs.Window.Contains(u, v) && ellipse.SquaredDistanceOf(u, v) <= SearchEllipse.Gate;

    private FeatureObservation? Refine(AffineAligner aligner, FeatureObservation start)
    {
        if (aligner.Align(image, start) is not { } aligned)
        {
            return null;
        }

        var shift = double.Hypot(aligned.Pixel.U - start.Pixel.U, aligned.Pixel.V - start.Pixel.V);
        return shift < MaxAlignmentShift ? aligned : null;
    }
}
