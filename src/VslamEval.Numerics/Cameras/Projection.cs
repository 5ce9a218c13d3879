using System.Runtime.CompilerServices;

namespace VslamEval.Numerics.Cameras;

/// <summary>The derivatives of <see cref="Camera.Project"/>, which every estimator shares.</summary>
/// <remarks>
/// <para>
/// A point (X, Y, Z) lies at q = (x, y) = (X, Y) / Z in the normalised image. The lens moves q, and the focal lengths
/// scale it to pixels. With the lens's 2x2 Jacobian D, the chain rule gives
/// </para>
/// <code>
///   ∂(u, v) / ∂(X, Y, Z) = diag(fx, fy) · D · (1 / Z) [I -q].
/// </code>
/// <para>
/// A radial lens moves q to g(s) q, where s = |q|², so D = g I + 2g′ q qᵀ. The tangential terms add
/// (2p₁xy + p₂(s + 2x²), p₁(s + 2y²) + 2p₂xy) to q, whose Jacobian is symmetric too.
/// </para>
/// </remarks>
internal static class Projection
{
    /// <summary>Nearer to the axis than this s, a fisheye is a pinhole, and its formulas would divide 0 by 0.</summary>
    private const double MinFisheyeSquaredRadius = 1e-12;

    /// <summary>The gradients of u and of v by the point in the camera's frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector3d U, Vector3d V) ProjectionJacobian(this Camera camera, Vector3d point)
    {
        var inverseDepth = 1 / point.Z;
        var x = point.X * inverseDepth;
        var y = point.Y * inverseDepth;
        var lens = camera.Distortion is { } distortion ? JacobianOf(distortion, x, y) : LensJacobian.Identity;

        var gradientOfU = camera.Fx * inverseDepth * new Vector3d(lens.Xx, lens.Xy, -lens.Xx * x - lens.Xy * y);
        var gradientOfV = camera.Fy * inverseDepth * new Vector3d(lens.Xy, lens.Yy, -lens.Xy * x - lens.Yy * y);
        return (gradientOfU, gradientOfV);
    }

    private static LensJacobian JacobianOf(Distortion distortion, double x, double y) =>
        distortion switch
        {
            RadialTangential lens => JacobianOfRadialTangential(lens, x, y),
            Equidistant lens => JacobianOfFisheye(lens, x, y),
            _ => throw new NotSupportedException($"No derivative is known for {distortion}."),
        };

    /// <summary>Here g(s) = 1 + k₁s + k₂s² + k₃s³.</summary>
    private static LensJacobian JacobianOfRadialTangential(RadialTangential lens, double x, double y)
    {
        var (k1, k2, p1, p2, k3) = lens;
        var s = x * x + y * y;
        var gain = 1 + s * (k1 + s * (k2 + s * k3));
        var twiceSlope = 2 * (k1 + s * (2 * k2 + 3 * s * k3));

        var radial = LensJacobian.Radial(gain, twiceSlope, x, y);
        return new LensJacobian(
            Xx: radial.Xx + 2 * p1 * y + 6 * p2 * x,
            Xy: radial.Xy + 2 * p1 * x + 2 * p2 * y,
            Yy: radial.Yy + 6 * p1 * y + 2 * p2 * x
        );
    }

    /// <summary>
    /// The radius r = |q| becomes d = θ (1 + k₁θ² + k₂θ⁴ + k₃θ⁶ + k₄θ⁸), where θ = atan r. So g = d / r, and
    /// 2g′ = (∂d/∂r - g) / s.
    /// </summary>
    private static LensJacobian JacobianOfFisheye(Equidistant lens, double x, double y)
    {
        var s = x * x + y * y;
        if (s < MinFisheyeSquaredRadius)
        {
            return LensJacobian.Identity;
        }

        var radius = Math.Sqrt(s);
        var angle = Math.Atan(radius);
        var t = angle * angle;
        var gain = angle / radius * (1 + t * (lens.K1 + t * (lens.K2 + t * (lens.K3 + t * lens.K4))));
        var distortedByAngle = 1 + t * (3 * lens.K1 + t * (5 * lens.K2 + t * (7 * lens.K3 + 9 * t * lens.K4)));
        var distortedByRadius = distortedByAngle / (1 + s);
        return LensJacobian.Radial(gain, twiceSlope: (distortedByRadius - gain) / s, x, y);
    }

    /// <summary>The entries of the symmetric matrix D.</summary>
    private readonly record struct LensJacobian(double Xx, double Xy, double Yy)
    {
        public static LensJacobian Identity => new(Xx: 1, Xy: 0, Yy: 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static LensJacobian Radial(double gain, double twiceSlope, double x, double y) =>
            new(gain + twiceSlope * x * x, twiceSlope * x * y, gain + twiceSlope * y * y);
    }
}
