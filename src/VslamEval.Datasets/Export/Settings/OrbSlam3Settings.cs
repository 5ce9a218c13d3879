namespace VslamEval.Datasets.Export.Settings;

/// <summary>
/// The settings file of ORB-SLAM3 1.0: flat YAML for OpenCV's <c>FileStorage</c>, in which the left camera is Camera1
/// and the right one Camera2. ORB-SLAM3 aborts on a real that is written as an integer, and on an integer that is
/// written as a real.
/// </summary>
internal static class OrbSlam3Settings
{
    /// <summary>The depth, in baselines, up to which ORB-SLAM3 counts a point as close.</summary>
    private const string DepthThreshold = "Stereo.ThDepth: 40.0";

    /// <summary>The settings that do not depend on the camera.</summary>
    private static readonly string[] ExtractorAndViewer =
    [
        "ORBextractor.nFeatures: 1200",
        "ORBextractor.scaleFactor: 1.2",
        "ORBextractor.nLevels: 8",
        "ORBextractor.iniThFAST: 20",
        "ORBextractor.minThFAST: 7",
        "Viewer.KeyFrameSize: 0.05",
        "Viewer.KeyFrameLineWidth: 1.0",
        "Viewer.GraphLineWidth: 0.9",
        "Viewer.PointSize: 2.0",
        "Viewer.CameraSize: 0.08",
        "Viewer.CameraLineWidth: 3.0",
        "Viewer.ViewpointX: 0.0",
        "Viewer.ViewpointY: -0.7",
        "Viewer.ViewpointZ: -1.8",
        "Viewer.ViewpointF: 500.0",
    ];

    public static List<string> Lines(Camera camera, bool hasDepth)
    {
        var cameraType = camera.Distortion is Equidistant ? "KannalaBrandt8" : "PinHole";
        List<string> lines = ["%YAML:1.0", "File.version: \"1.0\"", $"Camera.type: \"{cameraType}\""];

        lines.AddRange(CalibrationLines(camera, section: "Camera1"));
        if (camera.IsStereo)
        {
            lines.AddRange(CalibrationLines(camera, section: "Camera2"));
            lines.AddRange(StereoLines(camera));
        }

        if (hasDepth)
        {
            lines.Add($"RGBD.DepthMapFactor: {YamlText.Real(DepthImage.UnitsPerMetre)}");
            lines.Add($"Stereo.b: {YamlText.Real(Calibration.VirtualBaseline)}");
            lines.Add(DepthThreshold);
        }

        var wholeFrameRate = Math.Max(1, (int)Math.Round(camera.FrameRate));
        lines.Add($"Camera.width: {camera.Width}");
        lines.Add($"Camera.height: {camera.Height}");
        lines.Add($"Camera.fps: {wholeFrameRate}");
        lines.Add("Camera.RGB: 0");
        lines.AddRange(ExtractorAndViewer);
        return lines;
    }

    private static List<string> CalibrationLines(Camera camera, string section)
    {
        // Its stereo rectification needs k1, k2, p1 and p2 even where they are zero.
        var lensTerms = Calibration.LensTerms(camera.Distortion);
        if (camera.Distortion is null)
        {
            lensTerms = lensTerms[..4];
        }

        var lines = new List<string>();
        foreach (var term in Calibration.Intrinsics(camera).Concat(lensTerms))
        {
            lines.Add($"{section}.{term.Name}: {YamlText.Real(term.Value)}");
        }

        // A fisheye pair names the columns that both cameras see.
        if (camera.IsStereo && camera.Distortion is Equidistant)
        {
            lines.Add($"{section}.overlappingBegin: 0");
            lines.Add($"{section}.overlappingEnd: {camera.Width - 1}");
        }

        return lines;
    }

    private static string[] StereoLines(Camera camera)
    {
        var leftFromRight = Calibration.LeftFromCameraMatrix(camera, cameraIndex: 1);
        return
        [
            DepthThreshold,
            "Stereo.T_c1_c2: !!opencv-matrix",
            "  rows: 4",
            "  cols: 4",
            "  dt: f",
            $"  data: {YamlText.List(leftFromRight)}",
        ];
    }
}
