namespace VslamEval.Files;

/// <summary>
/// Recognises two whole numbers with a point between them, which look like one number with decimals.
/// </summary>
/// <remarks>
/// Printing a ROS stamp as seconds, a point and nanoseconds gives "12.33000000" for 12.033 s. A counter after a point
/// does the same to the names "take2.9" and "take2.10".
/// </remarks>
internal static class UnpaddedFractions
{
    private const int NanosecondDigits = 9;
    private const decimal NanosecondsPerSecond = 1e9m;

    /// <summary>
    /// Decimals of differing lengths have had their last zeros cut off, and whole numbers have no zeros in front.
    /// </summary>
    /// <param name="numbers">The numbers as they are written, each with its point.</param>
    public static bool AreIn(IEnumerable<string> numbers)
    {
        var fractions = numbers.Select(FractionOf).ToList();
        var longest = fractions.Select(fraction => fraction.Length).DefaultIfEmpty().Max();
        return fractions.TrueForAll(fraction => fraction is ['0'] or [not '0', ..])
            && fractions.Exists(fraction => fraction is [_, .., '0'])
            && fractions.Exists(fraction => fraction != "0" && fraction.Length < longest);
    }

    /// <summary>Whether stamps jump about as they stand, and rise once their nanoseconds are padded.</summary>
    /// <param name="stamps">The stamps in the file's order, with as many decimals as were written.</param>
    public static bool AreNanosecondsIn(IEnumerable<decimal> stamps) =>
        !NeverFall(stamps)
        && stamps.Max(stamp => stamp.Scale) == NanosecondDigits
        && NeverFall(stamps.Select(PadNanoseconds));

    /// <summary>Puts the zeros back in front of the nanoseconds.</summary>
    public static decimal PadNanoseconds(decimal stamp)
    {
        var seconds = decimal.Truncate(stamp);
        var digitsAfterPoint = decimal.Truncate((stamp - seconds) * (decimal)Math.Pow(10, stamp.Scale));
        return seconds + digitsAfterPoint / NanosecondsPerSecond;
    }

    private static bool NeverFall(IEnumerable<decimal> stamps)
    {
        var previous = decimal.MinValue;
        foreach (var stamp in stamps)
        {
            if (stamp < previous)
            {
                return false;
            }

            previous = stamp;
        }

        return true;
    }

    private static string FractionOf(string number) => number[(number.IndexOf('.') + 1)..];
}
