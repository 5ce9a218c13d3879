using System.Runtime.CompilerServices;
using VslamEval.Numerics.Bundles;

namespace VslamEval.Numerics.Cameras;

/// <summary>
/// The camera of the data set Bundle Adjustment in the Large (BAL). It looks down -z, and its focal length and two
/// radial terms are adjusted with its pose.
/// </summary>
/// <remarks>
/// A point p = (X, Y, Z) of the camera's frame lies at q = -(X, Y) / Z in the normalised image. With s = |q|², its
/// pixel is g(s) q, where g(s) = f (1 + k₁s + k₂s²). The differentials are
/// <code>
///   d pixel = (g I + 2g′ q qᵀ) dq,     dq = -(1 / Z) [I q] dp,
/// </code>
/// and the pixel's derivatives by f, k₁ and k₂ are q times 1 + k₁s + k₂s², f s and f s².
/// </remarks>
internal readonly struct BalCamera(Pose cameraFromWorld, double focal, double k1, double k2) : IBundleCamera<BalCamera>
{
    // The intrinsics follow the pose, both in a step and in a file.
    private const int FocalIndex = PoseStep.Size;
    private const int K1Index = FocalIndex + 1;
    private const int K2Index = FocalIndex + 2;

    private readonly Matrix3d _rotation = cameraFromWorld.Rotation.ToMatrix();

    public static int ParameterCount => K2Index + 1;

    public static int ResidualCount => 2;

    public Pose CameraFromWorld => cameraFromWorld;

    /// <summary>Reads a file's nine numbers: the rotation vector, the translation, f, k₁ and k₂.</summary>
    public static BalCamera FromNumbers(ReadOnlySpan<double> numbers)
    {
        var rotation = Rotation.Exp(new Vector3d(numbers[0], numbers[1], numbers[2]));
        var translation = new Vector3d(numbers[3], numbers[4], numbers[5]);
        return new BalCamera(new Pose(rotation, translation), numbers[FocalIndex], numbers[K1Index], numbers[K2Index]);
    }

    /// <summary>The inverse of <see cref="FromNumbers"/>.</summary>
    public double[] ToNumbers()
    {
        var rotation = cameraFromWorld.Rotation.Log();
        var translation = cameraFromWorld.Translation;
        return [rotation.X, rotation.Y, rotation.Z, translation.X, translation.Y, translation.Z, focal, k1, k2];
    }

    public bool IsBehind(Vector3d point, in BundleObservation observation) => !(InCamera(point).Z < 0);

    /// <summary>Always succeeds, since the data set's cost counts a point behind its camera like any other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryResidual(Vector3d point, in BundleObservation observation, out Vector3d residual)
    {
        var inCamera = InCamera(point);
        var inverseDepth = -1 / inCamera.Z;
        var x = inCamera.X * inverseDepth;
        var y = inCamera.Y * inverseDepth;
        var gain = focal * RadialFactor(x * x + y * y);
        residual = new Vector3d(gain * x - observation.U, gain * y - observation.V, 0);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix3d Linearise(Vector3d point, in BundleObservation observation, Span<double> byCamera, int stride)
    {
        var inCamera = InCamera(point);
        var inverseDepth = -1 / inCamera.Z;
        var x = inCamera.X * inverseDepth;
        var y = inCamera.Y * inverseDepth;
        var squaredRadius = x * x + y * y;
        var radialFactor = RadialFactor(squaredRadius);

        // These are g and 2g′, and then the entries of g I + 2g′ q qᵀ, all times the inverse depth.
        var gain = inverseDepth * focal * radialFactor;
        var slope = 2 * inverseDepth * focal * (k1 + 2 * k2 * squaredRadius);
        var xx = gain + slope * x * x;
        var xy = slope * x * y;
        var yy = gain + slope * y * y;
        var gradientOfU = new Vector3d(xx, xy, xx * x + xy * y);
        var gradientOfV = new Vector3d(xy, yy, xy * x + yy * y);

        var rowOfU = byCamera;
        var rowOfV = byCamera[stride..];
        PoseStep.WriteJacobianRow(rowOfU, gradientOfU, inCamera);
        PoseStep.WriteJacobianRow(rowOfV, gradientOfV, inCamera);

        var gainByIntrinsics = new Vector3d(radialFactor, focal * squaredRadius, focal * squaredRadius * squaredRadius);
        rowOfU[FocalIndex] = x * gainByIntrinsics.X;
        rowOfU[K1Index] = x * gainByIntrinsics.Y;
        rowOfU[K2Index] = x * gainByIntrinsics.Z;
        rowOfV[FocalIndex] = y * gainByIntrinsics.X;
        rowOfV[K1Index] = y * gainByIntrinsics.Y;
        rowOfV[K2Index] = y * gainByIntrinsics.Z;

        return new Matrix3d(gradientOfU, gradientOfV, Vector3d.Zero) * _rotation;
    }

    public BalCamera Plus(ReadOnlySpan<double> step) =>
        new(PoseStep.Apply(cameraFromWorld, step), focal + step[FocalIndex], k1 + step[K1Index], k2 + step[K2Index]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d InCamera(Vector3d point) => _rotation * point + cameraFromWorld.Translation;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double RadialFactor(double squaredRadius) => 1 + squaredRadius * (k1 + k2 * squaredRadius);
}
