using VslamEval.Evaluation.Trajectories;
using VslamEval.Results.Summaries;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>The two files of a request, read and corrected, with the units of their stamps settled.</summary>
internal sealed record LoadedFiles(LoadedFile Truth, LoadedFile Estimate)
{
    public bool BothHaveTimes => Truth.Poses.IsTimed && Estimate.Poses.IsTimed;

    public bool EitherHasTimes => Truth.Poses.IsTimed || Estimate.Poses.IsTimed;

    public static LoadedFiles Load(ScoreRequest request)
    {
        // The two files are read at the same time.
        var loadingEstimate = Task.Run(() => request.Estimate.Load(findResets: !request.SingleMap));
        var truth = request.Truth.Load();
        var estimate = loadingEstimate.GetAwaiter().GetResult();

        // Stamps alone may not tell their unit, so each file's is guessed beside the time span of the other.
        var truthUnitAlone = request.Truth.Unit ?? TimeUnit.Of(truth);
        var estimateUnitBesideTruth = request.Estimate.Unit ?? TimeUnit.Of(estimate, truthUnitAlone.RangeOf(truth));
        var truthGuess = estimate.IsTimed
            ? TimeUnit.Of(truth, estimateUnitBesideTruth.RangeOf(estimate))
            : TimeUnit.Of(truth);
        var estimateGuess = truth.IsTimed ? estimateUnitBesideTruth : TimeUnit.Of(estimate);

        var truthUnit = request.Truth.ChooseTimeUnit(truth, truthGuess, "--truth-time-unit");
        var estimateUnit = request.Estimate.ChooseTimeUnit(estimate, estimateGuess, "--time-unit");
        return new LoadedFiles(
            new LoadedFile(request.Truth, truth, truthUnit),
            new LoadedFile(request.Estimate, estimate, estimateUnit)
        );
    }
}

/// <summary>A trajectory file: what its user said of it, what it holds, and the unit of its stamps.</summary>
internal sealed record LoadedFile(PoseSource Source, PoseFile Poses, TimeUnit Unit)
{
    /// <summary>Whether it is a file of this tool: a trajectory, a sequence's truth or a log.</summary>
    public bool IsOurs => Poses.Format == TrajectoryFormat.Xml;

    public PoseFileInfo ToInfo() =>
        new(
            File: Poses.Path,
            Format: Poses.Format.ToString().ToLowerInvariant(),
            Rows: Poses.Rows.Count,
            TimeUnit: Poses.IsTimed ? Unit.Name : null,
            Times: Source.Times,
            Correction: Protocol.Describe(Source.Correction)
        );
}
