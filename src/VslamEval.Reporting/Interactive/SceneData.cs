using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Steps;

namespace VslamEval.Reporting.Interactive;

/// <summary>The data of the report's 3D view.</summary>
/// <param name="Poses">
/// Time; the true and the estimated x, y, z; the true and the estimated quaternion w, x, y, z; and 1 if the estimated
/// path breaks before this pose.
/// </param>
/// <param name="TruePath">The x, y, z of the whole true path.</param>
/// <param name="Landmarks">True x, y, z, estimated x, y, z, and 1 for an outlier.</param>
/// <param name="Ground">The indices of the two level axes: to the right, and ahead, as seen from above.</param>
/// <param name="Frustum">Half the width and half the height of what the camera sees, at a depth of 1.</param>
internal sealed record SceneData(
    IReadOnlyList<double?[]> Poses,
    IReadOnlyList<double?[]> TruePath,
    IReadOnlyList<double?[]> Landmarks,
    int[] Ground,
    double[] Frustum
)
{
    private const int MaxPoseBuckets = 2000;
    private const int MaxLandmarks = 6000;

    /// <summary>Positions are kept to a tenth of a millimetre, and times to a tenth of a millisecond.</summary>
    private const int Decimals = 4;

    /// <summary>The frustum of a wider lens would be drawn as a flat sheet.</summary>
    private const double MaxHalfWidth = 1.5;

    /// <summary>Two trajectory files say nothing of the camera, which is then drawn with a usual lens.</summary>
    private static readonly double[] UsualFrustum = [0.6, 0.45];

    /// <param name="source">The summary, the data files and the sequence.</param>
    /// <param name="omissions">Gets a remark for the reader on each thing that is thinned.</param>
    public static SceneData Read(ReportSource source, List<string> omissions)
    {
        var path = PathPoint.ReadPath(source.PathOf, MaxPoseBuckets);
        if (Thinning.SampleNote(path.Count, source.PathOf(ResultFiles.Trajectory)) is { } note)
        {
            omissions.Add($"poses in the 3D view: {note}");
        }

        var view = ViewFromAbove.Of(source.Run, path);
        return new SceneData(
            Rounded.Table(path.Select(RowOf), Decimals),
            Rounded.Table(source.Run.ReadTruePath(path).Select(NumbersOf), Decimals),
            ReadLandmarks(source.PathOf(ResultFiles.Landmarks), omissions),
            [view.Right, view.Ahead],
            source.Sequence is { } sequence ? FrustumOf(sequence.Camera) : UsualFrustum
        );
    }

    private static double[] RowOf(PathPoint point) =>
        [
            point.Time,
            .. NumbersOf(point.Truth),
            .. NumbersOf(point.Estimate),
            .. NumbersOf(point.TrueOrientation),
            .. NumbersOf(point.Orientation),
            point.BreaksEstimate ? 1 : 0,
        ];

    private static double[] NumbersOf(Vector3d position) => [position.X, position.Y, position.Z];

    private static double[] NumbersOf(Rotation? orientation) =>
        orientation is { } known
            ? [known.W, known.X, known.Y, known.Z]
            : [double.NaN, double.NaN, double.NaN, double.NaN];

    private static double[] FrustumOf(Camera camera)
    {
        var halfWidth = camera.Width / (2 * camera.Fx);
        var halfHeight = camera.Height / (2 * camera.Fy);
        var shrinking = Math.Min(1, MaxHalfWidth / halfWidth);
        return [shrinking * halfWidth, shrinking * halfHeight];
    }

    private static List<double?[]> ReadLandmarks(string file, List<string> omissions)
    {
        if (!File.Exists(file))
        {
            return [];
        }

        var rows = Thinning.Sample(file, MaxLandmarks, "trueX", "trueY", "trueZ", "x", "y", "z", "outlier");
        if (Thinning.SampleNote(rows.Count, file) is { } note)
        {
            omissions.Add($"landmarks in the 3D view: {note}");
        }

        return Rounded.Table(rows, Decimals);
    }
}
