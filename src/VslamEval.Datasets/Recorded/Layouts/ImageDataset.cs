using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Datasets.Recorded.Truth;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// What is known of a public RGB-D data set that has no list of images, and is recognised by their names.
/// <code>
/// Replica, as iMAP and NICE-SLAM rendered it
///     room0/results/frame000000.jpg    the colour images
///     room0/results/depth000000.png    the depth, with 6553.5 to a metre
///     room0/traj.txt                   a row for each frame, with the 4x4 world-from-camera matrix in our axes
///     cam_params.json                  the camera and the depth scale of all scenes
///
/// 7-Scenes
///     seq-01/frame-000000.color.png    the colour images
///     seq-01/frame-000000.depth.png    the depth in millimetres, with 65535 for none
///     seq-01/frame-000000.pose.txt     the 4x4 world-from-camera matrix
/// </code>
/// </summary>
/// <param name="Camera">The camera that the data set publishes.</param>
/// <param name="DepthUnitsPerMetre">The value that stands for one metre in its depth images.</param>
/// <param name="Truth">Its file or folder of true poses, if that is there.</param>
internal sealed record ImageDataset(PublishedCamera Camera, double DepthUnitsPerMetre, string? Truth)
{
    private static readonly PublishedCamera ReplicaCamera = new(
        "Replica's",
        new Camera
        {
            Width = 1200,
            Height = 680,
            Fx = 600,
            Fy = 600,
            Cx = 599.5,
            Cy = 339.5,
        }
    );

    private static readonly PublishedCamera SevenScenesCamera = new(
        "the depth camera of 7-Scenes, which publishes no calibration of its colour camera",
        PublishedCamera.Vga(fx: 585, fy: 585, cx: 320, cy: 240)
    );

    /// <summary>The download's own camera file, if it is there.</summary>
    public string? CameraPath { get; private init; }

    /// <summary>Whether each depth pixel lies on the ray of the colour pixel at the same place.</summary>
    public bool IsDepthRegistered { get; private init; } = true;

    /// <summary>The data set that a folder's images are named like; null if there is none.</summary>
    public static ImageDataset? Recognise(string frameFolder, FolderContent content) =>
        content.Frames.Template switch
        {
            "frame#" => AsReplica(frameFolder, content),
            "frame-#.color" => AsSevenScenes(frameFolder),
            _ => null,
        };

    /// <summary>The download's camera file, or else the published camera.</summary>
    public CameraFile LoadCamera(string folder, List<Warning> warnings) =>
        CameraPath is null ? Camera.Assume(folder, "the images' names", warnings) : CameraFile.Load(CameraPath);

    private static ImageDataset? AsReplica(string frameFolder, FolderContent content)
    {
        var realFolder = Paths.FollowLinks(frameFolder);
        var isInResults = Path.GetFileName(realFolder) == "results";
        var scene = isInResults ? Path.GetDirectoryName(realFolder)! : realFolder;
        var truth = Existing(Path.Combine(scene, "traj.txt"));
        var hasJpegFrames = Path.GetExtension(content.Frames.Names[0].Path) == ".jpg";
        var hasItsNames = hasJpegFrames && content.NamedDepth?.Template == "depth#";
        if (!hasItsNames && !(isInResults && truth is not null))
        {
            return null;
        }

        const string CameraName = "cam_params.json";
        return new ImageDataset(ReplicaCamera, DepthUnitsPerMetre: 6553.5, truth)
        {
            CameraPath = Existing(Path.Combine(scene, CameraName)) ?? Existing(Path.Combine(scene, "..", CameraName)),
        };
    }

    private static ImageDataset AsSevenScenes(string folder) =>
        new(SevenScenesCamera, DepthUnitsPerMetre: 1000, PoseFolder.HoldsPoses(folder) ? folder : null)
        {
            IsDepthRegistered = false,
        };

    private static string? Existing(string path) => File.Exists(path) ? Paths.Normalize(path) : null;
}
