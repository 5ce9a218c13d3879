using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace VslamEval.Files;

/// <summary>Formats and parses the numbers in files, the same in every locale.</summary>
internal static partial class Number
{
    /// <summary>The typographic minus sign, which comes with numbers that are pasted from a document.</summary>
    public const char UnicodeMinus = '\u2212';

    /// <summary>How runtimes and spreadsheets print a value that is missing or not finite, without its sign.</summary>
    private static readonly string[] NonFiniteSpellings =
    [
        "nan",
        "nan(ind)",
        "inf",
        "1.#ind",
        "1.#inf",
        "1.#qnan",
        "na",
        "#n/a",
        "n/a",
        "none",
        "null",
    ];

    /// <summary>Returns the shortest text that reads back as the same number.</summary>
    public static string Format(double value) => WithoutNegativeZero(value).ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Turns -0, which would be printed with its sign, into 0. Every other value stays as it is.</summary>
    public static double WithoutNegativeZero(double value) => value + 0.0;

    /// <summary>
    /// Parses a finite number that a person wrote. A decimal comma is accepted, unless it could as well group
    /// thousands.
    /// </summary>
    public static bool TryParse<T>(string text, out T value)
        where T : struct, INumber<T>
    {
        if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return T.IsFinite(value);
        }

        if (AmbiguousComma().IsMatch(text))
        {
            return false;
        }

        var normalised = text.Trim().Replace(UnicodeMinus, '-').Replace(',', '.');
        return T.TryParse(normalised, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && T.IsFinite(value);
    }

    /// <summary>
    /// Parses a number that a program printed, which need not be finite. The spellings of such values that .NET does
    /// not know become NaN. Returns null for a text that is no number.
    /// </summary>
    public static double? ParsePrinted(string text)
    {
        if (PlainDecimal.TryParse(text, out var plain) && plain.FitsDouble)
        {
            return plain.ToDouble();
        }

        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            return value;
        }

        var spelling = text.TrimStart('-', '+').ToLowerInvariant();
        return NonFiniteSpellings.Contains(spelling) ? double.NaN : null;
    }

    /// <summary>Says why <see cref="TryParse"/> refused a text, in words that follow its name and value.</summary>
    public static string Complaint(string text)
    {
        if (AmbiguousComma().IsMatch(text))
        {
            var asDecimal = text.Replace(',', '.');
            var asThousands = text.Replace(",", "", StringComparison.Ordinal);
            return $"could mean {asDecimal} or {asThousands}. Write one of those.";
        }

        return "is not a finite number. Write it like 12, -0.5 or 1e-3, without a unit.";
    }

    /// <summary>Whether a text is a number such as 1,000, which reads differently in different locales.</summary>
    public static bool HasAmbiguousComma(string text) => AmbiguousComma().IsMatch(text);

    /// <summary>Matches a number such as 1,000, whose comma could be a decimal mark or group thousands.</summary>
    [GeneratedRegex(@"^\s*[-+\u2212]?[1-9]\d{0,2},\d{3}\s*$")]
    private static partial Regex AmbiguousComma();
}
