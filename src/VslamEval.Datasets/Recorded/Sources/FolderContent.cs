using System.IO.Enumeration;
using System.Text.RegularExpressions;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Sources;

/// <summary>
/// Tells the frames in a folder from what else is kept beside them: depth images, masks, labels, normals, a second
/// camera's images, and single pictures. It goes by the words in their names, and by their bit depth.
/// </summary>
internal sealed partial class FolderContent
{
    /// <summary>More kinds of names than this are no streams of images, but names that follow no pattern.</summary>
    private const int MaxStreams = 8;

    private static readonly string[] Extensions = [".png", ".pgm", ".ppm", ".pnm", ".jpg", ".jpeg"];

    private readonly string _folder;

    /// <summary>The words that all names have, which say nothing of a set's role.</summary>
    private readonly HashSet<string> _commonWords;

    /// <param name="folder">The folder, which must hold an image.</param>
    /// <param name="framePattern">The names of the frames with * and ?, or null to find them.</param>
    public FolderContent(string folder, string? framePattern = null)
    {
        _folder = folder;
        var names = NamesIn(folder);
        var sets = ImageSet.Split(names);
        _commonWords = [.. WordsOf(sets[0]).Where(word => sets.TrueForAll(set => WordsOf(set).Contains(word)))];

        Frames = framePattern is null ? FindFrames(sets) : Matching(names, framePattern);
        var frameNames = Frames.Names.ToHashSet();
        foreach (var set in sets.Where(set => !set.Names.TrueForAll(frameNames.Contains)))
        {
            Others.Add(new ImageSet(set.Names.Where(name => !frameNames.Contains(name)), set.CameraDigit));
        }
    }

    public ImageSet Frames { get; }

    /// <summary>The sets that are not the frames.</summary>
    public List<ImageSet> Others { get; } = [];

    /// <summary>The set that is called depth; of several, the one that has the bits for it.</summary>
    public ImageSet? NamedDepth =>
        Only(Others.FindAll(IsCalledDepth)) ?? Only(Others.FindAll(set => IsCalledDepth(set) && set.IsWideGrey));

    /// <summary>The right camera's set, if the folder holds both cameras' images.</summary>
    public ImageSet? Right
    {
        get
        {
            var cameras = Others.FindAll(set =>
                !IsCalledDepth(set) && !IsCalledAnnotation(set) && set.RunsBeside(Frames)
            );
            return Only(cameras.FindAll(IsCalledRight)) ?? Only(cameras.FindAll(set => set.CameraDigit is not null));
        }
    }

    public static bool HasImages(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFiles(folder).Any(IsVisibleImage);

    /// <summary>The depth images in a folder that is said to hold some, whatever else it holds.</summary>
    public static ImageSet DepthIn(string folder)
    {
        var sets = ImageSet.Split(NamesIn(folder));
        var wide = sets.Count <= MaxStreams ? sets.FindAll(set => set.IsWideGrey) : [];
        var depth = Only(sets)
            ?? Only(wide)
            ?? Only(wide.FindAll(set => set.Template.Contains("depth", StringComparison.Ordinal)));
        if (depth is null)
        {
            throw new Place(folder).Error(
                $"no one set of 16-bit images stands out here as the depth, among {Examples.Of(sets)}. "
                    + "Put the depth images in a folder of their own."
            );
        }

        return depth;
    }

    /// <summary>Warns of the images that are neither the frames nor in one of the sets that were put to use.</summary>
    public void WarnOfUnused(List<Warning> warnings, params ImageSet?[] usedSets)
    {
        var usedPaths = usedSets.OfType<ImageSet>().Select(set => Path.GetFullPath(set.Names[0].Path));
        var unused = Others.ExceptBy(usedPaths, set => Path.GetFullPath(set.Names[0].Path)).ToList();
        if (unused.Count > 0)
        {
            var message =
                $"The frames in {_folder} are {Frames}. {unused.Sum(set => set.Names.Count)} other images there are "
                + $"left out: {Examples.Of(unused)}. `import images` takes other frames with --frames PATTERN.";
            warnings.Add(new Warning("other-images", message));
        }
    }

    private static List<ImageName> NamesIn(string folder)
    {
        if (!HasImages(folder))
        {
            throw new Place(folder).Error("there is no PNG, PGM or JPEG image here. Check the path.");
        }

        return ImageName.Of(Directory.EnumerateFiles(folder).Where(IsVisibleImage));
    }

    private static bool IsVisibleImage(string file)
    {
        var isHidden = Path.GetFileName(file).StartsWith('.');
        return !isHidden && Extensions.Contains(Path.GetExtension(file).ToLowerInvariant());
    }

    private static ImageSet? Only(List<ImageSet> sets) => sets.Count == 1 ? sets[0] : null;

    /// <summary>The sets without those of a kind, unless they are all of that kind.</summary>
    private static List<ImageSet> Without(List<ImageSet> sets, Predicate<ImageSet> isOfKind) =>
        sets.TrueForAll(isOfKind) ? sets : sets.FindAll(set => !isOfKind(set));

    private static string[] WordsOf(ImageSet set) => [.. Word().Matches(set.Template).Select(match => match.Value)];

    private ImageSet Matching(List<ImageName> names, string pattern)
    {
        var matching = names.FindAll(name =>
            FileSystemName.MatchesSimpleExpression(pattern, Path.GetFileName(name.Path))
        );
        if (matching.Count == 0)
        {
            throw new Place(_folder).Error(
                $"no image here is called {Excerpt.Of(pattern)}. There are {Examples.Of(ImageSet.Split(names))}. "
                    + "Correct --frames."
            );
        }

        return new ImageSet(matching);
    }

    private ImageSet FindFrames(List<ImageSet> sets)
    {
        var candidates = Without(sets, set => IsCalledDepth(set) || IsCalledAnnotation(set));
        if (candidates.Count > MaxStreams)
        {
            return MostOf(candidates) ?? new ImageSet(candidates.SelectMany(set => set.Names));
        }

        var pictures = candidates;
        candidates = Without(candidates, set =>
            pictures.Exists(other => other != set && other.RunsBeside(set)) && set.IsWideGrey
        );
        candidates = Without(candidates, IsCalledRight);
        var firstCamera = candidates.Min(set => set.CameraDigit);
        candidates = Without(candidates, set => set.CameraDigit > firstCamera);

        var areRivals = candidates.Exists(set => candidates.Exists(other => other != set && other.RunsBeside(set)));
        if (areRivals)
        {
            return ChooseAmongRivals(candidates);
        }

        // Sets that follow each other are one recording. A lone picture without a number is no part of a numbered one.
        var hasNumberedRun = candidates.Exists(set => set.Names.Count > 1);
        var parts = Without(candidates, set => hasNumberedRun && set.Names[0].Fields.Length == 0);
        return Only(parts) ?? new ImageSet(parts.SelectMany(set => set.Names));
    }

    /// <summary>The set that has more than twice as many images as all others together.</summary>
    private static ImageSet? MostOf(List<ImageSet> sets)
    {
        var largest = sets.MaxBy(set => set.Names.Count)!;
        var otherCount = sets.Sum(set => set.Names.Count) - largest.Names.Count;
        return largest.Names.Count > 2 * otherCount ? largest : null;
    }

    /// <summary>
    /// The frames are most of the images, or are called colour, or have the name that the others add to.
    /// </summary>
    private ImageSet ChooseAmongRivals(List<ImageSet> rivals)
    {
        bool IsPartOfAllNames(ImageSet set) =>
            rivals.TrueForAll(other => other.Template.Contains(set.Template, StringComparison.Ordinal));

        var frames = MostOf(rivals)
            ?? Only(rivals.FindAll(set => IsCalled(set, ColourWord())))
            ?? Only(rivals.FindAll(IsPartOfAllNames));
        if (frames is null)
        {
            throw new Place(_folder).Error(
                $"there are {rivals.Count} sets of images here, and any could be the frames: {Examples.Of(rivals)}. "
                    + "Put the frames in a folder of their own, or give `import images` their names with "
                    + "--frames PATTERN, in which * stands for any text."
            );
        }

        return frames;
    }

    private bool IsCalled(ImageSet set, Regex role) => WordsOf(set).Except(_commonWords).Any(role.IsMatch);

    private bool IsCalledDepth(ImageSet set) => IsCalled(set, DepthWord());

    private bool IsCalledAnnotation(ImageSet set) => IsCalled(set, AnnotationWord());

    private bool IsCalledRight(ImageSet set) => IsCalled(set, RightWord());

    [GeneratedRegex("[a-z]+")]
    private static partial Regex Word();

    [GeneratedRegex("depth|^dep$|^dpt$")]
    private static partial Regex DepthWord();

    [GeneratedRegex(
        "mask|label|semantic|instance|normal|disparity|confidence|albedo|thumb|preview"
            + "|^(seg|segmentation|sem|disp|conf|flow|vis)$"
    )]
    private static partial Regex AnnotationWord();

    [GeneratedRegex("(?<!b|up)right|^r$")]
    private static partial Regex RightWord();

    [GeneratedRegex("rgb|colou?r|left")]
    private static partial Regex ColourWord();
}
