using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Files;

namespace VslamEval.Datasets.Recorded.Sources;

/// <summary>The name of an image file, taken apart into its numbers and the text around them.</summary>
internal sealed partial class ImageName
{
    /// <summary>More digits than a time in nanoseconds has, which is the longest number that names an image.</summary>
    private const int MaxDigits = 24;

    public ImageName(string path)
        : this(path, NameNumber.Pattern()) { }

    private ImageName(string path, Regex number)
    {
        Path = path;
        Stem = System.IO.Path.GetFileNameWithoutExtension(path);
        Fields = [.. number.Matches(Stem).Select(match => match.Value)];
        Template = number.Replace(Stem, "#").ToLowerInvariant();
        SortKey = number.Replace(Stem, match => Padded(match.Value));
    }

    public string Path { get; }

    /// <summary>The name without its folder and its extension.</summary>
    public string Stem { get; }

    /// <summary>The numbers in the name, as they are written.</summary>
    public string[] Fields { get; }

    /// <summary>The stem in lower case with # for each number, which the images of one camera share.</summary>
    public string Template { get; }

    /// <summary>The stem with its numbers padded, so that 10 follows 9 when they are sorted as text.</summary>
    public string SortKey { get; }

    /// <summary>
    /// Takes the names of a folder apart. Where they show that a point stands between two whole numbers, as in
    /// "take2.9" and "take2.10" or before nanoseconds without their zeros, it is no decimal point.
    /// </summary>
    public static List<ImageName> Of(IEnumerable<string> paths)
    {
        var names = new List<ImageName>();
        foreach (var alike in paths.Select(path => new ImageName(path)).GroupBy(name => name.Template))
        {
            var decimals = alike.SelectMany(name => name.Fields).Where(field => field.Contains('.'));
            var areWhole = UnpaddedFractions.AreIn(decimals);
            names.AddRange(areWhole ? alike.Select(name => new ImageName(name.Path, WholeNumber())) : alike);
        }

        return names;
    }

    /// <summary>The value of one of the <see cref="Fields"/>; null if it is too long for a number or a time.</summary>
    public decimal? Value(int field) =>
        WholeDigits(Fields[field]) > MaxDigits ? null : decimal.Parse(Fields[field], CultureInfo.InvariantCulture);

    private static int WholeDigits(string field) => field.Split('.')[0].Length;

    private static string Padded(string field) => new string('0', Math.Max(0, MaxDigits - WholeDigits(field))) + field;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex WholeNumber();
}
