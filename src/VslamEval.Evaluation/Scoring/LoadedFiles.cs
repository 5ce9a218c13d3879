using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>The two files of a request, read and corrected, with the units of their stamps settled.</summary>
internal sealed record LoadedFiles(LoadedFile Truth, LoadedFile Estimate)
{
    public bool BothHaveTimes => Truth.IsTimed && Estimate.IsTimed;

    public bool EitherHasTimes => Truth.IsTimed || Estimate.IsTimed;

    public bool EitherIsNumbered => Truth.IsNumbered || Estimate.IsNumbered;

    public bool BothHaveOrientations => Truth.Poses.HasOrientations && Estimate.Poses.HasOrientations;

    public static LoadedFiles Load(ScoreRequest request)
    {
        var (truth, estimate) = Concurrently.Run(
            () => request.Truth.Load(),
            () => request.Estimate.Load(findResets: !request.SingleMap)
        );

        PositionsOnly.Reconsider(truth, other: estimate);
        PositionsOnly.Reconsider(estimate, other: truth);
        Geodetic.ShareFrame(truth, estimate);

        // Stamps alone may not tell their unit, so each file's is guessed beside the time span of the other.
        var truthUnitAlone = request.Truth.UnitOfTimes ?? TimeUnit.Of(truth);
        var estimateUnitBesideTruth = request.Estimate.UnitOfTimes
            ?? TimeUnit.Of(estimate, truthUnitAlone.RangeOf(truth));
        var truthGuess = estimate.IsTimed
            ? TimeUnit.Of(truth, estimateUnitBesideTruth.RangeOf(estimate))
            : TimeUnit.Of(truth);
        var estimateGuess = truth.IsTimed ? estimateUnitBesideTruth : TimeUnit.Of(estimate);

        var truthUnit = request.Truth.ChooseTimeUnit(truth, truthGuess, "--truth-time-unit");
        var estimateUnit = request.Estimate.ChooseTimeUnit(estimate, estimateGuess, "--time-unit");
        var (loadedTruth, loadedEstimate) = Concurrently.Run(
            () => InOrder(request.Truth, truth, truthUnit),
            () => InOrder(request.Estimate, estimate, estimateUnit)
        );
        return new LoadedFiles(loadedTruth, loadedEstimate);
    }

    private static LoadedFile InOrder(PoseSource source, PoseFile file, TimeUnit unit) =>
        new(source, file, unit, PoseTimeline.Of(file, file.IsTimed ? unit : TimeUnit.Second));
}
