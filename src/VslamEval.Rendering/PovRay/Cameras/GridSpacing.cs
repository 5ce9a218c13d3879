using VslamEval.Cameras;
using VslamEval.Trajectories;

namespace VslamEval.Rendering.PovRay.Cameras;

/// <summary>
/// Chooses the size of the cells of a <see cref="RayGrid"/>. POV-Ray interpolates rays linearly between the nodes, and
/// the cells are as large as they can be without a ray straying by more than a tolerance, in pixels.
/// </summary>
internal static class GridSpacing
{
    // The sizes that are used if none of those tried is fine enough, in pixels.
    private const double SmallestWidth = 2;
    private const double SmallestHeight = 1;

    // A lens is tried with cells at this many places across and down the image.
    private const int TrialColumns = 17;
    private const int TrialRows = 13;

    private static readonly double[] Widths = [16, 12, 8, 6, 4, 3];
    private static readonly double[] Heights = [16, 12, 8, 6, 4, 3, 2];

    /// <summary>The width of a cell, which the lens decides.</summary>
    public static double CellWidth(Camera lens, double tolerance) =>
        Widths.FirstOrDefault(size => LensError(lens, size) < tolerance, SmallestWidth);

    /// <summary>The height of a cell. A rolling shutter can make that less than its width.</summary>
    public static double CellHeight(MovingCamera camera, double cellWidth, double tolerance) =>
        Heights.FirstOrDefault(size => size <= cellWidth && ShutterError(camera, size) < tolerance, SmallestHeight);

    /// <summary>The largest error of a square cell, anywhere in the image.</summary>
    private static double LensError(Camera lens, double cellSize) =>
        TrialCorners(lens, cellSize).Max(corner => CellError(lens, corner, cellSize));

    private static IEnumerable<Pixel> TrialCorners(Camera lens, double cellSize)
    {
        for (var row = 0; row < TrialRows; row++)
        {
            var v = row * (lens.Height - cellSize) / (TrialRows - 1);
            for (var column = 0; column < TrialColumns; column++)
            {
                yield return new Pixel(column * (lens.Width - cellSize) / (TrialColumns - 1), v);
            }
        }
    }

    /// <summary>The largest error on the diagonal, the top side and the right side of one cell.</summary>
    private static double CellError(Camera lens, Pixel topLeft, double size)
    {
        var (u, v) = topLeft;

        // Returns how far from its pixel the ray lands that is interpolated in the middle of an edge. The edge starts
        // `across` pixels left of the cell's top right corner, and ends `down` pixels below that corner.
        double EdgeError(double across, double down)
        {
            var start = new Pixel(u + size - across, v);
            var end = new Pixel(u + size, v + down);
            if (lens.RayOf(start) is not { } startRay || lens.RayOf(end) is not { } endRay)
            {
                return 0;
            }

            var landed = lens.Project(startRay.Normalized() + endRay.Normalized());
            return double.Hypot(landed.U - u - size + across / 2, landed.V - v - down / 2);
        }

        var diagonalError = EdgeError(across: size, down: size);
        var topError = EdgeError(across: size, down: 0);
        var rightError = EdgeError(across: 0, down: size);
        return Math.Max(diagonalError, Math.Max(topError, rightError));
    }

    /// <summary>
    /// The largest error that a rolling shutter causes. That is in a cell into whose rows a keyframe falls, since the
    /// velocity jumps there.
    /// </summary>
    private static double ShutterError(MovingCamera camera, double cellHeight)
    {
        var lens = camera.Camera;
        var halfCellSeconds = lens.Readout * cellHeight / lens.Height / 2;
        if (halfCellSeconds == 0)
        {
            return 0;
        }

        var largestAngle = camera.Trajectory.Keyframes.Max(keyframe =>
            KinkAt(keyframe, camera.Trajectory, halfCellSeconds)
        );
        return Math.Max(lens.Fx, lens.Fy) * largestAngle;
    }

    /// <summary>
    /// How far a keyframe's pose is from the mean of the poses just before and after it, as an angle of view. Surfaces
    /// count as a metre away, so that a metre of translation is a radian.
    /// </summary>
    private static double KinkAt(Keyframe keyframe, Trajectory path, double seconds)
    {
        var cameraFromWorld = keyframe.WorldFromCamera.Inverse();
        var before = (cameraFromWorld * path.At(keyframe.Time.Plus(-seconds))).Log();
        var after = (cameraFromWorld * path.At(keyframe.Time.Plus(seconds))).Log();
        return ((before.Translation + after.Translation).Length + (before.Rotation + after.Rotation).Length) / 2;
    }
}
