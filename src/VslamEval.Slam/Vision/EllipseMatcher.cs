namespace VslamEval.Slam;

/// <summary>Where a feature is expected in one image: a centre and the covariance about it.</summary>
internal readonly record struct SearchEllipse(Pixel Centre, double Uu, double Uv, double Vv)
{
    /// <summary>The 99.9% quantile of chi-square with two degrees of freedom.</summary>
    public const double Gate = 13.82;

    /// <summary>Whole pixels are searched, so even a sure prediction must reach its neighbours.</summary>
    public SearchEllipse ForWholePixels => this with { Uu = Uu + 1.0 / 12, Vv = Vv + 1.0 / 12 };

    /// <summary>The squared Mahalanobis distance from the centre.</summary>
    public double DistanceOf(double u, double v) =>
        (u - Centre.U, v - Centre.V) is var (x, y)
            ? (Vv * x * x - 2 * Uv * x * y + Uu * y * y) / (Uu * Vv - Uv * Uv)
            : 0;
}

/// <summary>Active search in one image: the best whole pixel inside an ellipse, and from there an affine alignment.</summary>
internal sealed class EllipseMatcher(SmoothImage image, int radius)
{
    private const float MaxCost = 1.5f * StereoMatcher.MaxCost;

    // Copies of a repeating texture differ by this much in cost just from how they fall between pixels. Among them the prediction decides.
    private const float Alike = 0.2f;

    private readonly Template _template = new(radius);
    private readonly CostMap _costs = new();
    private readonly List<(int U, int V)> _candidates = [];

    /// <summary>What it found, and the number of pixels that it tried.</summary>
    public (Sight? Found, int Area) Search(Patch patch, AffineAligner aligner, Warp expected, SearchEllipse ellipse)
    {
        double Reach(double variance) => Math.Min(Math.Sqrt(SearchEllipse.Gate * variance), image.Width / 6.0);
        if (!_template.Draw(Appearance.Affine(patch, expected)))
        {
            return default;
        }

        _costs.Compute(
            image,
            _template,
            Window.Around(ellipse.Centre.U, ellipse.Centre.V, Reach(ellipse.Uu), Reach(ellipse.Vv))
        );
        _candidates.Clear();
        var (window, area, least) = (_costs.Window, 0, MaxCost);
        bool IsTried(int u, int v) =>
            u >= window.Left
            && u <= window.Right
            && v >= window.Top
            && v <= window.Bottom
            && ellipse.DistanceOf(u, v) <= SearchEllipse.Gate;
        for (var v = window.Top; v <= window.Bottom; v++)
        {
            for (var u = window.Left; u <= window.Right; u++)
            {
                var isTried = IsTried(u, v);
                area += isTried ? 1 : 0;
                if (isTried && _costs[u, v] < Math.Min(MaxCost, least + Alike))
                {
                    _candidates.Add((u, v));
                    least = Math.Min(least, _costs[u, v]);
                }
            }
        }

        bool IsDip((int U, int V) at) =>
            Enumerable
                .Range(0, 9)
                .Select(i => (U: at.U + i % 3 - 1, V: at.V + i / 3 - 1))
                .All(next => !IsTried(next.U, next.V) || _costs[next.U, next.V] >= _costs[at.U, at.V]);
        var best = _candidates
            .Where(at => _costs[at.U, at.V] <= least + Alike && IsDip(at))
            .Select(at => (Pixel?)new Pixel(at.U, at.V))
            .MinBy(at => ellipse.DistanceOf(at!.Value.U, at.Value.V));

        // An alignment that runs far has started on a slope, and ends outside the ellipse.
        return (
            best is { } start
            && aligner.Align(image, new(start, expected)) is { Pixel: var found } sight
            && double.Hypot(found.U - start.U, found.V - start.V) < 1.5
                ? sight
                : null,
            area
        );
    }
}
