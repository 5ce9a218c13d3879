using VslamEval.Calibrations;
using VslamEval.Cameras;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a <c>sensor.yaml</c> of the EuRoC layout. Each has <c>T_BS</c>, the 4x4 body-from-sensor matrix by rows, and a
/// camera's is a <see cref="CameraFile"/> too.
/// </summary>
internal static class EurocSensorFile
{
    /// <summary>Reads a camera, and tells <paramref name="warn"/> if its intrinsics look wrong.</summary>
    public static RecordedCamera Read(string path, Action<Warning> warn)
    {
        ImageSize NoSize() => throw new Place(path).Error("the file has no resolution. Add it.");

        var calibration = CameraFile.Load(path).ReadFirst(NoSize, warn);

        // The frames' times will give the rate. Two cameras that differ in rate_hz alone need no rectification.
        var withoutRate = calibration with { FrameRate = CameraXml.DefaultFrameRate };
        return new RecordedCamera(withoutRate, ReadBodyFromSensor(path));
    }

    /// <summary>The <c>T_BS</c> of any sensor, such as the marker that a motion capture system tracks.</summary>
    public static Pose ReadBodyFromSensor(string path) => ExtrinsicFile.ReadBodyFromSensor(path);
}
