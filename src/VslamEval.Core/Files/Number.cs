using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace VslamEval;

/// <summary>The values that a real number may take, both ends included.</summary>
internal readonly record struct Bounds(double Min, double Max)
{
    public static Bounds Any => new(double.MinValue, double.MaxValue);

    public static Bounds Positive => new(double.Epsilon, double.MaxValue);

    public static Bounds NotNegative => new(0, double.MaxValue);

    public bool Contains(double value) => value >= Min && value <= Max;

    public override string ToString() =>
        this == Positive ? "greater than 0"
        : Max == double.MaxValue ? $"at least {Number.Format(Min)}"
        : $"from {Number.Format(Min)} to {Number.Format(Max)}";
}

/// <summary>Numbers in files, the same in every locale.</summary>
internal static partial class Number
{
    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture);

    /// <summary>Reads a finite number. A decimal comma is taken as meant, unless it could as well group thousands.</summary>
    public static bool TryParse<T>(string text, out T value)
        where T : struct, INumber<T>
    {
        if (!T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            var plain = text.Trim().Replace('\u2212', '-').Replace(',', '.');
            if (
                Ambiguous().IsMatch(text)
                || !T.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            )
            {
                return false;
            }
        }

        return T.IsFinite(value);
    }

    /// <summary>Why <see cref="TryParse"/> refused a text, to follow its name and value.</summary>
    public static string Complaint(string text) =>
        Ambiguous().IsMatch(text)
            ? $"could mean {text.Replace(',', '.')} or {text.Replace(",", "", StringComparison.Ordinal)}. Write one of those."
            : "is not a finite number. Write it like 12, -0.5 or 1e-3, without a unit.";

    [GeneratedRegex(@"^\s*[-+\u2212]?[1-9]\d{0,2},\d{3}\s*$")]
    private static partial Regex Ambiguous();
}
