namespace VslamEval;

/// <summary>The radial-tangential lens model, with the five coefficients of OpenCV's <c>projectPoints</c>.</summary>
/// <remarks>
/// <para>
/// The radial terms scale a point's distance from the axis, and the tangential ones model a lens that is not centred.
/// With the normalised coordinates (x, y), r² = x² + y² and the radial factor f = 1 + k1 r² + k2 r⁴ + k3 r⁶,
/// </para>
/// <para>x' = f x + 2 p1 x y + p2 (r² + 2 x²),</para>
/// <para>y' = f y + p1 (r² + 2 y²) + 2 p2 x y.</para>
/// </remarks>
/// <param name="K1">The radial coefficient of r².</param>
/// <param name="K2">The radial coefficient of r⁴.</param>
/// <param name="P1">The first tangential coefficient.</param>
/// <param name="P2">The second tangential coefficient.</param>
/// <param name="K3">The radial coefficient of r⁶.</param>
public sealed record RadialTangential(double K1, double K2, double P1, double P2, double K3) : Distortion
{
    internal override (double X, double Y) Distort(double x, double y)
    {
        var radiusSquared = x * x + y * y;
        var radialFactor = 1 + radiusSquared * (K1 + radiusSquared * (K2 + radiusSquared * K3));
        var distortedX = x * radialFactor + 2 * P1 * x * y + P2 * (radiusSquared + 2 * x * x);
        var distortedY = y * radialFactor + P1 * (radiusSquared + 2 * y * y) + 2 * P2 * x * y;
        return (distortedX, distortedY);
    }
}
