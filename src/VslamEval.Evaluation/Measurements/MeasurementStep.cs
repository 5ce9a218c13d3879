using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Truth;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Measurements;

/// <summary>
/// Compares each measurement of a log with its ideal, the projection of its true point. That judges a system's matching
/// apart from its estimator. Measurements of occluded points are counted and stay in, since the system has used them.
/// </summary>
internal sealed class MeasurementStep()
    : BuiltInStep(
        "measurements",
        needs: [Log, Sequence, ResultFiles.TrueFeatures, ResultFiles.TrueMeasurements],
        produces:
        [
            ResultFiles.Measurements,
            ResultFiles.MeasurementsByFrame,
            ResultFiles.MeasurementsByFeature,
            SectionFile,
        ]
    )
{
    public static readonly string SectionFile = ResultFiles.Metrics("measurements");

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var truth = TrueFeatures.Load(context);
        using var log = context.OpenLog().WithoutLandmarks();
        using var files = new MeasurementDataFiles(context);
        using var tally = new MeasurementTally(context.ScratchFolder);

        // The file of ideals has the same frames as the log, so the two are streamed side by side.
        var frames = context.CheckedFrames(log, cancellation).Zip(IdealMeasurement.ReadFrames(context));
        foreach (var (frame, ideals) in frames)
        {
            ScoreFrame(frame, context.SecondsOf(frame.Index), ideals, truth, tally, files);
        }

        foreach (var (id, errors) in tally.ByFeature.OrderBy(feature => feature.Key))
        {
            files.AddFeature(id, errors);
        }

        context.SaveSection(SectionFile, new Section(truth.IsTraced ? tally.ToMetrics() : null));
        WarnOfMeasurementsLeftOut(context, tally, truth);
    }

    private static void ScoreFrame(
        LogFrame frame,
        double seconds,
        Dictionary<long, IdealMeasurement?> ideals,
        TrueFeatures truth,
        MeasurementTally tally,
        MeasurementDataFiles files
    )
    {
        var errorsOfFrame = default(ErrorScatter);
        foreach (var measured in frame.Measurements)
        {
            if (ideals.GetValueOrDefault(measured.Id) is not { } ideal)
            {
                // A point without a projection has a null entry, and a feature without a true point has none.
                tally.AddWithoutTruth(
                    isOfUnknownFeature: !truth.IsLogged(measured.Id),
                    isBehindCamera: ideals.ContainsKey(measured.Id)
                );
                continue;
            }

            var error = MeasurementError.Of(measured, ideal);
            var age = frame.Index - truth.Find(measured.Id)!.Value.FirstFrame;
            files.AddMeasurement(frame.Index, seconds, measured, ideal, error, age);
            tally.Add(measured, error, ideal);
            errorsOfFrame.Add(error, ideal.Occluded);
        }

        files.AddFrame(frame.Index, seconds, errorsOfFrame);
    }

    private static void WarnOfMeasurementsLeftOut(StepContext context, MeasurementTally tally, TrueFeatures truth)
    {
        if (truth.IsTraced && tally.OfUnknownFeatures > 0)
        {
            context.Warn(
                "unknown-feature",
                $"{tally.OfUnknownFeatures} measurements have no <feature> in the log, so they have no truth and are "
                    + "left out. Log the pixel at which each was initialised."
            );
        }

        if (tally.BehindCamera > 0)
        {
            context.Warn(
                "behind-camera",
                $"{tally.BehindCamera} measurements are of points that lay behind the camera, or beyond where its "
                    + "lens's polynomial turns back. They are mismatches with no ideal position, and are left out of "
                    + "the error."
            );
        }

        if (tally.WithoutRightIdeal > 0)
        {
            context.Warn(
                "no-right-ideal",
                $"{tally.WithoutRightIdeal} measurements have a uRight, but their point has no projection in a right "
                    + "camera. They count in the left image, and are left out of the disparity's error."
            );
        }
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(MeasurementMetrics? Measurements);
}
