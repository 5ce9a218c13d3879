using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a recording in the layout of the TUM RGB-D benchmark, without its depth images.
/// <code>
/// rgb.txt            the time in seconds and the file of each colour image
/// groundtruth.txt    the camera's true poses
/// </code>
/// The layout carries no calibration. The benchmark publishes one for each of its three sensors, and names each
/// sequence after the sensor that recorded it.
/// </summary>
internal static class TumFolder
{
    /// <summary>The colour cameras' calibrations, as the benchmark publishes them.</summary>
    private static readonly BenchmarkCamera[] BenchmarkCameras =
    [
        new BenchmarkCamera(
            "freiburg1",
            Vga(fx: 517.3, fy: 516.5, cx: 318.6, cy: 255.3) with
            {
                Distortion = new RadialTangential(K1: 0.2624, K2: -0.9531, P1: -0.0054, P2: 0.0026, K3: 1.1633),
            }
        ),
        new BenchmarkCamera(
            "freiburg2",
            Vga(fx: 520.9, fy: 521.0, cx: 325.1, cy: 249.7) with
            {
                Distortion = new RadialTangential(K1: 0.2312, K2: -0.7849, P1: -0.0033, P2: -0.0001, K3: 0.9172),
            }
        ),
        new BenchmarkCamera("freiburg3", Vga(fx: 535.4, fy: 539.2, cx: 320.1, cy: 247.6)),
    ];

    public static Recording Read(string folder, ImportOptions options)
    {
        var frames = StampedImageList.Read(Path.Combine(folder, "rgb.txt"), folder, TimeUnit.Second);

        var warnings = new List<Warning>();
        var calibration = options.Camera ?? GuessCamera(folder, warnings) ?? options.RequireCamera(folder);
        var camera = new RecordedCamera(calibration with { Baseline = 0 }, Pose.Identity);

        var truthFile = Path.Combine(folder, "groundtruth.txt");
        return new Recording([camera], frames, File.Exists(truthFile) ? truthFile : null, warnings);
    }

    /// <summary>The benchmark's camera that the folder is named after; null if there is none.</summary>
    private static Camera? GuessCamera(string folder, List<Warning> warnings)
    {
        var folderName = Path.GetFileName(Paths.FollowLinks(folder));
        var known = Array.Find(BenchmarkCameras, camera => folderName.Contains(camera.Name, StringComparison.Ordinal));
        if (known is null)
        {
            return null;
        }

        var message =
            $"Going by the folder's name, the camera is the benchmark's {known.Name}. --camera gives another.";
        warnings.Add(new Warning("assumed-camera", message));
        return known.Calibration;
    }

    private static Camera Vga(double fx, double fy, double cx, double cy) =>
        new()
        {
            Width = 640,
            Height = 480,
            Fx = fx,
            Fy = fy,
            Cx = cx,
            Cy = cy,
        };

    private sealed record BenchmarkCamera(string Name, Camera Calibration);
}
