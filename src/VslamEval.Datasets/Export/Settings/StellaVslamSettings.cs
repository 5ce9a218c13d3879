namespace VslamEval.Datasets.Export.Settings;

/// <summary>
/// The settings file of stella_vslam: YAML with a section for the camera and one for the features. An RGB-D camera adds
/// the unit of its depth, and a stereo pair that stella_vslam rectifies adds the lenses before rectification.
/// </summary>
internal static class StellaVslamSettings
{
    private static readonly string[] FeatureSection =
    [
        "Feature:",
        "  name: \"ORB\"",
        "  scale_factor: 1.2",
        "  num_levels: 8",
        "  ini_fast_threshold: 20",
        "  min_fast_threshold: 7",
    ];

    public static List<string> Lines(Camera camera, string name, ExportLayout layout, bool hasDepth)
    {
        // Its example program for such a data set rectifies the pair, and the camera is then the pinhole that comes
        // out.
        var isRectifiedOnReading = camera.IsStereo && layout.HasUnrectifiedPairs;
        var trackedCamera = isRectifiedOnReading ? camera with { Distortion = null } : camera;
        var lines = CameraSection(trackedCamera, name, layout.PixelFormat, hasDepth);

        if (hasDepth)
        {
            lines.Add("Preprocessing:");
            lines.Add($"  depthmap_factor: {YamlText.Real(DepthImage.UnitsPerMetre)}");
        }

        if (isRectifiedOnReading)
        {
            lines.AddRange(RectifierSection(camera));
        }

        lines.AddRange(FeatureSection);
        return lines;
    }

    private static List<string> CameraSection(Camera camera, string name, PixelFormat pixelFormat, bool hasDepth)
    {
        List<string> lines =
        [
            "Camera:",
            $"  name: {YamlText.Quoted(name)}",
            $"  setup: \"{SetupName(camera, hasDepth)}\"",
            $"  model: \"{ModelName(camera)}\"",
        ];
        foreach (var term in Calibration.Intrinsics(camera).Concat(Calibration.LensTerms(camera.Distortion)))
        {
            lines.Add($"  {term.Name}: {YamlText.Real(term.Value)}");
        }

        // OpenCV loads a colour image with blue first.
        var colourOrder = pixelFormat == PixelFormat.Rgb ? "BGR" : "Gray";
        lines.Add($"  fps: {YamlText.Real(camera.FrameRate)}");
        lines.Add($"  cols: {camera.Width}");
        lines.Add($"  rows: {camera.Height}");
        lines.Add($"  color_order: \"{colourOrder}\"");

        if (camera.IsStereo || hasDepth)
        {
            var baseline = hasDepth ? Calibration.VirtualBaseline : camera.Baseline;
            lines.Add($"  focal_x_baseline: {YamlText.Real(camera.Fx * baseline)}");
            lines.Add("  depth_threshold: 40.0");
        }

        return lines;
    }

    /// <summary>Our two cameras are alike and parallel, so rectifying them only removes their distortion.</summary>
    private static List<string> RectifierSection(Camera camera)
    {
        var cameraMatrix = YamlText.List([camera.Fx, 0, camera.Cx, 0, camera.Fy, camera.Cy, 0, 0, 1]);
        var distortion = YamlText.List(Calibration.LensTerms(camera.Distortion).Select(term => term.Value));
        var noRotation = YamlText.List([1, 0, 0, 0, 1, 0, 0, 0, 1]);
        return
        [
            "StereoRectifier:",
            $"  model: \"{ModelName(camera)}\"",
            $"  K_left: {cameraMatrix}",
            $"  D_left: {distortion}",
            $"  R_left: {noRotation}",
            $"  K_right: {cameraMatrix}",
            $"  D_right: {distortion}",
            $"  R_right: {noRotation}",
        ];
    }

    private static string SetupName(Camera camera, bool hasDepth)
    {
        if (camera.IsStereo)
        {
            return "stereo";
        }

        return hasDepth ? "RGBD" : "monocular";
    }

    private static string ModelName(Camera camera) => camera.Distortion is Equidistant ? "fisheye" : "perspective";
}
