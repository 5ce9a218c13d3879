using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Files;

/// <summary>A number in the name of an image, which may be its frame's number or its stamp.</summary>
/// <param name="Value">The number, such as 12 for "frame_00012.png", or 1305031102.175304.</param>
/// <param name="Series">The path with a * for the number. The images of one camera share it.</param>
internal sealed partial record NameNumber(decimal Value, string Series)
{
    /// <summary>A larger number is a stamp.</summary>
    private const decimal MaxFrameNumber = 1e8m;

    /// <summary>More than a date, a time and a few counters. Of a text with more, the last ones are read.</summary>
    private const int MaxNumbers = 16;

    /// <summary>Whether the number can count frames.</summary>
    public bool IsFrameNumber => Value.Scale == 0 && Value < MaxFrameNumber;

    /// <summary>The last number in a name, or null if it has none.</summary>
    public static NameNumber? Of(string path) => AllIn(path).LastOrDefault();

    /// <summary>The numbers in a name from the left. Those of its folders and its extension do not count.</summary>
    public static IEnumerable<NameNumber> AllIn(string path)
    {
        var nameStart = path.AsSpan().LastIndexOfAny('/', '\\') + 1;
        var name = Extension().Replace(path[nameStart..], "");
        foreach (var number in Pattern().Matches(name).TakeLast(MaxNumbers))
        {
            if (decimal.TryParse(number.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            {
                var start = nameStart + number.Index;
                yield return new NameNumber(value, $"{path[..start]}*{path[(start + number.Length)..]}");
            }
        }
    }

    /// <summary>The digits after a point are a fraction, except after a camera's number, as in cam0.0012.</summary>
    [GeneratedRegex(@"(?<=cam(era)?[-_]?)[0-9](?![0-9])|[0-9]+(\.[0-9]+)?", RegexOptions.IgnoreCase)]
    public static partial Regex Pattern();

    [GeneratedRegex(@"\.[A-Za-z][A-Za-z0-9]{1,4}\z")]
    private static partial Regex Extension();
}
