using System.Runtime.CompilerServices;

namespace VslamEval.Numerics;

/// <summary>The derivatives of <see cref="Camera.Project"/>, which every estimator shares.</summary>
internal static class Projection
{
    /// <summary>Of u and of v, by the point in the camera's frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector3d U, Vector3d V) ProjectionRows(this Camera camera, Vector3d point)
    {
        var inverse = 1 / point.Z;
        var (x, y) = (point.X * inverse, point.Y * inverse);
        var (xx, xy, yy) = camera.Distortion is { } lens ? Bend(lens, x, y) : (1, 0, 1);
        return (
            camera.Fx * inverse * new Vector3d(xx, xy, -xx * x - xy * y),
            camera.Fy * inverse * new Vector3d(xy, yy, -xy * x - yy * y)
        );
    }

    // A radial lens moves q to g(|q|²) q, whose Jacobian is g I + 2 g′ q qᵀ. The tangential terms keep it symmetric.
    private static (double Xx, double Xy, double Yy) Bend(Distortion lens, double x, double y)
    {
        var square = x * x + y * y;
        var (gain, slope, p1, p2) = lens switch
        {
            RadialTangential(var k1, var k2, var first, var second, var k3) => (
                1 + square * (k1 + square * (k2 + square * k3)),
                2 * (k1 + square * (2 * k2 + 3 * square * k3)),
                first,
                second
            ),
            Equidistant fisheye => Fisheye(fisheye, square),
            _ => throw new NotSupportedException($"No derivative is known for {lens}."),
        };
        return (
            gain + slope * x * x + 2 * p1 * y + 6 * p2 * x,
            slope * x * y + 2 * p1 * x + 2 * p2 * y,
            gain + slope * y * y + 6 * p1 * y + 2 * p2 * x
        );
    }

    private static (double, double, double, double) Fisheye(Equidistant lens, double square)
    {
        if (square < 1e-12)
        {
            return (1, 0, 0, 0);
        }

        var radius = Math.Sqrt(square);
        var angle = Math.Atan(radius);
        var t = angle * angle;
        var gain = angle / radius * (1 + t * (lens.K1 + t * (lens.K2 + t * (lens.K3 + t * lens.K4))));
        var byRadius = (1 + t * (3 * lens.K1 + t * (5 * lens.K2 + t * (7 * lens.K3 + 9 * t * lens.K4)))) / (1 + square);
        return (gain, (byRadius - gain) / square, 0, 0);
    }
}
