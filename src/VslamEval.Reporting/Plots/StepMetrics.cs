using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>Reads single steps' shares of the summary, so that the plots need not wait for the whole of it.</summary>
internal static class StepMetrics
{
    public static readonly string TrajectoryFile = ResultFiles.Metrics("trajectory");
    public static readonly string ValuesFile = ResultFiles.Metrics("values");
    public static readonly string ConsistencyFile = ResultFiles.Metrics("consistency");

    /// <summary>The system's own values. <see cref="ResultFiles.Values"/> refers to each by its index here.</summary>
    public static IReadOnlyList<ValueStatistics> LoadValues(ResultPaths pathOf) =>
        ResultJson.Load<ValuesShare>(pathOf(ValuesFile)).Values;

    public static ConsistencyMetrics LoadConsistency(ResultPaths pathOf) =>
        ResultJson.Load<ConsistencyShare>(pathOf(ConsistencyFile)).Nees;

    public static ProtocolInfo LoadProtocol(ResultPaths pathOf) =>
        ResultJson.Load<TrajectoryShare>(pathOf(TrajectoryFile)).Protocol;

    private sealed record TrajectoryShare(ProtocolInfo Protocol);

    private sealed record ValuesShare(IReadOnlyList<ValueStatistics> Values);

    private sealed record ConsistencyShare(ConsistencyMetrics Nees);
}
