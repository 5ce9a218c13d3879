namespace VslamEval.Datasets;

/// <summary>The layouts that carry no calibration: TUM RGB-D's, and a folder of images.</summary>
internal static class PlainFolders
{
    // The colour cameras' calibrations, as the TUM RGB-D benchmark publishes them.
    private static readonly (string Name, Camera Camera)[] Freiburg =
    [
        (
            "freiburg1",
            new()
            {
                Width = 640,
                Height = 480,
                Fx = 517.3,
                Fy = 516.5,
                Cx = 318.6,
                Cy = 255.3,
                Distortion = new RadialTangential(0.2624, -0.9531, -0.0054, 0.0026, 1.1633),
            }
        ),
        (
            "freiburg2",
            new()
            {
                Width = 640,
                Height = 480,
                Fx = 520.9,
                Fy = 521.0,
                Cx = 325.1,
                Cy = 249.7,
                Distortion = new RadialTangential(0.2312, -0.7849, -0.0033, -0.0001, 0.9172),
            }
        ),
        (
            "freiburg3",
            new()
            {
                Width = 640,
                Height = 480,
                Fx = 535.4,
                Fy = 539.2,
                Cx = 320.1,
                Cy = 247.6,
            }
        ),
    ];

    public static Recording ReadTum(string folder, ImportOptions options)
    {
        var frames = ImageLists.Stamped(Path.Combine(folder, "rgb.txt"), folder, TimeUnit.Second);
        var known = options.Camera is null
            ? Array.Find(Freiburg, sensor =>
                Path.GetFileName(Paths.Real(folder)).Contains(sensor.Name, StringComparison.Ordinal)
            )
            : default;
        var truth = Path.Combine(folder, "groundtruth.txt");
        return new(
            [new((known.Camera ?? CameraOf(folder, options)) with { Baseline = 0 }, Pose.Identity)],
            frames,
            File.Exists(truth) ? new(truth) : null
        )
        {
            Warnings = known.Name is null
                ? []
                :
                [
                    new(
                        "assumed-camera",
                        $"Going by the folder's name, the camera is the benchmark's {known.Name}. --camera gives another."
                    ),
                ],
        };
    }

    public static Recording ReadImages(string folder, ImportOptions options)
    {
        var (camera, warnings) = (CameraOf(folder, options), new List<Warning>());
        if (options.Right is not null && !camera.IsStereo)
        {
            throw new InputException("--right needs a stereo camera. Give one with its baseline.");
        }

        var frames = ImageLists.Numbered(
            options.Right is null || options.Mono ? [folder] : [folder, options.Right],
            options.Times,
            camera.FrameRate,
            warnings
        );
        var left = new RecordedEye(camera with { Baseline = 0 }, Pose.Identity);
        RecordedEye[] eyes =
            options.Mono ? [left]
            : options.Right is null ? [new(camera, Pose.Identity)]
            : [left, left with { BodyFromEye = camera.LeftFromRight }];
        return new(eyes, frames, null) { Warnings = warnings };
    }

    private static Camera CameraOf(string folder, ImportOptions options) =>
        options.Camera
        ?? (
            Path.Combine(folder, Exporter.CameraFile) is var file && File.Exists(file)
                ? CameraXml.Read(XmlInput.Load(file, "camera"))
                : throw new Place(folder).Error(
                    "these images come without a calibration. Give a camera file with --camera."
                )
        );
}
