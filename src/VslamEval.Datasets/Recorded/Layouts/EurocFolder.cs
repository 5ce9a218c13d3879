using VslamEval.Datasets.Export;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a recording in the layout of the EuRoC MAV data set. Each sensor has a folder below <c>mav0</c>, and is
/// calibrated against the body, whose poses the truth gives. The stereo pair is not rectified.
/// <code>
/// mav0/cam0/data.csv                           the time in nanoseconds and the file of each left image
/// mav0/cam0/data/                              those images
/// mav0/cam0/sensor.yaml                        the left camera's calibration and its pose on the body
/// mav0/cam1/                                   the same for the right camera, if there is one
/// mav0/state_groundtruth_estimate0/data.csv    the truth; some data sets have it in mocap0 instead
/// </code>
/// </summary>
internal static class EurocFolder
{
    private static readonly string[] TruthFolders = ["state_groundtruth_estimate0", "mocap0"];

    /// <summary>Reads the folder that holds <c>mav0</c>, or <c>mav0</c> itself.</summary>
    public static Recording Read(string folder, ImportOptions options)
    {
        var mav0 = Path.Combine(folder, "mav0");
        var root = Directory.Exists(mav0) ? mav0 : folder;
        var leftFolder = Path.Combine(root, "cam0");
        if (!Directory.Exists(leftFolder))
        {
            throw new Place(folder).Error("there is no mav0/cam0 here. Name the folder that holds mav0.");
        }

        var cameraFolders = options.CameraFolders(leftFolder, Path.Combine(root, "cam1"));
        var warnings = new List<Warning>();
        var frames = ReadImageList(leftFolder);
        if (cameraFolders is [_, var rightFolder])
        {
            frames = PairByTime(frames, ReadImageList(rightFolder), warnings);
        }

        var exportedCamera = ExportedCameraFile.Find(folder);
        var cameras = Array.ConvertAll(cameraFolders, cameraFolder => ReadCamera(cameraFolder, exportedCamera));
        var truthFile = TruthFolders.Select(name => Path.Combine(root, name, "data.csv")).FirstOrDefault(File.Exists);
        return new Recording(cameras, frames, truthFile, warnings);
    }

    private static List<RecordedFrame> ReadImageList(string cameraFolder)
    {
        var listFile = Path.Combine(cameraFolder, "data.csv");
        return StampedImageList.Read(listFile, Path.Combine(cameraFolder, "data"), TimeUnit.Nanosecond);
    }

    /// <summary>The frames for which both cameras have an image with exactly the same time.</summary>
    private static List<RecordedFrame> PairByTime(
        List<RecordedFrame> leftFrames,
        List<RecordedFrame> rightFrames,
        List<Warning> warnings
    )
    {
        var rightImageByTime = new Dictionary<Timestamp, string>();
        foreach (var right in rightFrames)
        {
            rightImageByTime.TryAdd(right.Time, right.Images[0]);
        }

        var pairs = new List<RecordedFrame>();
        foreach (var left in leftFrames)
        {
            if (rightImageByTime.TryGetValue(left.Time, out var rightImage))
            {
                pairs.Add(new RecordedFrame(left.Time, [left.Images[0], rightImage]));
            }
        }

        var unpairedCount = Math.Max(leftFrames.Count, rightFrames.Count) - pairs.Count;
        if (unpairedCount > 0)
        {
            var message =
                $"{unpairedCount} images have no partner at their time in the other camera, and are left out.";
            warnings.Add(new Warning("unpaired-images", message));
        }

        return pairs;
    }

    /// <summary>A camera's <c>sensor.yaml</c>, and for our own export also what that file has no place for.</summary>
    private static RecordedCamera ReadCamera(string cameraFolder, Camera? exportedCamera)
    {
        var recorded = EurocSensorFile.Read(Path.Combine(cameraFolder, "sensor.yaml"));
        if (exportedCamera is null)
        {
            return recorded;
        }

        var calibration = recorded.Calibration with
        {
            Shutter = exportedCamera.Shutter,
            Readout = exportedCamera.Readout,
            Aperture = exportedCamera.Aperture,
            FocusDistance = exportedCamera.FocusDistance,
        };
        return recorded with { Calibration = calibration };
    }
}
