using System.Globalization;
using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Export.Layouts;

/// <summary>
/// The layout of a sequence of the KITTI odometry benchmark. Its images are grey and rectified, and are numbered from 0
/// whatever the first frame's index is. Times are the sequence's own.
/// <code>
/// image_0/000000.png    the left images; the right ones are in image_1
/// times.txt             each frame's time in seconds
/// calib.txt             "P0:" to "P3:", each with a camera's 3x4 projection matrix by rows
/// poses.txt             for each frame, the left camera's 3x4 pose [R | t] by rows, in the frame of its first pose
/// </code>
/// </summary>
internal sealed class KittiLayout : ExportLayout
{
    public override PixelFormat PixelFormat => PixelFormat.Grey;

    public override Camera ExportedCamera(Sequence sequence)
    {
        if (sequence.Camera.Distortion is not null)
        {
            throw new Place(sequence.Folder).Error(
                "KITTI's layout has no place for this camera's distortion. Export it as euroc or tum."
            );
        }

        return sequence.Camera;
    }

    /// <summary>
    /// The poses have no times, and belong to the frames by their row. So it is all of them, or none.
    /// </summary>
    public override List<Keyframe> ExportedTruth(Sequence sequence)
    {
        var truth = base.ExportedTruth(sequence);
        return truth.Count < sequence.Frames.Count ? [] : truth;
    }

    public override string SecondsOf(Sequence sequence, Timestamp time) => time.ToString();

    public override string ImageName(Sequence sequence, FrameRow frame, int cameraIndex)
    {
        var number = frame.Index - sequence.Frames[0].Index;
        return $"image_{cameraIndex}/{number:D6}.png";
    }

    public override void WriteLists(Sequence sequence, OutputFolder output)
    {
        output.WriteLines("times.txt", sequence.Frames.Select(frame => frame.Time.ToString()));

        // Readers expect all four of KITTI's cameras, so the colour pair repeats the grey one.
        var left = Cells(ProjectionMatrix(sequence.Camera, cameraIndex: 0));
        var right = Cells(ProjectionMatrix(sequence.Camera, cameraIndex: 1));
        output.WriteLines("calib.txt", [$"P0: {left}", $"P1: {right}", $"P2: {left}", $"P3: {right}"]);
    }

    public override void WriteTruth(Sequence sequence, List<Keyframe> truth, OutputFolder output)
    {
        var firstFromWorld = truth[0].WorldFromCamera.Inverse();
        var lines = truth.Select(keyframe => Cells(PoseMatrix(firstFromWorld * keyframe.WorldFromCamera)));
        output.WriteLines("poses.txt", lines);
    }

    /// <summary>P = K [I | t], where t takes a point from the left camera's frame to this camera's.</summary>
    private static double[][] ProjectionMatrix(Camera camera, int cameraIndex)
    {
        return
        [
            [camera.Fx, 0, camera.Cx, -camera.Fx * camera.Baseline * cameraIndex],
            [0, camera.Fy, camera.Cy, 0],
            [0, 0, 1, 0],
        ];
    }

    private static double[][] PoseMatrix(Pose pose)
    {
        var rotation = pose.Rotation.ToMatrix();
        return
        [
            [rotation[0, 0], rotation[0, 1], rotation[0, 2], pose.Translation.X],
            [rotation[1, 0], rotation[1, 1], rotation[1, 2], pose.Translation.Y],
            [rotation[2, 0], rotation[2, 1], rotation[2, 2], pose.Translation.Z],
        ];
    }

    private static string Cells(double[][] matrix) =>
        string.Join(' ', matrix.SelectMany(row => row).Select(Scientific));

    // Adding zero turns -0 into 0.
    private static string Scientific(double value) =>
        (value + 0.0).ToString("0.000000000000e+00", CultureInfo.InvariantCulture);
}
