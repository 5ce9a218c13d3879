using VslamEval.Calibrations.Documents;

namespace VslamEval.Calibrations.Formats;

/// <summary>Finds a camera's pose on the body or the IMU, under the key that each tool has for it.</summary>
internal static class BodyPose
{
    /// <summary>The keys of EuRoC, OpenVINS, ORB-SLAM3 (two versions) and VINS-Fusion.</summary>
    private static readonly string[] BodyFromCameraKeys = ["T_BS", "T_imu_cam", "IMU.T_b_c1", "Tbc", "body_T_cam0"];

    /// <summary>Kalibr's key.</summary>
    private const string CameraFromBodyKey = "T_cam_imu";

    /// <summary>The keys, for an error to list.</summary>
    public static string Keys => $"{string.Join(", ", BodyFromCameraKeys)} or {CameraFromBodyKey}";

    /// <summary>Returns body-from-camera, or null if the map has none of the keys.</summary>
    public static Pose? Find(Node camera) =>
        camera.Find(BodyFromCameraKeys)?.Transform() ?? camera.Find(CameraFromBodyKey)?.Transform().Inverse();
}
