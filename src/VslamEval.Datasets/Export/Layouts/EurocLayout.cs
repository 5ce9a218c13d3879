using VslamEval.Datasets.Export.Settings;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Export.Layouts;

/// <summary>
/// The layout of the EuRoC MAV data set. Each sensor has a folder below <c>mav0</c>, images are grey, and times are
/// nanoseconds on the <see cref="ExportClock"/>. The body, whose poses the truth gives, is the left camera.
/// <code>
/// mav0/cam0/data/TIME.png                      the left images; the right ones are in cam1
/// mav0/cam0/data.csv                           a header line, then "TIME,TIME.png" for each frame
/// mav0/cam0/sensor.yaml                        the calibration
/// mav0/cam0/times.txt                          for DSO: each image's name, and its time in seconds
/// mav0/state_groundtruth_estimate0/data.csv    a header line, then the body's state at each frame
/// timestamps.txt                               for ORB-SLAM3: each frame's time
/// </code>
/// A state has 17 columns: the time, the position, the quaternion with w first, the velocity, and the biases of the
/// gyroscope and the accelerometer, which are zero here.
/// </summary>
internal sealed class EurocLayout : ExportLayout
{
    private const string TruthHeader =
        "#timestamp, "
        + "p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], "
        + "q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z [], "
        + "v_RS_R_x [m s^-1], v_RS_R_y [m s^-1], v_RS_R_z [m s^-1], "
        + "b_w_RS_S_x [rad s^-1], b_w_RS_S_y [rad s^-1], b_w_RS_S_z [rad s^-1], "
        + "b_a_RS_S_x [m s^-2], b_a_RS_S_y [m s^-2], b_a_RS_S_z [m s^-2]";

    private const string ZeroBiases = "0,0,0,0,0,0";

    public override PixelFormat PixelFormat => PixelFormat.Grey;

    public override bool HasUnrectifiedPairs => true;

    public override string ImageName(Sequence sequence, FrameRow frame, int cameraIndex) =>
        $"mav0/cam{cameraIndex}/data/{new ExportClock(sequence).Nanoseconds(frame.Time)}.png";

    public override void WriteLists(Sequence sequence, OutputFolder output)
    {
        var clock = new ExportClock(sequence);
        var stamps = sequence.Frames.Select(frame => clock.Nanoseconds(frame.Time)).ToList();

        string[] imageList = ["#timestamp [ns],filename", .. stamps.Select(stamp => $"{stamp},{stamp}.png")];
        for (var cameraIndex = 0; cameraIndex < sequence.Camera.CameraCount; cameraIndex++)
        {
            var sensorFolder = $"mav0/cam{cameraIndex}";
            output.WriteLines($"{sensorFolder}/data.csv", imageList);
            output.WriteLines($"{sensorFolder}/sensor.yaml", SensorYaml(sequence.Camera, cameraIndex));
        }

        output.WriteLines("timestamps.txt", stamps.Select(stamp => $"{stamp}"));

        var dsoTimes = sequence.Frames.Select(frame => $"{clock.Nanoseconds(frame.Time)} {clock.Seconds(frame.Time)}");
        output.WriteLines("mav0/cam0/times.txt", dsoTimes);
    }

    public override void WriteTruth(Sequence sequence, List<Keyframe> truth, OutputFolder output)
    {
        var clock = new ExportClock(sequence);
        List<string> lines = [TruthHeader];
        for (var i = 0; i < truth.Count; i++)
        {
            var (rotation, position) = truth[i].WorldFromCamera;
            var velocity = VelocityAt(truth, i);

            var time = clock.Nanoseconds(truth[i].Time);
            var positionCells = Cells(position.X, position.Y, position.Z);
            var rotationCells = Cells(rotation.W, rotation.X, rotation.Y, rotation.Z);
            var velocityCells = Cells(velocity.X, velocity.Y, velocity.Z);
            lines.Add($"{time},{positionCells},{rotationCells},{velocityCells},{ZeroBiases}");
        }

        output.WriteLines("mav0/state_groundtruth_estimate0/data.csv", lines);
    }

    /// <summary>The velocity in the world frame, by a central difference, or a one-sided one at either end.</summary>
    private static Vector3d VelocityAt(List<Keyframe> truth, int index)
    {
        if (truth.Count == 1)
        {
            return default;
        }

        var before = truth[Math.Max(index - 1, 0)];
        var after = truth[Math.Min(index + 1, truth.Count - 1)];
        var displacement = after.WorldFromCamera.Translation - before.WorldFromCamera.Translation;
        return displacement / after.Time.SecondsSince(before.Time);
    }

    private static string Cells(params double[] values) => string.Join(',', values.Select(Number.Format));

    /// <summary>The lines of a camera's <see cref="EurocSensorFile"/>.</summary>
    private static string[] SensorYaml(Camera camera, int cameraIndex)
    {
        var distortionModel = camera.Distortion is Equidistant ? "equidistant" : "radial-tangential";

        // The data set's own files have four coefficients, so k3 is written only where it matters.
        var coefficients = Calibration.LensTerms(camera.Distortion).Select(term => term.Value);
        if (camera.Distortion is not RadialTangential { K3: not 0 })
        {
            coefficients = coefficients.Take(4);
        }

        return
        [
            "sensor_type: camera",
            "T_BS:",
            "  cols: 4",
            "  rows: 4",
            $"  data: {YamlText.List(Calibration.LeftFromCameraMatrix(camera, cameraIndex))}",
            $"rate_hz: {Number.Format(camera.FrameRate)}",
            $"resolution: [{camera.Width}, {camera.Height}]",
            "camera_model: pinhole",
            $"intrinsics: {YamlText.List([camera.Fx, camera.Fy, camera.Cx, camera.Cy])}",
            $"distortion_model: {distortionModel}",
            $"distortion_coefficients: {YamlText.List(coefficients)}",
        ];
    }
}
