using System.Globalization;

namespace VslamEval.Datasets;

/// <summary>A camera in the settings files of other systems.</summary>
internal static class SystemSettings
{
    // These systems turn depth into the disparity of a second eye. This is about the baseline of the sensor that TUM used.
    private const double VirtualBaseline = 0.075;

    /// <summary>ORB-SLAM3 1.0 aborts on a real that is written as an integer, and the other way round.</summary>
    public static IEnumerable<string> OrbSlam3(Camera camera, bool hasDepth)
    {
        var (names, terms) = camera.Distortion switch
        {
            RadialTangential lens => ("k1 k2 p1 p2 k3", (double[])[lens.K1, lens.K2, lens.P1, lens.P2, lens.K3]),
            Equidistant lens => ("k1 k2 k3 k4", [lens.K1, lens.K2, lens.K3, lens.K4]),

            // Its stereo rectification needs coefficients even where they are zero.
            _ => ("k1 k2 p1 p2", [0, 0, 0, 0]),
        };
        IEnumerable<string> Eye(int eye) =>
            [
                .. $"fx fy cx cy {names}"
                    .Split(' ')
                    .Zip([camera.Fx, camera.Fy, camera.Cx, camera.Cy, .. terms], (name, value) =>
                        $"Camera{eye}.{name}: {Real(value)}"
                    ),
                .. camera is { IsStereo: true, Distortion: Equidistant }
                    ? (string[])[$"Camera{eye}.overlappingBegin: 0", $"Camera{eye}.overlappingEnd: {camera.Width - 1}"]
                    : [],
            ];
        string[] stereo =
        [
            "Stereo.ThDepth: 40.0",
            "Stereo.T_c1_c2: !!opencv-matrix",
            "  rows: 4",
            "  cols: 4",
            "  dt: f",
            $"  data: {EyePose(camera, 1)}",
        ];
        return
        [
            "%YAML:1.0",
            "File.version: \"1.0\"",
            $"Camera.type: \"{(camera.Distortion is Equidistant ? "KannalaBrandt8" : "PinHole")}\"",
            .. Eye(1),
            .. camera.IsStereo ? Eye(2).Concat(stereo) : [],
            .. hasDepth
                ? (string[])
                    [
                        $"RGBD.DepthMapFactor: {Real(Exporter.DepthUnits)}",
                        $"Stereo.b: {Real(VirtualBaseline)}",
                        stereo[0],
                    ]
                : [],
            $"Camera.width: {camera.Width}",
            $"Camera.height: {camera.Height}",
            $"Camera.fps: {Math.Max(1, (int)Math.Round(camera.FrameRate))}",
            "Camera.RGB: 0",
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
    }

    public static IEnumerable<string> StellaVslam(Camera camera, string name, DatasetFormat format, bool hasDepth)
    {
        var (model, names, terms) = camera.Distortion switch
        {
            Equidistant lens => ("fisheye", "k1 k2 k3 k4", (double[])[lens.K1, lens.K2, lens.K3, lens.K4]),
            RadialTangential lens => ("perspective", "k1 k2 p1 p2 k3", [lens.K1, lens.K2, lens.P1, lens.P2, lens.K3]),
            _ => ("perspective", "k1 k2 p1 p2 k3", [0, 0, 0, 0, 0]),
        };

        // Its EuRoC example rectifies a stereo pair, and the camera is then the pinhole that comes out.
        var rectifies = camera.IsStereo && format == DatasetFormat.Euroc;
        var rectifier = ((string[])["left", "right"]).SelectMany(eye =>
            (string[])
                [
                    $"  K_{eye}: {List(camera.Fx, 0, camera.Cx, 0, camera.Fy, camera.Cy, 0, 0, 1)}",
                    $"  D_{eye}: {List(terms)}",
                    $"  R_{eye}: {List(1, 0, 0, 0, 1, 0, 0, 0, 1)}",
                ]
        );
        return
        [
            "Camera:",
            $"  name: {System.Text.Json.Nodes.JsonValue.Create(name).ToJsonString()}",
            $"  setup: \"{(camera.IsStereo ? "stereo" : hasDepth ? "RGBD" : "monocular")}\"",
            $"  model: \"{(rectifies ? "perspective" : model)}\"",
            .. $"fx fy cx cy {(rectifies ? "k1 k2 p1 p2 k3" : names)}"
                .Split(' ')
                .Zip([camera.Fx, camera.Fy, camera.Cx, camera.Cy, .. rectifies ? new double[5] : terms], (key, value) =>
                    $"  {key}: {Real(value)}"
                ),
            $"  fps: {Real(camera.FrameRate)}",
            $"  cols: {camera.Width}",
            $"  rows: {camera.Height}",
            $"  color_order: \"{(format == DatasetFormat.Tum ? "BGR" : "Gray")}\"",
            .. camera.IsStereo || hasDepth
                ? (string[])
                    [
                        $"  focal_x_baseline: {Real(camera.Fx * (hasDepth ? VirtualBaseline : camera.Baseline))}",
                        "  depth_threshold: 40.0",
                    ]
                : [],
            .. hasDepth ? (string[])["Preprocessing:", $"  depthmap_factor: {Real(Exporter.DepthUnits)}"] : [],
            .. rectifies ? rectifier.Prepend($"  model: \"{model}\"").Prepend("StereoRectifier:") : [],
            "Feature:",
            "  name: \"ORB\"",
            "  scale_factor: 1.2",
            "  num_levels: 8",
            "  ini_fast_threshold: 20",
            "  min_fast_threshold: 7",
        ];
    }

    /// <summary>DSO's radial model has no k3.</summary>
    public static IEnumerable<string> Dso(Camera camera)
    {
        var (model, terms) = camera.Distortion switch
        {
            RadialTangential lens => ("RadTan", (double[])[lens.K1, lens.K2, lens.P1, lens.P2]),
            Equidistant lens => ("EquiDistant", [lens.K1, lens.K2, lens.K3, lens.K4]),
            _ => ("Pinhole", [0]),
        };
        var size = $"{camera.Width} {camera.Height}";
        return
        [
            $"{model} {string.Join(' ', ((double[])[camera.Fx, camera.Fy, camera.Cx, camera.Cy, .. terms]).Select(Number.Format))}",
            size,
            camera.Distortion is null ? "none" : "crop",
            size,
        ];
    }

    /// <summary>The body is the left camera.</summary>
    public static IEnumerable<string> EurocSensor(Camera camera, int eye) =>
        [
            "sensor_type: camera",
            "T_BS:",
            "  cols: 4",
            "  rows: 4",
            $"  data: {EyePose(camera, eye)}",
            $"rate_hz: {Number.Format(camera.FrameRate)}",
            $"resolution: [{camera.Width}, {camera.Height}]",
            "camera_model: pinhole",
            $"intrinsics: {List(camera.Fx, camera.Fy, camera.Cx, camera.Cy)}",
            $"distortion_model: {(camera.Distortion is Equidistant ? "equidistant" : "radial-tangential")}",
            "distortion_coefficients: "
                + camera.Distortion switch
                {
                    RadialTangential lens => List([
                        lens.K1,
                        lens.K2,
                        lens.P1,
                        lens.P2,
                        .. lens.K3 != 0 ? (double[])[lens.K3] : [],
                    ]),
                    Equidistant lens => List(lens.K1, lens.K2, lens.K3, lens.K4),
                    _ => List(0, 0, 0, 0),
                },
        ];

    private static string EyePose(Camera camera, int eye) =>
        List(1, 0, 0, eye * camera.Baseline, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);

    private static string List(params double[] values) => $"[{string.Join(", ", values.Select(Real))}]";

    private static string Real(double value) =>
        (value + 0.0).ToString("0.0################", CultureInfo.InvariantCulture);
}
