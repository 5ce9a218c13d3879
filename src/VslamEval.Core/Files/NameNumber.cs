using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Files;

/// <summary>The last number in the name of an image, which is its frame's number or its stamp.</summary>
/// <param name="Value">The number, such as 12 for "frame_00012.png", or 1305031102.175304.</param>
/// <param name="Series">The path with a * for the number. The images of one camera share it.</param>
internal sealed partial record NameNumber(decimal Value, string Series)
{
    /// <summary>A larger number is a stamp.</summary>
    private const decimal MaxFrameNumber = 1e8m;

    /// <summary>Whether the number can count frames.</summary>
    public bool IsFrameNumber => Value.Scale == 0 && Value < MaxFrameNumber;

    /// <summary>
    /// Returns null for a name without a number. Those of its folders and its extension do not count.
    /// </summary>
    public static NameNumber? Of(string path)
    {
        var nameStart = path.AsSpan().LastIndexOfAny('/', '\\') + 1;
        var name = Extension().Replace(path[nameStart..], "");
        var number = LastNumber().Match(name);
        if (!decimal.TryParse(number.ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            return null;
        }

        var numberStart = nameStart + number.Index;
        return new NameNumber(value, $"{path[..numberStart]}*{path[(numberStart + number.Length)..]}");
    }

    [GeneratedRegex(@"\.[A-Za-z][A-Za-z0-9]{1,4}\z")]
    private static partial Regex Extension();

    [GeneratedRegex(@"([0-9]+\.)?[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();
}
