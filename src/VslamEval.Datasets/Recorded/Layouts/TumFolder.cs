using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded.Depth;
using VslamEval.Datasets.Recorded.Lists;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a recording in the layout of the TUM RGB-D benchmark, which <see cref="IclNuim"/> has too.
/// <code>
/// rgb.txt             the time in seconds and the file of each colour image
/// depth.txt           the same for the depth images, which have 5000 to a metre
/// associations.txt    a colour and a depth image on each line; it stands in for either list
/// groundtruth.txt     the camera's true poses
/// </code>
/// The layout carries no calibration. The benchmark publishes one for each of its three sensors, and names each
/// sequence after the sensor that recorded it.
/// </summary>
internal static class TumFolder
{
    public const double DepthUnitsPerMetre = 5000;

    private const string ColourListName = "rgb.txt";

    private static readonly string[] AssociationNames =
    [
        "associations.txt",
        "association.txt",
        "associate.txt",
        "associated.txt",
        "assoc.txt",
    ];

    /// <summary>The colour cameras' calibrations, by the word in a sequence's name.</summary>
    private static readonly Dictionary<string, Camera> BenchmarkCameras = new()
    {
        ["freiburg1"] = PublishedCamera.Vga(fx: 517.3, fy: 516.5, cx: 318.6, cy: 255.3) with
        {
            Distortion = new RadialTangential(K1: 0.2624, K2: -0.9531, P1: -0.0054, P2: 0.0026, K3: 1.1633),
        },
        ["freiburg2"] = PublishedCamera.Vga(fx: 520.9, fy: 521.0, cx: 325.1, cy: 249.7) with
        {
            Distortion = new RadialTangential(K1: 0.2312, K2: -0.7849, P1: -0.0033, P2: -0.0001, K3: 0.9172),
        },
        ["freiburg3"] = PublishedCamera.Vga(fx: 535.4, fy: 539.2, cx: 320.1, cy: 247.6),
    };

    /// <summary>Whether the folder has a list of frames.</summary>
    public static bool HasList(string folder) => FindList(folder) is not null;

    /// <summary>Reads a folder of this layout, or one of another RGB-D data set that is known by its names.</summary>
    public static Recording Read(string folder, ImportOptions options)
    {
        if (FindList(folder) is not { } listFile)
        {
            return ImageFolder.HoldsKnownDataset(folder) ? ImageFolder.Read(folder, options) : throw NoList(folder);
        }

        var warnings = new List<Warning>();
        var list = new ImageList(listFile, folder, TimeUnit.Second, warnings);
        var images = list.Frames();
        var cameraFile = options.Camera ?? GuessCamera(folder, warnings) ?? options.RequireCamera(folder);

        var isNumbered = IclNuim.AreStampedWithNumbers(images) && images.Count > 1;
        var isColourList = Path.GetFileName(listFile) == ColourListName;
        if (isNumbered && isColourList && cameraFile.FrameRate != 1)
        {
            var message =
                $"The stamps of {listFile} are the numbers of the images, and are taken for seconds. "
                + "`import images` on the folder of the images spaces them by the camera's frame rate.";
            warnings.Add(new Warning("frame-numbers", message));
        }

        var usesFrameRate = isNumbered && !isColourList;
        var left = usesFrameRate ? IclNuim.StampsToNumbers(images) : images;
        var frames = FrameSet.Assemble(left, right: null, cameraFile.FrameRate, options, warnings);
        var cameras = GivenCameras.Read(cameraFile, frames.Frames[0].Images, isMonocular: true, warnings);

        var truthFile = FindFile(folder, "groundtruth.txt") ?? IclNuim.FindTruth(folder);
        return new Recording(cameras, frames, truthFile, warnings, options)
        {
            Depth = FindDepth(folder, list, usesFrameRate, options),
        };
    }

    private static InputException NoList(string folder) =>
        new Place(folder).Error(
            "there is neither rgb.txt nor associations.txt here. Name the folder of one sequence; "
                + "or, for images without a list, use `import images`."
        );

    private static string? FindFile(string folder, params string[] names) =>
        names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private static string? FindList(string folder) => FindFile(folder, [ColourListName, .. AssociationNames]);

    private static DepthSource? FindDepth(string folder, ImageList list, bool isNumbered, ImportOptions options)
    {
        var depthFolder = Path.Combine(folder, "depth");
        var path = options.DepthPath;
        if (path is null && !list.HasDepthColumn)
        {
            path = FindFile(folder, ["depth.txt", .. AssociationNames])
                ?? (FolderContent.HasImages(depthFolder) ? depthFolder : null);
            if (path is null)
            {
                return null;
            }
        }

        List<SourceImage> FindImages(List<Warning> warnings)
        {
            var images = path is null ? list.Depth(warnings) : DepthSource.ImagesAt(path, warnings);
            return isNumbered && Partners.HaveTimes(images) ? IclNuim.StampsToNumbers(images) : images;
        }

        return new DepthSource(FindImages, options.StatedDepthScale ?? DepthUnitsPerMetre);
    }

    /// <summary>The published camera of the data set that the folder seems to be of; null if there is none.</summary>
    private static CameraFile? GuessCamera(string folder, List<Warning> warnings)
    {
        var folderName = Path.GetFileName(Paths.FollowLinks(folder));
        foreach (var (name, calibration) in BenchmarkCameras)
        {
            if (folderName.Contains(name, StringComparison.Ordinal))
            {
                return new PublishedCamera($"the benchmark's {name}", calibration).Assume(
                    folder,
                    "the folder's name",
                    warnings
                );
            }
        }

        return IclNuim.FindTruth(folder) is null
            ? null
            : IclNuim.Camera.Assume(folder, "the name of the truth", warnings);
    }
}
