using System.Runtime.CompilerServices;
using VslamEval.Numerics.Bundles;

namespace VslamEval.Numerics.Cameras;

/// <summary>A calibrated camera or rectified stereo pair, of which only the pose is adjusted.</summary>
/// <remarks>
/// <para>
/// A point is handled in homogeneous coordinates (X, w). A Cartesian point has w = 1. A point (a, b, ρ) in a chart with
/// the rotation Rₐ and the origin o has X = Rₐ(a, b, 1) + ρo and w = ρ. For cameraFromWorld = (R, t), the left camera
/// sees p = RX + wt, and the right camera sees p - w (baseline, 0, 0). A projection does not depend on the length of p,
/// so nothing is ever divided by w.
/// </para>
/// <para>
/// The residual is (u, v, uRight) as predicted, minus the same as measured. Let Π be its Jacobian by p, from
/// <see cref="Projection"/>. The Jacobian by a Cartesian point is ΠR. That by (a, b) is the first two columns of ΠRRₐ,
/// and that by ρ is Π(Ro + t), with a further term for the baseline in the right camera's row.
/// <see cref="PoseStep"/> has the Jacobian by the pose.
/// </para>
/// </remarks>
/// <param name="camera">The calibration.</param>
/// <param name="cameraFromWorld">The pose of the left camera.</param>
/// <param name="charts">A chart for each point of the problem, or null if the points are Cartesian.</param>
internal readonly struct PosedCamera(Camera camera, Pose cameraFromWorld, InverseDepthChart[]? charts = null)
    : IBundleCamera<PosedCamera>
{
    /// <summary>A point has a projection only if the third coordinate of p is above this.</summary>
    private const double MinDepth = 1e-9;

    private readonly Matrix3d _rotation = cameraFromWorld.Rotation.ToMatrix();

    public static int ParameterCount => PoseStep.Size;

    public static int ResidualCount => 3;

    public Pose CameraFromWorld => cameraFromWorld;

    /// <summary>A negative inverse depth counts as behind, although it has a projection.</summary>
    public bool IsBehind(Vector3d point, in BundleObservation observation)
    {
        var inCamera = InLeftCamera(point, observation.Point, out var weight);
        var isInFront = inCamera.Z > MinDepth && weight >= 0;
        return !isInFront;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryResidual(Vector3d point, in BundleObservation observation, out Vector3d residual)
    {
        var inCamera = InLeftCamera(point, observation.Point, out var weight);
        var (u, v) = camera.Project(inCamera);

        var thirdRow = 0.0;
        if (observation.IsStereo)
        {
            thirdRow = camera.Project(InRightCamera(inCamera, weight)).U - observation.URight;
        }
        else if (charts is not null)
        {
            ref readonly var chart = ref charts[observation.Point];
            thirdRow = chart.PriorWeight * (weight - chart.Prior);
        }

        residual = new Vector3d(u - observation.U, v - observation.V, thirdRow);
        return inCamera.Z > MinDepth;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix3d Linearise(Vector3d point, in BundleObservation observation, Span<double> byCamera, int stride)
    {
        var inCamera = InLeftCamera(point, observation.Point, out var weight);
        var (gradientOfU, gradientOfV) = camera.ProjectionJacobian(inCamera);
        var gradientOfURight = observation.IsStereo
            ? camera.ProjectionJacobian(InRightCamera(inCamera, weight)).U
            : Vector3d.Zero;

        PoseStep.WriteJacobianRow(byCamera, gradientOfU, inCamera, weight);
        PoseStep.WriteJacobianRow(byCamera[stride..], gradientOfV, inCamera, weight);
        PoseStep.WriteJacobianRow(byCamera[(2 * stride)..], gradientOfURight, inCamera, weight);

        var projection = new Matrix3d(gradientOfU, gradientOfV, gradientOfURight);
        var byWorldPoint = projection * _rotation;
        if (charts is null)
        {
            return byWorldPoint;
        }

        ref readonly var chart = ref charts[observation.Point];
        var byRay = byWorldPoint * chart.Rotation;
        var anchorInCamera = _rotation * chart.Origin + cameraFromWorld.Translation;
        var byInverseDepth = projection * anchorInCamera;
        var thirdRowByInverseDepth = observation.IsStereo
            ? byInverseDepth.Z - camera.Baseline * gradientOfURight.X
            : chart.PriorWeight;
        return new Matrix3d(
            new Vector3d(byRay.Row0.X, byRay.Row0.Y, byInverseDepth.X),
            new Vector3d(byRay.Row1.X, byRay.Row1.Y, byInverseDepth.Y),
            new Vector3d(byRay.Row2.X, byRay.Row2.Y, thirdRowByInverseDepth)
        );
    }

    public PosedCamera Plus(ReadOnlySpan<double> step) => new(camera, PoseStep.Apply(cameraFromWorld, step), charts);

    /// <summary>Returns p, and gives w as <paramref name="weight"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d InLeftCamera(Vector3d point, int pointIndex, out double weight)
    {
        var inWorld = point;
        weight = 1;
        if (charts is not null)
        {
            ref readonly var chart = ref charts[pointIndex];
            weight = point.Z;
            inWorld = chart.Rotation * new Vector3d(point.X, point.Y, 1) + weight * chart.Origin;
        }

        return _rotation * inWorld + weight * cameraFromWorld.Translation;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d InRightCamera(Vector3d inLeft, double weight) =>
        new(inLeft.X - weight * camera.Baseline, inLeft.Y, inLeft.Z);
}
