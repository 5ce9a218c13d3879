using VslamEval.Calibrations.Documents;
using VslamEval.Calibrations.Formats;
using VslamEval.Files;

namespace VslamEval.Calibrations;

/// <summary>Reads where a sensor sits on the body. The lens is not read, so it may be of any model.</summary>
internal static class ExtrinsicFile
{
    private static readonly string[] Extensions = [".yaml", ".yml", ".xml", ".json"];

    /// <summary>
    /// Whether an argument names such a file, even a missing one, so that the error is about the file.
    /// </summary>
    public static bool IsNamedBy(string argument) =>
        File.Exists(argument) || Extensions.Contains(Path.GetExtension(argument), StringComparer.OrdinalIgnoreCase);

    /// <summary>The first camera's pose on the body or the IMU, from any calibration that has one.</summary>
    public static Pose ReadBodyFromCamera(string path)
    {
        var root = Document.Load(path);
        if (root.Find("sensor_type") is { } type && !type.Word().Equals("camera", StringComparison.OrdinalIgnoreCase))
        {
            throw type.Error(
                $"this sensor is of the type \"{Excerpt.Of(type.Word())}\". Name the sensor.yaml of the camera."
            );
        }

        var camera = root.Find("cam0") ?? root;
        return BodyPose.Find(camera)
            ?? throw camera.Error(
                $"{camera.Name} has no pose of the camera on a body or an IMU: no {BodyPose.Keys}. Name a file that "
                    + "has one, such as Kalibr's camchain-imucam.yaml, or give the pose as seven numbers."
            );
    }

    /// <summary>The <c>T_BS</c> in the <c>sensor.yaml</c> of any sensor of the EuRoC layout.</summary>
    public static Pose ReadBodyFromSensor(string path) => Document.Load(path).Require("T_BS").Transform();
}
