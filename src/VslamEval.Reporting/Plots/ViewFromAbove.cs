using OxyPlot;

namespace VslamEval.Reporting.Plots;

/// <summary>The two axes of the true world that a view from above shows, such that it is no mirror image.</summary>
/// <param name="Right">The index of the coordinate that grows to the right of the page.</param>
/// <param name="Ahead">The index of the one that grows to the top of the page.</param>
internal sealed record ViewFromAbove(int Right, int Ahead)
{
    private const int Y = 1;
    private const int Z = 2;
    private const string AxisNames = "xyz";

    /// <summary>A camera is level if its own y axis, which points down, keeps this close to a world's axis.</summary>
    private const double MinLevelCosine = 0.8;

    /// <summary>Without orientations, y counts as the vertical where the path is this much flatter along it.</summary>
    private const double ClearlyFlatter = 2;

    public string RightLabel => $"{AxisNames[Right]} (m)";

    public string AheadLabel => $"{AxisNames[Ahead]} (m)";

    /// <summary>Finds the vertical of a run's truth, and which way along it is up.</summary>
    /// <remarks>
    /// The protocol names the vertical for an alignment by yaw, and a rendered world has z up. Any other truth has a
    /// vertical z too, unless it is like KITTI's: the world is the first camera's frame, so the camera's y axis stays
    /// along the world's y, and the path is flatter along y than along z.
    /// </remarks>
    public static ViewFromAbove Of(PlottedRun run, IReadOnlyList<PathPoint> path)
    {
        if (run.IsRendered)
        {
            return Along(Z, pointsDown: false);
        }

        var cameraDown = MeanCameraDown(path);
        var vertical = run.Protocol.Up is [var name] ? AxisNames.IndexOf(name) : GuessVertical(path, cameraDown);
        var pointsDown = cameraDown is { } down ? down[vertical] > MinLevelCosine : vertical == Y;
        return Along(vertical, pointsDown);
    }

    public DataPoint Project(Vector3d position) => new(position[Right], position[Ahead]);

    /// <summary>
    /// In a right-handed world, the two axes that follow one in the cycle x, y, z face a viewer on it.
    /// </summary>
    private static ViewFromAbove Along(int vertical, bool pointsDown)
    {
        var next = (vertical + 1) % AxisNames.Length;
        var last = (vertical + 2) % AxisNames.Length;
        return pointsDown ? new ViewFromAbove(last, next) : new ViewFromAbove(next, last);
    }

    private static int GuessVertical(IReadOnlyList<PathPoint> path, Vector3d? cameraDown)
    {
        if (path.Count == 0)
        {
            return Z;
        }

        double Extent(int axis) => path.Max(point => point.Truth[axis]) - path.Min(point => point.Truth[axis]);

        var isLikeKitti = cameraDown is { } down
            ? Math.Abs(down.Y) > MinLevelCosine && Extent(Y) < Extent(Z)
            : ClearlyFlatter * Extent(Y) < Extent(Z);
        return isLikeKitti ? Y : Z;
    }

    /// <summary>The mean of the camera's y axis in the world. It is null without orientations.</summary>
    private static Vector3d? MeanCameraDown(IReadOnlyList<PathPoint> path)
    {
        var orientations = path.Select(point => point.TrueOrientation).OfType<Rotation>().ToList();
        var sum = Vector3d.Zero;
        foreach (var worldFromCamera in orientations)
        {
            sum += worldFromCamera * Vector3d.UnitY;
        }

        return orientations.Count > 0 ? sum / orientations.Count : null;
    }
}
