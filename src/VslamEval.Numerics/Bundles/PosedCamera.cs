using System.Runtime.CompilerServices;

namespace VslamEval.Numerics;

/// <summary>
/// Reads a point's three numbers as (a, b, ρ): the point (a, b, 1) / ρ in a frame that stays put while the problem is solved.
/// Projection is then nearly linear in them, and smooth through infinity.
/// </summary>
/// <param name="Rotation">Of the frame, in the world.</param>
/// <param name="Origin">Of the frame.</param>
/// <param name="Prior">What ρ is expected to be.</param>
/// <param name="PriorWeight">The pixels of residual for a unit of ρ - <paramref name="Prior"/>, in each sighting without a right image.</param>
internal readonly record struct InverseDepthChart(
    Matrix3d Rotation,
    Vector3d Origin,
    double Prior = 0,
    double PriorWeight = 0
);

/// <summary>A calibrated camera or stereo pair, of which only the pose is adjusted. Points are Cartesian unless each has a chart.</summary>
internal readonly struct PosedCamera(Camera camera, Pose cameraFromWorld, InverseDepthChart[]? charts = null)
    : IBundleCamera<PosedCamera>
{
    private const double NearestDepth = 1e-9;

    private readonly Matrix3d _rotation = cameraFromWorld.Rotation.ToMatrix();

    public static int Size => 6;

    public static int Rows => 3;

    public Pose CameraFromWorld => cameraFromWorld;

    public bool IsBehind(Vector3d point, in Sighting sighting) =>
        !(InCamera(point, sighting.Point, out var weight).Z > NearestDepth && weight >= 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryResidual(Vector3d point, in Sighting sighting, out Vector3d residual)
    {
        var p = InCamera(point, sighting.Point, out var weight);
        var (u, v) = camera.Project(p);
        var third =
            !double.IsNaN(sighting.URight) ? camera.Project(InRight(p, weight)).U - sighting.URight
            : charts is null ? 0
            : charts[sighting.Point].PriorWeight * (weight - charts[sighting.Point].Prior);
        residual = new(u - sighting.U, v - sighting.V, third);
        return p.Z > NearestDepth;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix3d Linearise(Vector3d point, in Sighting sighting, Span<double> byCamera, int stride)
    {
        var p = InCamera(point, sighting.Point, out var weight);
        var (byU, byV) = camera.ProjectionRows(p);
        var isStereo = !double.IsNaN(sighting.URight);
        var byP = new Matrix3d(byU, byV, isStereo ? camera.ProjectionRows(InRight(p, weight)).U : default);
        PoseRow(byP.Row0, p, byCamera, weight);
        PoseRow(byP.Row1, p, byCamera[stride..], weight);
        PoseRow(byP.Row2, p, byCamera[(2 * stride)..], weight);
        var byWorld = byP * _rotation;
        if (charts is null)
        {
            return byWorld;
        }

        ref readonly var chart = ref charts[sighting.Point];
        var (byRay, byWeight) = (
            byWorld * chart.Rotation,
            byP * (_rotation * chart.Origin + cameraFromWorld.Translation)
        );
        return new(
            byRay.Row0 with
            {
                Z = byWeight.X,
            },
            byRay.Row1 with
            {
                Z = byWeight.Y,
            },
            byRay.Row2 with
            {
                Z = isStereo ? byWeight.Z - camera.Baseline * byP.Row2.X : chart.PriorWeight,
            }
        );
    }

    public PosedCamera Plus(ReadOnlySpan<double> step) => new(camera, Moved(cameraFromWorld, step), charts);

    internal static Pose Moved(Pose pose, ReadOnlySpan<double> step) =>
        Pose.Exp(new(step[0], step[1], step[2]), new(step[3], step[4], step[5])) * pose;

    /// <summary>Exp(τ, θ) moves the homogeneous point (p, w) of the camera's frame by wτ + θ × p, so a row a by p becomes (w a, p × a).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static void PoseRow(Vector3d byP, Vector3d p, Span<double> row, double weight = 1)
    {
        (row[3], row[4], row[5]) = p.Cross(byP);
        (row[0], row[1], row[2]) = weight * byP;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d InRight(Vector3d p, double weight) => new(p.X - weight * camera.Baseline, p.Y, p.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d InCamera(Vector3d point, int index, out double weight)
    {
        weight = charts is null ? 1 : point.Z;
        return _rotation
                * (
                    charts is null
                        ? point
                        : charts[index].Rotation * new Vector3d(point.X, point.Y, 1) + weight * charts[index].Origin
                )
            + weight * cameraFromWorld.Translation;
    }
}
