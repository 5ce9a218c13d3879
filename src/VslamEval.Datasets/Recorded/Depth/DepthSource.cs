using VslamEval.Datasets.Recorded.Lists;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Depth;

/// <summary>Where a recording's depth images are, and what their values mean.</summary>
/// <param name="FindImages">Lists them, and adds to the warnings what it leaves out. It may throw.</param>
/// <param name="UnitsPerMetre">The value that stands for one metre.</param>
internal sealed record DepthSource(Func<List<Warning>, List<SourceImage>> FindImages, double UnitsPerMetre)
{
    /// <summary>What the layout has to say about its depth, if that is imported.</summary>
    public List<Warning> Warnings { get; init; } = [];

    /// <summary>The images of a folder, or those that a list names.</summary>
    public static List<SourceImage> ImagesAt(string path, List<Warning> warnings)
    {
        if (!Path.Exists(path))
        {
            throw new Place(path).Error("no such folder or list of depth images. Check the path.");
        }

        if (Directory.Exists(path))
        {
            return FolderContent.DepthIn(path).Images;
        }

        return new ImageList(path, Path.GetDirectoryName(path)!, TimeUnit.Second, warnings).Depth(warnings);
    }
}
