namespace VslamEval.Slam;

/// <summary>Where a feature is expected in one image: a centre and the covariance about it.</summary>
internal readonly record struct SearchEllipse(Pixel Centre, double Uu, double Uv, double Vv)
{
    /// <summary>The 99.9% quantile of chi-square with two degrees of freedom.</summary>
    public const double Gate = 13.82;

    /// <summary>In square pixels.</summary>
    public double Area => Math.PI * Gate * Math.Sqrt(Math.Max(0, Uu * Vv - Uv * Uv));

    public bool Contains(double u, double v) => (u - Centre.U, v - Centre.V) is var (x, y) && Vv * x * x - 2 * Uv * x * y + Uu * y * y <= Gate * (Uu * Vv - Uv * Uv);
}

/// <summary>Active search in one image: the best whole pixel inside an ellipse, and from there an affine alignment.</summary>
internal sealed class EllipseMatcher(SmoothImage image, int radius)
{
    private readonly Template _template = new(radius);
    private readonly CostMap _costs = new();

    public Sight? Search(Patch patch, AffineAligner aligner, Warp expected, SearchEllipse ellipse)
    {
        // Whole pixels are searched, so even a sure prediction must reach its neighbours.
        ellipse = ellipse with { Uu = ellipse.Uu + 1.0 / 12, Vv = ellipse.Vv + 1.0 / 12 };
        double Reach(double variance) => Math.Min(Math.Sqrt(SearchEllipse.Gate * variance), image.Width / 6.0);
        if (!_template.Draw(Appearance.Affine(patch, expected)))
        {
            return null;
        }

        _costs.Compute(image, _template, Window.Around(ellipse.Centre.U, ellipse.Centre.V, Reach(ellipse.Uu), Reach(ellipse.Vv)));
        var (window, best, least) = (_costs.Window, (Pixel?)null, 1.5f * StereoMatcher.MaxCost);
        for (var v = window.Top; v <= window.Bottom; v++)
        {
            for (var u = window.Left; u <= window.Right; u++)
            {
                if (_costs[u, v] < least && ellipse.Contains(u, v))
                {
                    (best, least) = (new(u, v), _costs[u, v]);
                }
            }
        }

        // An alignment that runs far has started on a slope, and ends outside the ellipse.
        return best is { } start && aligner.Align(image, new(start, expected)) is { Pixel: var found } sight && double.Hypot(found.U - start.U, found.V - start.V) < 1.5 ? sight : null;
    }
}
