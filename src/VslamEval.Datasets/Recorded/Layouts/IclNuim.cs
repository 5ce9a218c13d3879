using VslamEval.Datasets.Recorded.Sources;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// What sets the "TUM RGB-D compatible" downloads of ICL-NUIM apart from that benchmark's own.
/// <code>
/// associations.txt           "N depth/N.png N rgb/N.png" for each frame, in place of rgb.txt and depth.txt
/// livingRoom0.gt.freiburg    the truth, with frame numbers as stamps; frame 0 has none
/// </code>
/// Its poses belong to a camera with y up, for which it publishes a negative fy. That makes camera and world
/// left-handed. Mirroring both in y gives the same motion for the same images with a positive fy.
/// </summary>
internal static class IclNuim
{
    public const int MirroredAxis = 1;

    public static readonly PublishedCamera Camera = new(
        "ICL-NUIM's",
        PublishedCamera.Vga(fx: 481.2, fy: 480, cx: 319.5, cy: 239.5)
    );

    private const string TruthSuffix = ".gt.freiburg";

    public static bool IsTruthFile(string path) => path.EndsWith(TruthSuffix, StringComparison.OrdinalIgnoreCase);

    /// <summary>The folder's truth, if it has exactly one.</summary>
    public static string? FindTruth(string folder) =>
        Directory.EnumerateFiles(folder).Where(IsTruthFile).ToList() is [var only] ? only : null;

    /// <summary>Whether each image's stamp is the number in its name, and so no time.</summary>
    public static bool AreStampedWithNumbers(List<SourceImage> images) =>
        images.TrueForAll(image => image.Time?.ExactSeconds == image.Number);

    /// <summary>Takes stamps that were read as seconds for frame numbers.</summary>
    public static List<SourceImage> StampsToNumbers(List<SourceImage> images) =>
        [
            .. images
                .Select(image => new SourceImage(image.Path) { Number = (long)image.Time!.Value.ExactSeconds })
                .DistinctBy(image => image.Number),
        ];
}
