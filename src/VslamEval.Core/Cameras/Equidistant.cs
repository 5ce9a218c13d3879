using VslamEval.Cameras;

namespace VslamEval;

/// <summary>The equidistant fisheye model, with the four coefficients of OpenCV's <c>fisheye</c> module.</summary>
/// <remarks>
/// <para>
/// A point with the normalised radius r lies at the angle θ = atan r from the optical axis. An ideal equidistant lens
/// shows it at the radius θ, and a real one at
/// </para>
/// <para>r' = θ (1 + k1 θ² + k2 θ⁴ + k3 θ⁶ + k4 θ⁸).</para>
/// <para>Its direction from the axis stays the same, so both normalised coordinates are scaled by r'/r.</para>
/// </remarks>
/// <param name="K1">The coefficient of θ².</param>
/// <param name="K2">The coefficient of θ⁴.</param>
/// <param name="K3">The coefficient of θ⁶.</param>
/// <param name="K4">The coefficient of θ⁸.</param>
public sealed record Equidistant(double K1, double K2, double K3, double K4) : Distortion
{
    /// <summary>Below this normalised radius, r'/r is taken as its limit 1, since on the axis it is 0/0.</summary>
    private const double SmallRadius = 1e-10;

    internal override (double X, double Y) Distort(double x, double y)
    {
        var radius = double.Hypot(x, y);
        if (radius < SmallRadius)
        {
            return (x, y);
        }

        var angle = Math.Atan(radius);
        var angleSquared = angle * angle;
        var polynomial = 1 + angleSquared * (K1 + angleSquared * (K2 + angleSquared * (K3 + angleSquared * K4)));
        var scale = angle / radius * polynomial;
        return (scale * x, scale * y);
    }

    /// <remarks>The fold is the first root of dr'/dθ = 1 + 3 k1 θ² + 5 k2 θ⁴ + 7 k3 θ⁶ + 9 k4 θ⁸.</remarks>
    /// <inheritdoc/>
    internal override double? FoldTowards(double x, double y)
    {
        var radius = double.Hypot(x, y);
        var angle = Math.Atan(radius);
        var angle2 = angle * angle;
        var angle4 = angle2 * angle2;

        // The variable is the share of the point's squared angle.
        ReadOnlySpan<double> slope =
        [
            1,
            3 * K1 * angle2,
            5 * K2 * angle4,
            7 * K3 * angle4 * angle2,
            9 * K4 * angle4 * angle4,
        ];
        return Polynomial.FirstRoot(slope) is { } share ? Math.Tan(angle * Math.Sqrt(share)) / radius : null;
    }
}
