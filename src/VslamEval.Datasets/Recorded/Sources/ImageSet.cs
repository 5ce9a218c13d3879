using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Geometry;
using VslamEval.Imaging;

namespace VslamEval.Datasets.Recorded.Sources;

/// <summary>The images of a folder whose names differ in their numbers alone, in the order of those numbers.</summary>
internal sealed partial class ImageSet
{
    /// <summary>A digit that takes more values than this counts frames, and not cameras.</summary>
    private const int MaxCameras = 4;

    /// <summary>Numbers with larger steps may be milliseconds.</summary>
    private const int MaxStepOfFrameNumbers = 10;

    private readonly Lazy<bool> _isWideGrey;

    public ImageSet(IEnumerable<ImageName> names, int? cameraDigit = null)
    {
        Names =
        [
            .. names
                .OrderBy(name => name.SortKey, StringComparer.Ordinal)
                .ThenBy(name => name.Path, StringComparer.Ordinal),
        ];
        Images = NameStamps.Read(Names);
        CameraDigit = cameraDigit;
        _isWideGrey = new Lazy<bool>(() => IsWideGreyFile(Names[0].Path));
    }

    public List<ImageName> Names { get; }

    public List<SourceImage> Images { get; }

    public string Template => Names[0].Template;

    /// <summary>The digit that sets these names apart from another camera's, as in cam0_12 and cam1_12.</summary>
    public int? CameraDigit { get; }

    /// <summary>Whether the first image has one channel of more than 8 bits, as a depth image has.</summary>
    public bool IsWideGrey => _isWideGrey.Value;

    /// <summary>Sorts names into sets. Files of one name with two extensions belong to two sets.</summary>
    public static List<ImageSet> Split(IEnumerable<ImageName> names)
    {
        var sets = new List<ImageSet>();
        foreach (var alike in names.GroupBy(name => name.Template))
        {
            var hasNamesakes = alike.DistinctBy(name => name.Stem).Count() < alike.Count();
            foreach (var group in alike.GroupBy(name => hasNamesakes ? Path.GetExtension(name.Path) : ""))
            {
                sets.AddRange(SplitByCamera([.. group]));
            }
        }

        return [.. sets.OrderBy(set => set.Names[0].Path, StringComparer.Ordinal)];
    }

    /// <summary>
    /// Whether a file has one channel of more than 8 bits. A damaged file is reported when it is imported.
    /// </summary>
    public static bool IsWideGreyFile(string path)
    {
        try
        {
            return ImageFile.ReadHeader(path).IsWideGrey;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Whether the two sets show the same stretch of the recording, going by their numbers or times.</summary>
    public bool RunsBeside(ImageSet other)
    {
        var keys = Keys();
        var otherKeys = other.Keys();
        return keys.Count > 0 && otherKeys.Count > 0 && keys.Min() <= otherKeys.Max() && otherKeys.Min() <= keys.Max();
    }

    public override string ToString()
    {
        var first = Path.GetFileName(Names[0].Path);
        return Names.Count == 1 ? first : $"{first} to {Path.GetFileName(Names[^1].Path)} ({Names.Count} files)";
    }

    private static List<ImageSet> SplitByCamera(List<ImageName> names)
    {
        var fields = Enumerable.Range(0, names.Min(name => name.Fields.Length));
        var cameraField = fields.Cast<int?>().LastOrDefault(field => CountsCameras(names, field!.Value));
        if (cameraField is not { } camera)
        {
            return [new ImageSet(names)];
        }

        var byCamera = names.GroupBy(name => name.Fields[camera][0] - '0');
        var sets = byCamera.Select(group => new ImageSet(group, cameraDigit: group.Key)).ToList();

        // In 0_100 and 1_100 the digit is the seconds, and what follows it is no frame number.
        return sets.Exists(set => set.IsCountedOrDated()) ? sets : [new ImageSet(names)];
    }

    /// <summary>A camera's number is one digit, which follows the word "cam" or under which the rest repeats.</summary>
    private static bool CountsCameras(List<ImageName> names, int field)
    {
        var digitCount = names.DistinctBy(name => name.Fields[field]).Count();
        if (
            names[0].Fields.Length < 2
            || digitCount is < 2 or > MaxCameras
            || names.Exists(name => name.Fields[field].Length > 1)
        )
        {
            return false;
        }

        var restCount = names.DistinctBy(name => string.Join(' ', name.Fields.Where((_, i) => i != field))).Count();
        var restRepeats = 4 * restCount <= 3 * names.Count && restCount >= digitCount;
        return restRepeats || EndsInCamera().IsMatch(names[0].Template.Split('#')[field]);
    }

    private bool IsCountedOrDated() =>
        Images[0].Time is { } time
            ? NameStamps.IsDate(time)
            : Medians.StepOf(Keys().Select(number => (decimal)number)) is > 0 and <= MaxStepOfFrameNumbers;

    private List<long> Keys() => [.. Images.Select(image => image.Number ?? image.Time?.Nanoseconds).OfType<long>()];

    [GeneratedRegex("cam(era)?[-_ ]?$")]
    private static partial Regex EndsInCamera();
}
