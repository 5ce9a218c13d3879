using System.Globalization;

namespace VslamEval.Reporting.Formatting;

/// <summary>Rounds numbers for people to read. A value that could not be computed is null, and reads "n/a".</summary>
internal static class NumberText
{
    public const string Unknown = "n/a";

    // Beyond these, a number without an exponent would be mostly zeros.
    private const int MaxDecimals = 8;
    private const int MinDecimals = -5;

    /// <summary>Keeps a share such as 0.95, which is not exact in binary, from being rounded down to 94.9%.</summary>
    private const double PerMilleTolerance = 1e-9;

    /// <summary>
    /// A number to a count of significant digits, without an exponent where one can be avoided. The digits before the
    /// point are never rounded away.
    /// </summary>
    /// <param name="number">The value, if it is known.</param>
    /// <param name="unit">Follows the number directly, so it includes any space.</param>
    /// <param name="digits">The count of significant digits.</param>
    public static string Significant(double? number, string unit = "", int digits = 3)
    {
        if (number is not { } value)
        {
            return Unknown;
        }

        var decimals = DecimalsFor(value, digits);
        var format = decimals is > MaxDecimals or < MinDecimals ? "0.0e0" : $"F{Math.Max(decimals, 0)}";
        return value.ToString(format, CultureInfo.InvariantCulture) + unit;
    }

    /// <summary>A length in millimetres if it is below a metre, and otherwise in metres.</summary>
    public static string Length(double? metres)
    {
        if (metres < 1)
        {
            return Significant(DisplayUnits.MillimetresPerMetre * metres, " mm");
        }

        return Significant(metres, " m");
    }

    /// <summary>A share in percent, rounded down to one decimal, so that 100% means every frame.</summary>
    public static string Percent(double? share)
    {
        if (share is not { } value)
        {
            return Unknown;
        }

        var wholePerMille = Math.Floor(1000 * value + PerMilleTolerance);
        var percent = wholePerMille / 10;
        return percent.ToString("0.#", CultureInfo.InvariantCulture) + "%";
    }

    /// <summary>The decimals that show that many significant digits. It is negative for large numbers.</summary>
    private static int DecimalsFor(double value, int digits)
    {
        if (value == 0)
        {
            return 0;
        }

        var exponent = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        return digits - 1 - exponent;
    }
}
