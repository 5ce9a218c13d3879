using VslamEval.Evaluation;
using VslamEval.Experiments.Comparisons;
using VslamEval.Files;
using VslamEval.Sequences;

namespace VslamEval.Experiments.Runs;

/// <summary>
/// Provides the traced truth that an oracle hands out. It comes from the replayed log's evaluation, and is added to
/// that if necessary. Only for a read-only log is it traced into a temporary folder instead.
/// </summary>
/// <remarks>
/// A program that is linked against an earlier release looks for the truth beside the log, and refuses an experiment
/// file that names another folder.
/// </remarks>
internal sealed class ReplayedTruth : IDisposable
{
    private readonly string _temporaryFolder = Path.Combine(Path.GetTempPath(), $"vslameval-truth-{Guid.NewGuid():N}");
    private readonly IDisposable _leftover;

    public ReplayedTruth() => _leftover = Leftovers.Track(_temporaryFolder);

    /// <summary>Returns the experiment with which a reader finds the truth, until this is disposed.</summary>
    public async Task<Experiment> PrepareAsync(Experiment experiment, CancellationToken cancellation)
    {
        if (experiment is not { Oracle: not Oracle.None, Features: { } replayedLog })
        {
            return experiment;
        }

        if (OracleData.FindTruthFolder(replayedLog, experiment.OracleTruth) is not null)
        {
            return experiment;
        }

        var sideFolder = OwnEvaluation.IsWritable(replayedLog) ? null : _temporaryFolder;
        var truthOnly = new EvaluationOptions { Only = ["true-measurements"], SideFolder = sideFolder };
        await Evaluator.EvaluateAsync(replayedLog, truthOnly, cancellation);
        return experiment with { OracleTruth = sideFolder };
    }

    public void Dispose()
    {
        if (Directory.Exists(_temporaryFolder))
        {
            Directory.Delete(_temporaryFolder, recursive: true);
        }

        _leftover.Dispose();
    }
}
