using VslamEval.Datasets.Export;
using VslamEval.Datasets.Recorded.Lists;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Datasets.Recorded.Sources;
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
/// mav0/state_groundtruth_estimate0/data.csv    the truth; or else that of mocap0, vicon0 or leica0
/// </code>
/// </summary>
internal static class EurocFolder
{
    private static readonly string[] TruthFolders = ["state_groundtruth_estimate0", "mocap0", "vicon0", "leica0"];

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
        var left = ReadImageList(leftFolder, warnings);
        var right = cameraFolders is [_, var rightFolder] ? ReadImageList(rightFolder, warnings) : null;
        var frames = FrameSet.Assemble(left, right, frameRate: null, options, warnings);

        var exportedCamera = ExportedCameraFile.Find(folder);
        var cameras = Array.ConvertAll(cameraFolders, cameraFolder =>
            ReadCamera(cameraFolder, exportedCamera, warnings)
        );
        var truthFile = TruthFolders.Select(name => Path.Combine(root, name, "data.csv")).FirstOrDefault(File.Exists);
        return new Recording(cameras, frames, truthFile, warnings, options) { HasSensorFiles = true };
    }

    private static List<SourceImage> ReadImageList(string cameraFolder, List<Warning> warnings)
    {
        var listFile = Path.Combine(cameraFolder, "data.csv");
        return new ImageList(listFile, Path.Combine(cameraFolder, "data"), TimeUnit.Nanosecond, warnings).Frames();
    }

    /// <summary>A camera's <c>sensor.yaml</c>, and for our own export also what that file has no place for.</summary>
    private static RecordedCamera ReadCamera(string cameraFolder, Camera? exportedCamera, List<Warning> warnings)
    {
        var recorded = EurocSensorFile.Read(Path.Combine(cameraFolder, "sensor.yaml"), warnings.Add);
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
