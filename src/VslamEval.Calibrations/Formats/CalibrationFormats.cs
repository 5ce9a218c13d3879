using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// Tells a calibration's format by its keys. To add one, implement <see cref="ICalibration"/> and list it here.
/// </summary>
internal static class CalibrationFormats
{
    public static ICalibration Recognise(Node root) =>
        root switch
        {
            _ when KalibrChain.Describes(root) => new KalibrChain(root),
            _ when OrbSlamSettings.Describes(root) => new OrbSlamSettings(root),
            _ when OpenCvPair.Describes(root) => new OpenCvPair(root),
            _ when OpenCvCamera.Describes(root) => new OpenCvCamera(root),
            _ when KalibrCamera.Describes(root) => new KalibrCamera(root),
            _ when VinsCamera.Describes(root) => new VinsCamera(root),
            _ when CameraSection.Describes(root) => new CameraSection(root),
            _ => throw root.Error(NoCamera(root)),
        };

    private static string NoCamera(Node root)
    {
        if (root.Has("P0") || root.Has("P2"))
        {
            return "this looks like KITTI's calib.txt. `vslameval import kitti` reads it with its sequence.";
        }

        if (root.Find("cam0_calib")?.Text is { } cameraFile)
        {
            return $"these are the settings of VINS-Fusion. Name its camera's file, {Excerpt.Of(cameraFile)}.";
        }

        return "there is no camera here: none of the keys cam0 (Kalibr), intrinsics (EuRoC), camera_matrix or K (ROS, "
            + "OpenCV), M1 and M2 (OpenCV) or Camera1.fx (ORB-SLAM). Name such a file, or write one that holds "
            + "<camera type=\"mono\" width=\"640\" height=\"480\" fx=\"500\" fy=\"500\" cx=\"319.5\" cy=\"239.5\"/>.";
    }
}
