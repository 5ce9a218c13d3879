using VslamEval.Cameras;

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

    /// <remarks>
    /// <para>
    /// The fold is the first root of the Jacobian's determinant. With a = p2 x + p1 y and b = p1 x - p2 y, the Jacobian
    /// in the radial and the tangential direction is symmetric, and has the entries
    /// </para>
    /// <para>J_rr = 1 + 3 k1 r² + 5 k2 r⁴ + 7 k3 r⁶ + 6 a,    J_tt = f + 2 a,    J_rt = 2 b.</para>
    /// <para>At the point (t x, t y), each is a polynomial in t.</para>
    /// </remarks>
    /// <inheritdoc/>
    internal override double? FoldTowards(double x, double y)
    {
        var radiusSquared = x * x + y * y;
        var k1Term = K1 * radiusSquared;
        var k2Term = K2 * radiusSquared * radiusSquared;
        var k3Term = K3 * radiusSquared * radiusSquared * radiusSquared;
        var a = P2 * x + P1 * y;
        var b = P1 * x - P2 * y;

        ReadOnlySpan<double> radial = [1, 6 * a, 3 * k1Term, 0, 5 * k2Term, 0, 7 * k3Term];
        ReadOnlySpan<double> tangential = [1, 2 * a, k1Term, 0, k2Term, 0, k3Term];
        Span<double> determinant = stackalloc double[radial.Length + tangential.Length - 1];
        determinant.Clear();
        Polynomial.AddProduct(radial, tangential, determinant);
        Polynomial.AddProduct([0, 2 * b], [0, -2 * b], determinant);
        return Polynomial.FirstRoot(determinant);
    }
}
