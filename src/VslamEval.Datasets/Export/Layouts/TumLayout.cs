using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Export.Layouts;

/// <summary>
/// The layout of the TUM RGB-D benchmark. It has one colour camera, and depth if the sequence has that. Times are
/// seconds on the <see cref="ExportClock"/>.
/// <code>
/// rgb/TIME.png        the left images
/// rgb.txt             three comment lines, then "TIME rgb/TIME.png" for each frame
/// depth/TIME.png      the depth images
/// depth.txt           their list, like rgb.txt
/// associations.txt    for each frame, its line of rgb.txt and its line of depth.txt side by side
/// times.txt           for DSO: each frame's index and time
/// groundtruth.txt     three comment lines, then the time, the position, and the quaternion with w last
/// </code>
/// </summary>
internal sealed class TumLayout : ExportLayout
{
    public override PixelFormat PixelFormat => PixelFormat.Rgb;

    public override Camera ExportedCamera(Sequence sequence) => sequence.Camera with { Baseline = 0 };

    public override string ImageName(Sequence sequence, FrameRow frame, int cameraIndex) =>
        $"rgb/{SecondsOf(sequence, frame.Time)}.png";

    public override string? DepthName(Sequence sequence, FrameRow frame) =>
        sequence.HasDepth ? $"depth/{SecondsOf(sequence, frame.Time)}.png" : null;

    public override void WriteLists(Sequence sequence, OutputFolder output)
    {
        string ColourLine(FrameRow frame) =>
            $"{SecondsOf(sequence, frame.Time)} {ImageName(sequence, frame, cameraIndex: 0)}";
        string DepthLine(FrameRow frame) => $"{SecondsOf(sequence, frame.Time)} {DepthName(sequence, frame)}";

        var frames = sequence.Frames;
        output.WriteLines("rgb.txt", WithHeader("color images", "timestamp filename", frames.Select(ColourLine)));
        if (sequence.HasDepth)
        {
            output.WriteLines("depth.txt", WithHeader("depth maps", "timestamp filename", frames.Select(DepthLine)));
            output.WriteLines("associations.txt", frames.Select(frame => $"{ColourLine(frame)} {DepthLine(frame)}"));
        }

        output.WriteLines("times.txt", frames.Select(frame => $"{frame.Index} {SecondsOf(sequence, frame.Time)}"));
    }

    public override void WriteTruth(Sequence sequence, List<Keyframe> truth, OutputFolder output)
    {
        var rows = truth.Select(keyframe => $"{SecondsOf(sequence, keyframe.Time)} {Cells(keyframe.WorldFromCamera)}");
        var lines = WithHeader("ground truth trajectory", "timestamp tx ty tz qx qy qz qw", rows);
        output.WriteLines("groundtruth.txt", lines);
    }

    /// <summary>ORB-SLAM3 skips exactly three lines of these lists, whatever they hold.</summary>
    private static string[] WithHeader(string title, string columns, IEnumerable<string> rows) =>
        [$"# {title}", "# exported by VslamEval", $"# {columns}", .. rows];

    private static string Cells(Pose pose)
    {
        var (rotation, position) = pose;
        double[] numbers = [position.X, position.Y, position.Z, rotation.X, rotation.Y, rotation.Z, rotation.W];
        return string.Join(' ', numbers.Select(Number.Format));
    }
}
