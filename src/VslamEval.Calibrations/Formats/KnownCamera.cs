using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>A camera of our own, from its XML or from a data set's documentation, as a calibration.</summary>
internal sealed class KnownCamera(Camera camera, Place place, bool statesFrameRate) : ICalibration
{
    public Camera Camera => camera;

    public int CameraCount => camera.CameraCount;

    public double? FrameRate => statesFrameRate ? camera.FrameRate : null;

    public Intrinsics ReadCamera(int index, Action<Warning> warn) =>
        new(camera.Fx, camera.Fy, camera.Cx, camera.Cy, place)
        {
            Size = new ImageSize(camera.Width, camera.Height),
            Distortion = camera.Distortion,
        };

    public Pose ReadFirstFromSecond(Action<Warning> warn) => camera.LeftFromRight;
}
