namespace VslamEval.Slam.Vision;

/// <summary>Where a feature is expected in one image: a centre, and the covariance about it in pixels².</summary>
internal readonly record struct SearchEllipse(Pixel Centre, double Uu, double Uv, double Vv)
{
    /// <summary>The 99.9% quantile of chi-square with two degrees of freedom.</summary>
    public const double Gate = 13.82;

    /// <summary>The variance of rounding to a whole pixel.</summary>
    public const double RoundingVariance = 1.0 / 12;

    // However uncertain the prediction, a search reaches no further than the image's width over this.
    private const double ReachesPerWidth = 6;

    /// <summary>Whole pixels are searched, so even a sure prediction must reach its neighbours.</summary>
    public SearchEllipse ForWholePixels => this with { Uu = Uu + RoundingVariance, Vv = Vv + RoundingVariance };

    /// <summary>How far a search goes along an axis with this variance, in pixels.</summary>
    public static double Reach(double gate, double variance, SmoothImage image) =>
        Math.Min(Math.Sqrt(gate * variance), image.Width / ReachesPerWidth);

    /// <summary>The squared Mahalanobis distance of a position from the centre.</summary>
    public double SquaredDistanceOf(double u, double v)
    {
        var x = u - Centre.U;
        var y = v - Centre.V;
        var determinant = Uu * Vv - Uv * Uv;
        return (Vv * x * x - 2 * Uv * x * y + Uu * y * y) / determinant;
    }
}
