using VslamEval.Reporting.Formatting;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Page;

/// <summary>The section of a report that gives all statistics of each error that the summary has.</summary>
internal static class StatisticsTable
{
    private const double Millimetres = DisplayUnits.MillimetresPerMetre;
    private const double Milliseconds = DisplayUnits.MillisecondsPerSecond;

    private static readonly string[] Headings = ["rmse", "mean", "median", "std", "min", "max"];

    public static Html Section(ISummary summary)
    {
        // The summary of two trajectory files has the live trajectory alone.
        var live = summary.Trajectory;
        var evaluation = summary as EvaluationSummary;
        Html[] rows =
        [
            Row("ATE (mm)", live?.Ate, Millimetres),
            Row("rotation (°)", live?.Rotation),
            Row("RPE, translation (mm)", live?.Rpe.Translation, Millimetres),
            Row("RPE, rotation (°)", live?.Rpe.Rotation),
            Row("final ATE (mm)", evaluation?.FinalTrajectory?.Ate, Millimetres),
            Row("final rotation (°)", evaluation?.FinalTrajectory?.Rotation),
            Row("map error without outliers (mm)", evaluation?.Map?.Error, Millimetres),
            Row("map error with outliers (mm)", evaluation?.Map?.UnfilteredError, Millimetres),
            Row("measurement error (px)", evaluation?.Measurements?.Error),
            Row("disparity error (px)", evaluation?.Measurements?.DisparityError),
            Row("time a frame (ms)", evaluation?.Timing.Seconds, Milliseconds),
        ];

        var headings = Headings.Select(heading => Html.Of($"<th>{heading}</th>"));
        return $"""
            <h2>Statistics</h2>
            <div class="scroll"><table>
            <tr><th></th>{headings}</tr>
            {rows}
            </table></div>
            """;
    }

    /// <summary>The factor converts from the summary's unit to the one in the label.</summary>
    private static Html Row(string label, SummaryStatistics? statistics, double factor = 1)
    {
        if (statistics is null)
        {
            return Html.Empty;
        }

        double[] values =
        [
            statistics.Rmse,
            statistics.Mean,
            statistics.Median,
            statistics.Std,
            statistics.Min,
            statistics.Max,
        ];
        var cells = values.Select(value => Html.Of($"<td>{NumberText.Significant(factor * value)}</td>"));
        return $"<tr><td>{label}</td>{cells}</tr>";
    }
}
