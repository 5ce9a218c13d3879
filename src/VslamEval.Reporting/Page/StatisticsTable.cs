using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Page;

/// <summary>
/// The section of a report that gives all statistics of each error that the summary has. Each row says under which
/// alignment its error was measured, what was counted, and what was left out.
/// </summary>
internal static class StatisticsTable
{
    private const double Millimetres = DisplayUnits.MillimetresPerMetre;
    private const string Nothing = "nothing";

    private static readonly string[] NumberHeadings = ["RMSE", "mean", "median", "std", "min", "max"];
    private static readonly string[] TextHeadings = ["alignment", "counted", "left out"];

    public static Html Section(ISummary summary)
    {
        // The summary of two trajectory files has the live trajectory alone.
        var protocol = PlottedRun.ProtocolOf(summary);
        var evaluation = summary as EvaluationSummary;
        Row[] rows =
        [
            .. OfTrajectory(summary.Trajectory, protocol, prefix: ""),
            .. OfTrajectory(evaluation?.FinalTrajectory, protocol, prefix: "final "),
            .. OfMap(evaluation?.Map),
            .. OfMeasurements(evaluation?.Measurements),
            .. OfTiming(evaluation?.Timing),
        ];
        var knownRows = rows.Where(row => row.Statistics is not null).Select(ToHtml).ToList();
        if (knownRows.Count == 0)
        {
            return Html.Empty;
        }

        var numberHeadings = NumberHeadings.Select(heading => Html.Of($"<th>{heading}</th>"));
        var textHeadings = TextHeadings.Select(heading => Html.Of($"""<th class="text">{heading}</th>"""));
        return $"""
            <h2>Statistics</h2>
            <div class="scroll"><table id="statistics">
            <tr><th></th>{numberHeadings}{textHeadings}</tr>
            {knownRows}
            </table></div>
            """;
    }

    private static Row[] OfTrajectory(TrajectoryMetrics? trajectory, ProtocolInfo protocol, string prefix)
    {
        if (trajectory is null)
        {
            return [];
        }

        var alignment = trajectory.Alignment + ProtocolText.Qualifiers(protocol);
        if (trajectory.Maps > 1)
        {
            alignment += $", each of {trajectory.Maps} maps on its own";
        }

        var uncovered =
            trajectory.Coverage < 1
                ? $"the truth beyond the {NumberText.Percent(trajectory.Coverage)} that is covered"
                : null;
        var leftOut = Join(Some(trajectory.UnscoredPoses, "estimated poses"), uncovered);
        var poses = new Basis(alignment, $"{trajectory.Pairs} poses", leftOut);
        var ownFit = poses with { Alignment = "the orientations' own best fit" };

        var rpe = trajectory.Rpe;
        var steps = new Basis(
            trajectory.Alignment == "sim3" ? "the scale of sim3" : "none needed",
            $"{rpe.Pairs} steps {ProtocolText.RpeStep(protocol)}",
            Join(Some(rpe.AcrossGaps, "steps across a gap"), uncovered)
        );
        return
        [
            new Row($"{prefix}ATE (mm)", trajectory.Ate, poses, Millimetres),
            new Row($"{prefix}rotation (°)", trajectory.Rotation, poses),
            new Row($"{prefix}rotation, own fit (°)", trajectory.RotationAfterOwnFit, ownFit),
            new Row($"{prefix}RPE, translation (mm)", rpe.Translation, steps, Millimetres),
            new Row($"{prefix}RPE, rotation (°)", rpe.Rotation, steps with { Alignment = "none needed" }),
        ];
    }

    private static Row[] OfMap(MapMetrics? map)
    {
        if (map is null)
        {
            return [];
        }

        var outliers = map.Outliers ?? 0;
        var removed = Some(map.Removed, "that the system removed");
        string?[] neverCounted =
        [
            Some(map.WithoutTruth, "without a truth"),
            Some(map.Unbounded, "of unbounded depth"),
            Some(map.InEarlierMaps, "in earlier maps"),
        ];
        Basis Of(int count, params string?[] leftOut) =>
            new($"{map.Alignment} of these landmarks", $"{count} landmarks", Join([.. leftOut, .. neverCounted]));

        var inliers = Of(map.Landmarks - outliers, Some(outliers, "outliers"), removed);
        var withRemoved = map.Removed > 0 ? map.ErrorWithRemoved : null;
        return
        [
            new Row("map error without outliers (mm)", map.Error, inliers, Millimetres),
            new Row("map error with outliers (mm)", map.UnfilteredError, Of(map.Landmarks, removed), Millimetres),
            new Row("map error with removed ones too (mm)", withRemoved, Of(map.Landmarks + map.Removed), Millimetres),
        ];
    }

    private static Row[] OfMeasurements(MeasurementMetrics? measurements)
    {
        if (measurements is null)
        {
            return [];
        }

        var counted =
            $"{measurements.Count} measurements, with {measurements.Mismatched} mismatched and "
            + $"{measurements.Occluded} occluded";
        var basis = new Basis("none needed", counted, Join(Some(measurements.WithoutTruth, "without a truth")));
        return
        [
            new Row("measurement error (px)", measurements.Error, basis),
            new Row(
                "disparity error (px)",
                measurements.DisparityError,
                basis with
                {
                    Counted = "those of them in stereo",
                }
            ),
        ];
    }

    private static Row[] OfTiming(TimingMetrics? timing)
    {
        var basis = new Basis("none needed", "each frame with a logged time", Nothing);
        return [new Row("time a frame (ms)", timing?.Seconds, basis, DisplayUnits.MillisecondsPerSecond)];
    }

    private static string? Some(long count, string what) => count > 0 ? $"{count} {what}" : null;

    private static string Join(params string?[] parts) =>
        string.Join("; ", parts.OfType<string>().DefaultIfEmpty(Nothing));

    private static Html ToHtml(Row row)
    {
        var statistics = row.Statistics!;
        double[] values =
        [
            statistics.Rmse,
            statistics.Mean,
            statistics.Median,
            statistics.Std,
            statistics.Min,
            statistics.Max,
        ];
        string[] texts = [row.Basis.Alignment, row.Basis.Counted, row.Basis.LeftOut];
        var numberCells = values.Select(value => Html.Of($"<td>{NumberText.Significant(row.Factor * value)}</td>"));
        var textCells = texts.Select(text => Html.Of($"""<td class="text quiet">{text}</td>"""));
        return $"<tr><td>{row.Label}</td>{numberCells}{textCells}</tr>";
    }

    /// <summary>What a row's statistics rest on.</summary>
    private sealed record Basis(string Alignment, string Counted, string LeftOut);

    /// <summary>The factor converts from the summary's unit to the one in the label.</summary>
    private sealed record Row(string Label, SummaryStatistics? Statistics, Basis Basis, double Factor = 1);
}
