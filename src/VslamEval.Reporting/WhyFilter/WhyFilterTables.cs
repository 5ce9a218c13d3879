using VslamEval.Reporting.Formatting;
using VslamEval.Results.WhyFilter;
using static VslamEval.Reporting.Formatting.DisplayUnits;

namespace VslamEval.Reporting.WhyFilter;

/// <summary>
/// The tables of <c>study why-filter</c>. An entry "a / b" has bundle adjustment's value and then the filter's. M
/// counts the frames after the first, and N the points in each.
/// </summary>
internal static class WhyFilterTables
{
    /// <summary>A short table, of the least and the most frames and points of each setting and camera.</summary>
    public static ResultTable Corners(WhyFilterSummary summary)
    {
        var pairs = StudyPanel.Split(summary.Cells).SelectMany(panel => panel.Corners());
        return TableOf(pairs, FormatRmse);
    }

    /// <summary>The table of all cells, with the interval of each RMSE.</summary>
    public static ResultTable EveryCell(WhyFilterSummary summary)
    {
        var pairs = StudyPanel.Split(summary.Cells).SelectMany(panel => panel.Pairs());
        return TableOf(pairs, FormatRmseWithInterval);
    }

    /// <summary>The table of how each method's time grows with the points.</summary>
    public static ResultTable Exponents(WhyFilterSummary summary)
    {
        string[] header = ["setting", "method", "M", "N", "time grows as N to the"];
        return new ResultTable(header, [.. summary.Exponents.Select(RowOf)], TextColumns: 2);
    }

    private static ResultTable TableOf(IEnumerable<MethodPair> pairs, Func<StudyCell, string> formatRmse)
    {
        string[] header =
        [
            "setting",
            "M",
            "N",
            "bound (mm)",
            "BA (mm)",
            "filter (mm)",
            "bits",
            "CPU (ms)",
            "failures",
            "NEES",
        ];
        return new ResultTable(header, [.. pairs.Select(pair => RowOf(pair, formatRmse))], TextColumns: 1);
    }

    private static string[] RowOf(MethodPair pair, Func<StudyCell, string> formatRmse)
    {
        string Both(Func<StudyCell, string> format) => $"{format(pair.Ba)} / {format(pair.Filter)}";

        return
        [
            $"({pair.Ba.Setting}) {pair.Ba.Camera}",
            $"{pair.Ba.Frames}",
            $"{pair.Ba.Points}",
            Format(MillimetresPerMetre * pair.Ba.Bound),
            formatRmse(pair.Ba),
            formatRmse(pair.Filter),
            Both(FormatBits),
            Both(cell => Format(MillisecondsPerSecond * cell.Seconds)),
            Both(cell => $"{cell.Failures}"),
            Format(pair.Filter.Nees),
        ];
    }

    private static string[] RowOf(CostExponent fit)
    {
        return
        [
            $"({fit.Setting}) {fit.Camera}",
            fit.Method,
            $"{fit.Frames}",
            string.Join(", ", fit.Points),
            FormattableString.Invariant($"{fit.Exponent:F2}"),
        ];
    }

    private static string FormatRmse(StudyCell cell) => Format(MillimetresPerMetre * cell.Rmse);

    private static string FormatRmseWithInterval(StudyCell cell)
    {
        if (cell.RmseInterval is not { Low: > 0 } interval)
        {
            return FormatRmse(cell);
        }

        var low = Format(MillimetresPerMetre * interval.Low);
        var high = Format(MillimetresPerMetre * interval.High);
        return $"{FormatRmse(cell)} ({low} to {high})";
    }

    private static string FormatBits(StudyCell cell) =>
        double.IsFinite(cell.EntropyBits) ? FormattableString.Invariant($"{cell.EntropyBits:F1}") : NumberText.Unknown;

    private static string Format(double value) =>
        double.IsFinite(value) ? NumberText.Significant(value) : NumberText.Unknown;
}
