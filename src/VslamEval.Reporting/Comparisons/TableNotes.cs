using VslamEval.Reporting.Formatting;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// The sentences below a comparison's tables, which say how the numbers were made and what they omit.
/// </summary>
internal static class TableNotes
{
    private const string WeakAlignmentCode = "weak-alignment";

    public static List<string> OfRanking(Comparison comparison)
    {
        string?[] notes =
        [
            Protocol(comparison),
            Seeds(comparison),
            Ranks(comparison),
            Tracking(comparison),
            Keyframes(comparison),
            Rotations(comparison),
            Map(comparison),
            Measurements(comparison),
            .. Corrections(comparison),
            OtherWarnings(comparison),
        ];
        return [.. notes.OfType<string>()];
    }

    public static string OfSplits(Comparison comparison) =>
        $"The ATE is the median over seeds of the RMSE after {ProtocolText.Alignment(comparison.Protocol!)}. "
        + "Incomplete rows are left out. Estimation is what remains with ideal measurements, and matching is the rest.";

    private static bool Shows(Comparison comparison, Metric metric) => comparison.NotableColumns.Contains(metric);

    private static string Protocol(Comparison comparison)
    {
        if (comparison.Protocol is not { } protocol)
        {
            return "No log could be evaluated.";
        }

        var start = protocol.KeepStart ? " Poses from before a system had started are scored too." : "";
        return $"All runs are measured after {ProtocolText.Alignment(protocol)}, "
            + $"with the RPE {ProtocolText.RpeStep(protocol)}. "
            + $"Frames without a pose are left out of the errors, and lower the coverage.{start}";
    }

    private static string? Seeds(Comparison comparison) =>
        comparison.Groups.Any(group => group.Runs.Count > 1)
            ? "A cell is the median over seeds, with their range. A run without that number counts as the worst."
            : null;

    private static string Ranks(Comparison comparison)
    {
        var oracle = comparison.Groups.Any(group => group.IsOracleAssisted) ? " Rows with an oracle have no rank." : "";
        return $"Ranks are by median ATE among the rows on one sequence and noise, with incomplete rows last.{oracle}";
    }

    private static string? Tracking(Comparison comparison) =>
        Shows(comparison, Metrics.Tracked)
            ? "Completeness goes by the tracked share, in which neither a monocular start nor the usual time between "
                + "keyframes counts as lost."
            : null;

    private static string? Keyframes(Comparison comparison)
    {
        var named = RunGroup.List(comparison.Groups.Where(group => group.HasKeyframesOnly));
        if (named.Length == 0)
        {
            return null;
        }

        var rpe = ProtocolText.IsFromPoseToPose(comparison.Protocol!)
            ? " There the RPE is from keyframe to keyframe, and compares with no other row's. "
                + "--rpe 1s gives all rows the same step."
            : "";
        return $"Only keyframes are scored for {named}.{rpe}";
    }

    private static string? Rotations(Comparison comparison)
    {
        if (!Shows(comparison, Metrics.RotationAfterOwnFit))
        {
            return null;
        }

        var named = RunGroup.List(
            comparison.Groups.Where(group => group.Warnings.Any(warning => warning.Code == WeakAlignmentCode))
        );
        return "The own-fit rotation error is what remains after the orientations' own best fit."
            + (
                named.Length > 0
                    ? $" The positions fix the alignment's rotation poorly ({WeakAlignmentCode}) for {named}."
                    : ""
            );
    }

    private static string? Map(Comparison comparison)
    {
        if (!Shows(comparison, Metrics.MapError))
        {
            return null;
        }

        // Alignments other than se3 and sim3 leave each map the fit that suits its log's scale.
        var byFit = comparison
            .Groups.Where(group => group.MapAlignment is not null)
            .GroupBy(group => group.MapAlignment)
            .ToList();
        var fits = byFit.Select(rows =>
            byFit.Count == 1 ? $"{rows.Key} fit" : $"{rows.Key} fit for {RunGroup.List(rows)}"
        );
        var removed = Shows(comparison, Metrics.RemovedLandmarks)
            ? " The error with removed landmarks adds those that the system itself deleted."
            : "";
        var fit = string.Join(", and ", fits.DefaultIfEmpty("fit"));
        return $"The map error is that of the last map after its own {fit}. It leaves out the "
            + $"outliers beyond ten times the median error.{removed} "
            + "Landmarks without a truth or a depth are not scored.";
    }

    private static string? Measurements(Comparison comparison) =>
        Shows(comparison, Metrics.UnscoredMeasurements)
            ? "Measurements without a truth are left out of the measurement error."
            : null;

    private static IEnumerable<string> Corrections(Comparison comparison)
    {
        var corrected = comparison.Runs.Where(run => run.Corrections is not null);
        foreach (var runs in corrected.GroupBy(run => run.Corrections))
        {
            var logs = string.Join(", ", runs.Select(run => run.Folder));
            yield return $"Corrected by {runs.Key}, as in the log's own evaluation: {logs}.";
        }
    }

    private static string? OtherWarnings(Comparison comparison)
    {
        var codes = ComparisonWarnings.CodesBeyondTable(comparison.Groups).Where(code => code != WeakAlignmentCode);
        var parts = codes
            .Select(code => $"{code} for {RunGroup.List(ComparisonWarnings.GroupsWith(code, comparison.Groups))}")
            .ToList();
        return parts.Count == 0 ? null : $"The comparison's warnings explain {string.Join(", and ", parts)}.";
    }
}
