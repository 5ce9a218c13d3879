using System.Text.Json.Nodes;
using VslamEval.Files;

namespace VslamEval.Results.Summaries;

/// <summary>
/// The <c>summary.json</c> that <c>evaluate</c> writes for a log. Units are metres, seconds, degrees and pixels. What
/// cannot be computed is null, never 0.
/// </summary>
internal sealed record EvaluationSummary : ISummary
{
    public int Version { get; init; } = ISummary.CurrentVersion;

    public string Tool { get; init; } = Product.Version;

    /// <summary>The name that the system gave itself in its log.</summary>
    public required string System { get; init; }

    public required bool OracleAssisted { get; init; }

    /// <summary>The parts of the truth that the system was given, if any.</summary>
    public required string? Oracle { get; init; }

    public required SequenceInfo Sequence { get; init; }

    /// <summary>Null where neither the log nor its folder says what experiment it ran.</summary>
    public required ExperimentInfo? Experiment { get; init; }

    public required LogInfo Log { get; init; }

    /// <summary>Null unless <c>run</c> started the system as a program of its own.</summary>
    public required ProcessInfo? Process { get; init; }

    public required TimingMetrics Timing { get; init; }

    public required TrajectoryMetrics? Trajectory { get; init; }

    /// <summary>The errors of the poses that the system optimised at its end. Null where it logged none.</summary>
    public required TrajectoryMetrics? FinalTrajectory { get; init; }

    public required ProtocolInfo Protocol { get; init; }

    public required FeatureCounts Features { get; init; }

    /// <summary>Null where the features have no truth, as in a recorded sequence.</summary>
    public required MapMetrics? Map { get; init; }

    /// <summary>Null where the features have no truth, as in a recorded sequence.</summary>
    public required MeasurementMetrics? Measurements { get; init; }

    public required ConsistencyMetrics Nees { get; init; }

    /// <summary>Null unless the system logs how probable each kind of motion is.</summary>
    public required MotionMetrics? Motion { get; init; }

    /// <summary>The system's own named numbers, in the order of their first appearance in the log.</summary>
    public required IReadOnlyList<ValueStatistics> Values { get; init; }

    /// <summary>The results of a user's own steps, by name. They stay trees, since their keys are the user's.</summary>
    public required IReadOnlyDictionary<string, JsonNode?> Steps { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }
}
