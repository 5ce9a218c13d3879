using OxyPlot;

namespace VslamEval.Benchmarks.Papers;

internal static class EllipseOutline
{
    private const int Segments = 20;

    /// <summary>
    /// The closed line on which a Gaussian's squared Mahalanobis distance equals <paramref name="gate"/>. It is the
    /// circle of radius √gate, mapped through the Cholesky factor L of the covariance [xx xy; xy yy].
    /// </summary>
    public static IEnumerable<DataPoint> Of(DataPoint centre, double xx, double xy, double yy, double gate)
    {
        var radius = Math.Sqrt(gate);
        var l11 = Math.Sqrt(xx);
        var l21 = xy / l11;
        var l22 = Math.Sqrt(Math.Max(0, yy - xy * xy / xx));
        for (var i = 0; i <= Segments; i++)
        {
            var (sine, cosine) = double.SinCosPi(2.0 * i / Segments);
            var x = centre.X + radius * l11 * cosine;
            var y = centre.Y + radius * (l21 * cosine + l22 * sine);
            yield return new DataPoint(x, y);
        }
    }
}
