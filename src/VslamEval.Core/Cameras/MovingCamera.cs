using VslamEval.Trajectories;

namespace VslamEval.Cameras;

/// <summary>
/// A camera on its trajectory. This is the one place that knows where the camera is while it exposes each row, so that
/// the rendered images and the ground truth agree.
/// </summary>
/// <remarks>
/// A frame's <c>time</c> is that of its middle row. The parameter <c>cameraIndex</c> is 0 for the left or only camera,
/// and 1 for the right one.
/// </remarks>
/// <param name="Camera">The calibration.</param>
/// <param name="Trajectory">The trajectory of the left camera.</param>
internal sealed record MovingCamera(Camera Camera, Trajectory Trajectory)
{
    private const int MaxSecantSteps = 30;

    /// <summary>The residual in rows at which the rolling-shutter projection has converged.</summary>
    private const double RowTolerance = 1e-4;

    /// <summary>The depth in metres that a point must exceed to be in front of the camera.</summary>
    private const double MinDepth = 1e-9;

    /// <summary>The pose of the left or right camera while it exposes a row of a frame.</summary>
    public Pose WorldFromCamera(Timestamp time, double row, int cameraIndex = 0)
    {
        var rowTime = time.Plus(Camera.RowDelay(row));
        var worldFromLeft = Trajectory.At(rowTime);
        return cameraIndex == 0 ? worldFromLeft : worldFromLeft * Camera.LeftFromRight;
    }

    /// <summary>
    /// Transforms a point into the camera's frame at the time of the row in which it appears. Returns null for a point
    /// that appears in none: one behind the camera, or beyond where the lens's polynomial turns back.
    /// </summary>
    /// <remarks>
    /// <para>
    /// With a rolling shutter the row depends on the pose, and the pose on the row. Let v(r) be the row to which the
    /// point projects from the pose of row r. The point appears where the residual f(r) = v(r) - r is zero.
    /// </para>
    /// <para>
    /// The fixed-point iteration r ← v(r) diverges where the image moves faster than the shutter, |dv/dr| > 1. So it
    /// gives only the first step from the middle row, and the secant method takes over:
    /// r ← r + f(r) (r - r₋) / (f(r₋) - f(r)), where r₋ is the row before.
    /// </para>
    /// <para>
    /// A point may lie beyond the lens's fold from the pose of one row, and within it from that of its own. So while it
    /// is beyond, v(r) is taken at the fold, which keeps f continuous and free of the roots that the fold would add.
    /// </para>
    /// </remarks>
    public Vector3d? PointInCamera(Timestamp time, Vector3d pointInWorld, int cameraIndex = 0)
    {
        var row = (Camera.Height - 1) / 2.0;
        var previousRow = 0.0;
        var previousResidual = 0.0;
        for (var steps = 0; ; steps++)
        {
            var pointInCamera = WorldFromCamera(time, row, cameraIndex).Inverse() * pointInWorld;
            var isInFront = pointInCamera.Z > MinDepth;
            if (!isInFront)
            {
                return null;
            }

            var fold = Camera.FoldBefore(pointInCamera);
            var residual = ClampRow(Camera.Project(fold ?? pointInCamera).V) - row;
            var isGlobalShutter = Camera.Readout == 0;
            if (isGlobalShutter || Math.Abs(residual) < RowTolerance || steps == MaxSecantSteps)
            {
                return fold is null ? pointInCamera : null;
            }

            var hasSecant = steps > 0 && residual != previousResidual;
            var rowStep = hasSecant ? residual * (row - previousRow) / (previousResidual - residual) : residual;
            previousRow = row;
            previousResidual = residual;
            row = ClampRow(row + rowStep);
        }
    }

    /// <summary>
    /// The pixel at which a frame shows a point. Null for a point behind the camera, or beyond where the lens's
    /// polynomial turns back.
    /// </summary>
    public Pixel? Project(Timestamp time, Vector3d pointInWorld, int cameraIndex = 0)
    {
        if (PointInCamera(time, pointInWorld, cameraIndex) is not { } pointInCamera)
        {
            return null;
        }

        return Camera.Project(pointInCamera);
    }

    /// <summary>Keeps a row within one image height of the image, and so its time near that of the frame.</summary>
    private double ClampRow(double row) => Math.Clamp(row, -Camera.Height, 2 * Camera.Height);
}
