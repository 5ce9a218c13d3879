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
}
