using VslamEval.Reporting.Formatting;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Page;

/// <summary>One of the leading metrics of a summary, worded the same in the terminal and in the report.</summary>
/// <param name="Label">What is measured.</param>
/// <param name="Value">The rounded number with its unit.</param>
/// <param name="Detail">What a reader needs in order to judge the number, such as the alignment and coverage.</param>
internal sealed record Headline(string Label, string Value, string Detail)
{
    private const int ScaleDigits = 5;
    private const int BiasDigits = 2;

    /// <summary>Says what was measured: a system on a sequence, or one trajectory file against another.</summary>
    public static string Title(ISummary summary)
    {
        var mark = OracleMark(summary.OracleAssisted);
        if (summary is EvaluationSummary evaluation)
        {
            return $"{evaluation.System}{mark} on {evaluation.Sequence.Name}";
        }

        var protocol = ((ScoreSummary)summary).Protocol;
        return $"{Path.GetFileName(protocol.Estimate.File)}{mark} against {Path.GetFileName(protocol.Truth.File)}";
    }

    /// <summary>
    /// What follows a system's name wherever it is shown, so that help from the truth is never missed.
    /// </summary>
    public static string OracleMark(bool isOracleAssisted) => isOracleAssisted ? " (oracle-assisted)" : "";

    /// <summary>The headlines for which the summary has data.</summary>
    public static List<Headline> Of(ISummary summary)
    {
        if (summary is ScoreSummary score)
        {
            return [.. OfTrajectory(score.Trajectory, score.Protocol, labelPrefix: "")];
        }

        var evaluation = (EvaluationSummary)summary;
        return
        [
            .. OfTrackingWithoutTruth(evaluation),
            .. OfTrajectory(evaluation.Trajectory, evaluation.Protocol, labelPrefix: ""),
            .. OfTrajectory(evaluation.FinalTrajectory, evaluation.Protocol, labelPrefix: "final "),
            .. OfMap(evaluation.Map),
            .. OfMotion(evaluation.Motion),
            .. OfMeasurements(evaluation.Measurements),
            .. OfTiming(evaluation.Timing),
        ];
    }

    private static IEnumerable<Headline> OfTrackingWithoutTruth(EvaluationSummary summary)
    {
        if (summary.Trajectory is null)
        {
            var tracked = $"{summary.Log.Poses} of {summary.Sequence.Frames}";
            yield return new Headline("tracked", tracked, "frames have a pose; there is no truth to score them by");
        }
    }

    private static IEnumerable<Headline> OfTrajectory(
        TrajectoryMetrics? trajectory,
        ProtocolInfo protocol,
        string labelPrefix
    )
    {
        if (trajectory is null)
        {
            yield break;
        }

        var ate = NumberText.Length(trajectory.Ate?.Rmse);
        var ateDetail = $"RMSE after {DescribeAlignment(trajectory, protocol)}; {DescribeCoverage(trajectory)}";
        yield return new Headline(labelPrefix + "ATE", ate, ateDetail);

        foreach (var headline in OfTracking(trajectory, labelPrefix))
        {
            yield return headline;
        }

        if (trajectory.PositionsOnly)
        {
            const string Reason = "there are positions only; the RPE needs orientations too";
            yield return new Headline(labelPrefix + "rotation", Degrees(null), Reason);
            yield break;
        }

        var rotation = Degrees(trajectory.Rotation?.Rmse);
        var rotationDetail =
            $"RMSE after {trajectory.Alignment}, at most {Degrees(trajectory.Rotation?.Max)}; "
            + $"{Degrees(trajectory.RotationAfterOwnFit?.Rmse)} after the orientations' own fit";
        yield return new Headline(labelPrefix + "rotation", rotation, rotationDetail);

        var rpe = NumberText.Length(trajectory.Rpe.Translation?.Rmse);
        var rpeDetail = $"RMSE {ProtocolText.RpeStep(protocol)}; {Degrees(trajectory.Rpe.Rotation?.Rmse)} in rotation";
        if (trajectory.Rpe.AcrossGaps > 0)
        {
            rpeDetail += $"; without {trajectory.Rpe.AcrossGaps} steps across gaps of the truth";
        }

        yield return new Headline(labelPrefix + "RPE", rpe, rpeDetail);

        if (trajectory.Kitti is { } kitti)
        {
            var translationDrift = NumberText.Significant(kitti.TranslationPercent, "%");
            var rotationDrift = NumberText.Significant(kitti.RotationDegreesPerMetre, "°/m");
            var driftDetail = $"mean of {kitti.Segments} segments; {rotationDrift}";
            yield return new Headline(labelPrefix + "KITTI drift", translationDrift, driftDetail);
        }
    }

    private static string DescribeAlignment(TrajectoryMetrics trajectory, ProtocolInfo protocol)
    {
        var description = trajectory.Alignment + ProtocolText.Qualifiers(protocol);
        if (trajectory.Alignment == "sim3")
        {
            description += $", scale {NumberText.Significant(trajectory.Scale, digits: ScaleDigits)}";
        }

        return description;
    }

    private static string DescribeCoverage(TrajectoryMetrics trajectory)
    {
        var coverage = NumberText.Percent(trajectory.Coverage);
        var pathLength = NumberText.Length(trajectory.PathLength);
        var leftOut = trajectory.UnscoredPoses > 0 ? $", {trajectory.UnscoredPoses} more left out" : "";
        return $"coverage {coverage}, {trajectory.Pairs} poses over {pathLength}{leftOut}";
    }

    /// <summary>There is no headline for a system that has a pose for every frame.</summary>
    private static IEnumerable<Headline> OfTracking(TrajectoryMetrics trajectory, string labelPrefix)
    {
        if (trajectory is not { Coverage: < 1, FramesToStart: { } framesToStart })
        {
            yield break;
        }

        var detail = trajectory.KeyframesOnly ? "of the time, judged by keyframes only" : "of the time";
        if (trajectory.LongestLoss > 0)
        {
            detail += $"; lost for at most {Seconds(trajectory.LongestLoss)}";
        }

        yield return new Headline(labelPrefix + "tracked", NumberText.Percent(trajectory.TrackedShare), detail);

        if (framesToStart > 0)
        {
            var start = trajectory.TimeToStart is { } seconds ? Seconds(seconds) : $"{framesToStart} frames";
            yield return new Headline(labelPrefix + "time to start", start, "before the first scored pose");
        }
    }

    private static IEnumerable<Headline> OfMap(MapMetrics? map)
    {
        if (map is { Landmarks: > 0 })
        {
            yield return new Headline("map error", NumberText.Length(map.Error?.Mean), DescribeMapError(map));
        }

        if (map is { Removed: > 0, ErrorWithRemoved: { } withRemoved })
        {
            var detail = $"mean after {map.Alignment}, with any outliers and the {map.Removed} that the system removed";
            yield return new Headline("all landmarks", NumberText.Length(withRemoved.Mean), detail);
        }

        if (map is { Unbounded: > 0 })
        {
            var detail = "landmarks of the last map may lie at infinity, and have no error";
            yield return new Headline("depth unbounded", $"{map.Unbounded}", detail);
        }
    }

    private static string DescribeMapError(MapMetrics map)
    {
        var outliers = map.Outliers ?? 0;
        var detail = $"mean of {map.Landmarks - outliers} landmarks after {map.Alignment}";
        if (outliers > 0)
        {
            detail += $"; {NumberText.Length(map.UnfilteredError?.Mean)} with the {outliers} left out as outliers";
        }

        if (map.WithoutTruth > 0)
        {
            detail += $"; {map.WithoutTruth} more have no truth";
        }

        return map.InEarlierMaps > 0 ? $"{detail}; {map.InEarlierMaps} more lie in earlier maps" : detail;
    }

    private static IEnumerable<Headline> OfMotion(MotionMetrics? motion)
    {
        if (motion is { Agreement: not null })
        {
            var detail = $"of {motion.Frames} frames have the true kind as the most probable";
            yield return new Headline("kind of motion", NumberText.Percent(motion.Agreement), detail);
        }
    }

    private static IEnumerable<Headline> OfMeasurements(MeasurementMetrics? measurements)
    {
        if (measurements is { Error: { } error, Bias: { } bias })
        {
            var biasU = NumberText.Significant(bias.U, digits: BiasDigits);
            var biasV = NumberText.Significant(bias.V, digits: BiasDigits);
            var detail =
                $"mean of {measurements.Count}, {measurements.Occluded} of them occluded; bias ({biasU}, {biasV}) px";
            if (measurements.WithoutTruth > 0)
            {
                detail += $"; {measurements.WithoutTruth} more have no truth";
            }

            yield return new Headline("measurement error", NumberText.Significant(error.Mean, " px"), detail);
        }
    }

    private static IEnumerable<Headline> OfTiming(TimingMetrics timing)
    {
        if (timing.Seconds is { } seconds)
        {
            var detail = $"mean; at most {Milliseconds(seconds.Max)}";
            yield return new Headline("time a frame", Milliseconds(seconds.Mean), detail);
        }
    }

    private static string Degrees(double? degrees) => NumberText.Significant(degrees, "°");

    private static string Seconds(double? seconds) => NumberText.Significant(seconds, " s");

    private static string Milliseconds(double seconds) =>
        NumberText.Significant(DisplayUnits.MillisecondsPerSecond * seconds, " ms");
}
