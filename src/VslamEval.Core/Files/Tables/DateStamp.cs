using System.Globalization;
using System.Text.RegularExpressions;

namespace VslamEval.Files.Tables;

/// <summary>Reads stamps such as "2011-09-26 13:02:25.964389445" as seconds since 1970, to their last digit.</summary>
/// <remarks>
/// A date without a zone is in UTC, and a time without a date counts from midnight. A date such as 01/02/2020 is not
/// read, since its day and month cannot be told apart.
/// </remarks>
internal static partial class DateStamp
{
    private const string YearFirst = @"(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})";
    private const string DayFirst = @"(?<day>[0-9]{1,2})\.(?<month>[0-9]{1,2})\.(?<year>[0-9]{4})";
    private const string Seconds = "(?<second>[0-5][0-9]([.,][0-9]{1,18})?)";
    private const string Zone = " ?(Z|UTC|(?<sign>[-+])(?<zoneHours>[01][0-9]):?(?<zoneMinutes>[0-5][0-9])?)";

    private const int SecondsPerMinute = 60;
    private const int SecondsPerHour = 3600;
    private const int SecondsPerDay = 86_400;

    /// <summary>Returns null for a text that is no such stamp.</summary>
    public static decimal? Parse(string text)
    {
        var match = Stamp().Match(text);
        if (!match.Success || DaysSince1970(match) is not { } days)
        {
            return null;
        }

        var seconds = decimal.Parse(match.Groups["second"].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        var sinceMidnight = SecondsPerHour * Part(match, "hour") + SecondsPerMinute * Part(match, "minute") + seconds;
        var zoneSeconds = SecondsPerHour * Part(match, "zoneHours") + SecondsPerMinute * Part(match, "zoneMinutes");
        var aheadOfUtc = match.Groups["sign"].Value == "-" ? -zoneSeconds : zoneSeconds;
        return SecondsPerDay * days + sinceMidnight - aheadOfUtc;
    }

    /// <summary>Whether a text starts like a date, even one that <see cref="Parse"/> does not read.</summary>
    public static bool StartsWithDay(string text) => AnyDay().IsMatch(text);

    /// <summary>Makes one cell of a day and the time after it, whatever separated them.</summary>
    public static string[] JoinDaysAndTimes(string[] cells)
    {
        for (var i = 1; i < cells.Length; i++)
        {
            var dayAndTime = cells[i].Contains(':') && StartsWithDay(cells[i - 1]) && !cells[i - 1].Contains(':');
            if (dayAndTime)
            {
                return [.. cells[..(i - 1)], $"{cells[i - 1]} {cells[i]}", .. cells[(i + 1)..]];
            }
        }

        return cells;
    }

    private static long? DaysSince1970(Match match)
    {
        if (!match.Groups["year"].Success)
        {
            return 0;
        }

        var year = Part(match, "year");
        var month = Part(match, "month");
        var day = Part(match, "day");
        var exists = year > 0 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? (new DateTime(year, month, day) - DateTime.UnixEpoch).Days : null;
    }

    private static int Part(Match match, string name) =>
        match.Groups[name].Success ? int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

    /// <summary>After a date, hyphens may stand for the colons, as in the names of files.</summary>
    [GeneratedRegex(
        $@"\A(({YearFirst}|{DayFirst})[-T _/](?<hour>[012]?[0-9])[-:](?<minute>[0-5][0-9])[-:]"
            + $@"|(?<hour>[012]?[0-9]):(?<minute>[0-5][0-9]):){Seconds}({Zone})?\z"
    )]
    private static partial Regex Stamp();

    [GeneratedRegex(@"\A[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}(?![0-9.,])")]
    private static partial Regex AnyDay();
}
