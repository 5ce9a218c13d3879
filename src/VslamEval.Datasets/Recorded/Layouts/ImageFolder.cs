using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a plain folder of PNG, PGM or JPEG images, in the order of the numbers in their names. It has no truth, and
/// the user gives its calibration. A stereo camera's right images are in a second folder, or else stand beside the left
/// ones in the same files. The times come from a file, or else from the camera's frame rate.
/// </summary>
internal static class ImageFolder
{
    public static Recording Read(string folder, ImportOptions options)
    {
        var camera = options.RequireCamera(folder);
        if (options.RightFolder is not null && !camera.IsStereo)
        {
            throw new InputException("--right needs a stereo camera. Give one with its baseline.");
        }

        string[] imageFolders = [folder];
        if (options.RightFolder is not null && !options.IsMonocular)
        {
            imageFolders = [folder, options.RightFolder];
        }

        var warnings = new List<Warning>();
        var frames = NumberedImages.Read(imageFolders, options.TimesFile, camera.FrameRate, warnings);
        return new Recording(RecordedCameras(camera, options), frames, TruthFile: null, warnings)
        {
            MayHoldPairs = options.IsMonocular && camera.IsStereo && options.RightFolder is null,
        };
    }

    /// <summary>A camera for each file of a frame. The body is the left camera.</summary>
    private static RecordedCamera[] RecordedCameras(Camera camera, ImportOptions options)
    {
        var left = new RecordedCamera(camera with { Baseline = 0 }, Pose.Identity);
        if (options.IsMonocular)
        {
            return [left];
        }

        // The camera keeps its baseline, if it has one, which says that each file holds both images.
        if (options.RightFolder is null)
        {
            return [new RecordedCamera(camera, Pose.Identity)];
        }

        var right = left with { BodyFromCamera = camera.LeftFromRight };
        return [left, right];
    }
}
