using System.Runtime.CompilerServices;

namespace VslamEval.Numerics;

/// <summary>
/// The camera of Bundle Adjustment in the Large. It looks down -z, and its focal length and two radial terms are adjusted too.
/// That data set's cost counts points behind a camera like any other, so they keep their residual.
/// </summary>
internal readonly struct BalCamera(Pose cameraFromWorld, double focal, double k1, double k2) : IBundleCamera<BalCamera>
{
    private readonly Matrix3d _rotation = cameraFromWorld.Rotation.ToMatrix();

    public static int Size => 9;

    public static int Rows => 2;

    public Pose CameraFromWorld => cameraFromWorld;

    /// <summary>From a file's nine numbers: the rotation vector, the translation, the focal length and the radial terms.</summary>
    public static BalCamera FromNumbers(ReadOnlySpan<double> v) =>
        new(new(Rotation.Exp(new(v[0], v[1], v[2])), new(v[3], v[4], v[5])), v[6], v[7], v[8]);

    public double[] ToNumbers() =>
        (cameraFromWorld.Rotation.Log(), cameraFromWorld.Translation) is var (r, t)
            ? [r.X, r.Y, r.Z, t.X, t.Y, t.Z, focal, k1, k2]
            : [];

    public bool IsBehind(Vector3d point, in Sighting sighting) => !(InCamera(point).Z < 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryResidual(Vector3d point, in Sighting sighting, out Vector3d residual)
    {
        var p = InCamera(point);
        var w = -1 / p.Z;
        var (x, y) = (p.X * w, p.Y * w);
        var square = x * x + y * y;
        var gain = focal * (1 + square * (k1 + k2 * square));
        residual = new(gain * x - sighting.U, gain * y - sighting.V, 0);
        return true;
    }

    // With q = -(X, Y)/Z and the pixel g(|q|²) q, the pixel changes by g dq + 2 g′ q (q · dq).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix3d Linearise(Vector3d point, in Sighting sighting, Span<double> byCamera, int stride)
    {
        var p = InCamera(point);
        var w = -1 / p.Z;
        var (x, y) = (p.X * w, p.Y * w);
        var square = x * x + y * y;
        var radial = 1 + square * (k1 + k2 * square);
        var (gain, bend) = (w * focal * radial, 2 * w * focal * (k1 + 2 * k2 * square));
        var (xx, xy, yy) = (gain + bend * x * x, bend * x * y, gain + bend * y * y);
        var byP = new Matrix3d(new(xx, xy, xx * x + xy * y), new(xy, yy, xy * x + yy * y), default);
        var second = byCamera[stride..];
        PosedCamera.PoseRow(byP.Row0, p, byCamera);
        PosedCamera.PoseRow(byP.Row1, p, second);
        var terms = new Vector3d(radial, focal * square, focal * square * square);
        (byCamera[6], byCamera[7], byCamera[8]) = x * terms;
        (second[6], second[7], second[8]) = y * terms;
        return byP * _rotation;
    }

    public BalCamera Plus(ReadOnlySpan<double> step) =>
        new(PosedCamera.Moved(cameraFromWorld, step), focal + step[6], k1 + step[7], k2 + step[8]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d InCamera(Vector3d point) => _rotation * point + cameraFromWorld.Translation;
}
