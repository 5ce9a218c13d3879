using VslamEval.Calibrations;
using VslamEval.Datasets.Export;
using VslamEval.Datasets.Recorded.Depth;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a folder of PNG, PGM or JPEG images that has no list of them. The user gives its calibration and its truth,
/// unless it is of an <see cref="ImageDataset"/>. A stereo camera's right images are in a second folder, or among the
/// left ones under other names, or beside the left ones in the same files.
/// </summary>
internal static class ImageFolder
{
    /// <summary>Millimetres, as most depth cameras' drivers give them.</summary>
    private const double UsualDepthUnitsPerMetre = 1000;

    /// <summary>Where data sets keep their frames below the folder of a sequence.</summary>
    private static readonly string[] FrameFolderNames = ["results", "rgb", "color", "colour", "images"];

    /// <summary>Whether the folder is one of an <see cref="ImageDataset"/>.</summary>
    public static bool HoldsKnownDataset(string folder) =>
        FindFrameFolder(folder) is { } frameFolder
        && ImageDataset.Recognise(frameFolder, new FolderContent(frameFolder)) is not null;

    public static Recording Read(string folder, ImportOptions options)
    {
        var frameFolder = FindFrameFolder(folder);
        var needsOwnReading =
            frameFolder == folder || options.RightFolder is not null || options.FramePattern is not null;
        if (TumFolder.HasList(folder) && !needsOwnReading)
        {
            return TumFolder.Read(folder, options);
        }

        var content = new FolderContent(frameFolder ?? throw NoImages(folder), options.FramePattern);
        var dataset = ImageDataset.Recognise(frameFolder, content);
        var warnings = new List<Warning>();
        var hasOwnCamera = options.Camera is not null || File.Exists(Path.Combine(folder, ExportedCameraFile.Name));
        var cameraFile =
            dataset is null || hasOwnCamera ? options.RequireCamera(folder) : dataset.LoadCamera(folder, warnings);

        var right = FindRightImages(frameFolder, content, cameraFile, options, warnings);
        var frameRate = cameraFile.FrameRate ?? cameraFile.Own?.FrameRate;
        var frames = FrameSet.Assemble(content.Frames.Images, right?.Images, frameRate, options, warnings);
        var cameras = GivenCameras.Read(cameraFile, frames.Frames[0].Images, options.IsMonocular, warnings);
        WarnOfTimesFromNames(content.Frames, options, warnings);

        var depth = options.WantsDepth == false ? null : FindDepthImages(folder, frameFolder, content, options);
        content.WarnOfUnused(warnings, right, depth);
        return new Recording(cameras, frames, dataset?.Truth, warnings, options)
        {
            MayHoldPairs = options.IsMonocular && cameraFile.IsStereo && options.RightFolder is null,
            Depth = DescribeDepth(depth, content.Frames, dataset, options),
        };
    }

    /// <summary>
    /// The folder itself if it holds images, or else the usual folder of frames below it; null if none.
    /// </summary>
    private static string? FindFrameFolder(string folder)
    {
        string[] candidates = [folder, .. FrameFolderNames.Select(name => Path.Combine(folder, name))];
        return Array.Find(candidates, FolderContent.HasImages);
    }

    private static InputException NoImages(string folder)
    {
        var below = Directory
            .GetDirectories(folder)
            .Where(FolderContent.HasImages)
            .Order(StringComparer.Ordinal)
            .ToList();
        var remedy =
            below.Count == 0 ? "Check the path." : $"Name one of the folders below it: {Examples.OfFiles(below)}.";
        return new Place(folder).Error($"there is no PNG, PGM or JPEG image here. {remedy}");
    }

    private static ImageSet? FindRightImages(
        string frameFolder,
        FolderContent content,
        CameraFile cameraFile,
        ImportOptions options,
        List<Warning> warnings
    )
    {
        if (options.RightFolder is not null && !cameraFile.IsStereo)
        {
            throw new InputException("--right needs a stereo camera. Give one with its baseline.");
        }

        if (options.IsMonocular || !cameraFile.IsStereo)
        {
            return null;
        }

        if (options.RightFolder is not { } rightFolder)
        {
            return content.Right;
        }

        if (Paths.FollowLinks(rightFolder) == Paths.FollowLinks(frameFolder))
        {
            return content.Right
                ?? throw new Place(rightFolder).Error(
                    "this is the folder of the left images, and no others in it are called "
                        + "right. Name another with --right."
                );
        }

        var rightContent = new FolderContent(rightFolder);
        rightContent.WarnOfUnused(warnings);
        return rightContent.Frames;
    }

    private static void WarnOfTimesFromNames(ImageSet frames, ImportOptions options, List<Warning> warnings)
    {
        if (options.TimesFile is null && frames.Images[^1].Time is { } time && !NameStamps.IsDate(time))
        {
            var message =
                $"The images' names are taken for their times, so {Path.GetFileName(frames.Images[^1].Path)} is at "
                + $"{time} s. --times gives others.";
            warnings.Add(new Warning("times-from-names", message));
        }
    }

    /// <summary>
    /// The depth images in the folder that the user names, among the frames, or in a folder beside theirs.
    /// </summary>
    private static ImageSet? FindDepthImages(
        string folder,
        string frameFolder,
        FolderContent content,
        ImportOptions options
    )
    {
        if (options.DepthPath is { } path)
        {
            return Directory.Exists(path) ? FolderContent.DepthIn(path) : null;
        }

        if (content.NamedDepth is { } named)
        {
            return named;
        }

        // A folder outside the one that the user has named is looked into only on request.
        var beside = Paths.Normalize(Path.Combine(frameFolder, "..", "depth"));
        var isWanted = frameFolder != folder || options.WantsDepth == true;
        var isOther = Paths.FollowLinks(beside) != Paths.FollowLinks(frameFolder);
        return isWanted && isOther && FolderContent.HasImages(beside) ? FolderContent.DepthIn(beside) : null;
    }

    private static DepthSource? DescribeDepth(
        ImageSet? images,
        ImageSet frames,
        ImageDataset? dataset,
        ImportOptions options
    )
    {
        if (images is null && options.DepthPath is null)
        {
            return null;
        }

        var scale = options.StatedDepthScale
            ?? (dataset?.CameraPath is { } path ? CameraFile.Load(path).DepthScale : null);
        var isInTumLayout = TumFolder.HasList(Path.Combine(Path.GetDirectoryName(frames.Images[0].Path)!, ".."));
        var usualScale = dataset?.DepthUnitsPerMetre
            ?? (isInTumLayout ? TumFolder.DepthUnitsPerMetre : UsualDepthUnitsPerMetre);
        var source = new DepthSource(
            warnings => images?.Images ?? DepthSource.ImagesAt(options.DepthPath!, warnings),
            scale ?? usualScale
        );

        if (scale is null)
        {
            var message =
                $"The frames are {frames}. Their depth is in "
                + $"{images?.ToString() ?? options.DepthPath}, and is taken to "
                + $"have {Number.Format(usualScale)} to a metre. --depth-scale gives another, "
                + "and --no-depth leaves it out.";
            source.Warnings.Add(new Warning("assumed-depth-scale", message));
        }

        if (dataset is { IsDepthRegistered: false } && options.DepthPath is null)
        {
            const string Message =
                "The depth images of 7-Scenes are the depth camera's own, and are kept as they are. They do not line "
                + "up with the colour images pixel by pixel. --depth names registered ones.";
            source.Warnings.Add(new Warning("unregistered-depth", Message));
        }

        return source;
    }
}
