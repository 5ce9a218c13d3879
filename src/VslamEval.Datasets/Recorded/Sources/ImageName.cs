using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Datasets.Recorded.Sources;

/// <summary>The name of an image file, taken apart into its numbers and the text around them.</summary>
internal sealed partial class ImageName
{
    /// <summary>More digits than a time in nanoseconds has, which is the longest number that names an image.</summary>
    private const int MaxDigits = 24;

    public ImageName(string path)
    {
        Path = path;
        Stem = System.IO.Path.GetFileNameWithoutExtension(path);
        Fields = [.. Field().Matches(Stem).Select(match => match.Value)];
        Template = Field().Replace(Stem, "#").ToLowerInvariant();
        SortKey = Field().Replace(Stem, match => Padded(match.Value));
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

    /// <summary>The value of one of the <see cref="Fields"/>; null if it is too long for a number or a time.</summary>
    public decimal? Value(int field) =>
        WholeDigits(Fields[field]) > MaxDigits ? null : decimal.Parse(Fields[field], CultureInfo.InvariantCulture);

    private static int WholeDigits(string field) => field.Split('.')[0].Length;

    private static string Padded(string field) => new string('0', Math.Max(0, MaxDigits - WholeDigits(field))) + field;

    /// <summary>The digits after a point are a fraction, except after a camera's number, as in cam0.0012.</summary>
    [GeneratedRegex(@"(?<=cam(era)?[-_]?)[0-9](?![0-9])|[0-9]+(\.[0-9]+)?", RegexOptions.IgnoreCase)]
    private static partial Regex Field();
}
