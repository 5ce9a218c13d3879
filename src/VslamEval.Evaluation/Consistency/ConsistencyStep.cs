using System.Runtime.InteropServices;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Truth;
using VslamEval.Geometry;
using VslamEval.Results.Summaries;
using VslamEval.Steps;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Consistency;

/// <summary>
/// Judges the covariances that a system logs for its poses and landmarks, by their <see cref="Nees"/>.
/// </summary>
/// <remarks>
/// <para>
/// A covariance describes the error in the system's own world frame, so the truth is moved into that frame. A fitted
/// alignment would take away part of the very error that is being judged. Each map is therefore placed by its first
/// pose alone: with the estimate E₀ and the truth T₀ there, map-from-truth is M = E₀ T₀⁻¹. That needs a metric scale.
/// </para>
/// <para>
/// The error of a later pose E is the δ in M T = E Exp(δ), which is how a log defines its pose covariances, so
/// δ = Log(E⁻¹ M T). The error of a landmark x with the true point y is M y - x.
/// </para>
/// </remarks>
internal sealed class ConsistencyStep(PoseCorrection correction)
    : BuiltInStep(
        "consistency",
        needs: [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.TrueFeatures],
        produces: [ResultFiles.Nees, SectionFile]
    )
{
    public static readonly string SectionFile = ResultFiles.Metrics("consistency");

    private const int PoseDegreesOfFreedom = 6;
    private const int LandmarkDegreesOfFreedom = 3;

    public override string Settings => correction.ToOptions();

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var trueTrajectory = TrueTrajectory.Load(context);
        var trueFeatures = TrueFeatures.Load(context);
        using var log = context.OpenLog();
        using var data = new DataFile(
            context.Output(ResultFiles.Nees),
            "NEES of the pose, and the median over the landmarks that the frame logs.",
            columns: ["frame", "time", "pose", "landmarks"]
        );
        using var poses = new NeesTally(PoseDegreesOfFreedom, context.ScratchFolder);
        using var landmarks = new NeesTally(LandmarkDegreesOfFreedom, context.ScratchFolder);

        var placements = new Dictionary<int, Pose>();
        var frames = CanJudge(log, context) ? context.CheckedFrames(log, cancellation) : [];
        foreach (var frame in frames)
        {
            var truePose = trueTrajectory[frame.Index];
            double? poseNees = null;
            if (placements.TryGetValue(frame.Map, out var mapFromTruth))
            {
                poseNees = JudgePose(frame, truePose, mapFromTruth, poses);
            }
            else if (frame.WorldFromCamera is { } firstEstimate && truePose is { } firstTruth)
            {
                // The pose that places a map has no error by definition, and is not judged.
                mapFromTruth = firstEstimate * firstTruth.Inverse();
                placements.Add(frame.Map, mapFromTruth);
            }
            else
            {
                continue;
            }

            var landmarkNees = JudgeLandmarks(frame, trueFeatures, mapFromTruth, landmarks);
            if (poseNees is not null || landmarkNees is not null)
            {
                data.Add(
                    frame.Index,
                    context.SecondsOf(frame.Index),
                    poseNees ?? double.NaN,
                    landmarkNees ?? double.NaN
                );
            }
        }

        var metrics = new ConsistencyMetrics(poses.Summarise(), landmarks.Summarise())
        {
            SingularPoses = poses.SingularCount,
            SingularLandmarks = landmarks.SingularCount,
        };
        context.SaveSection(SectionFile, new Section(metrics));
    }

    /// <summary>Adds the NEES of the frame's pose to the tally, and returns it. Null if it has none.</summary>
    private static double? JudgePose(LogFrame frame, Pose? truePose, Pose mapFromTruth, NeesTally tally)
    {
        if (frame.WorldFromCamera is not { } estimate || frame.PoseCovariance is null || truePose is not { } truth)
        {
            return null;
        }

        var (translation, rotation) = (estimate.Inverse() * mapFromTruth * truth).Log();
        ReadOnlySpan<double> error = [translation.X, translation.Y, translation.Z, rotation.X, rotation.Y, rotation.Z];
        var nees = Nees.Of(error, frame.PoseCovariance);
        tally.Add(nees);
        return nees;
    }

    /// <summary>
    /// Adds the NEES of each of the frame's landmarks to the tally, and returns their median, if any.
    /// </summary>
    private static double? JudgeLandmarks(LogFrame frame, TrueFeatures truth, Pose mapFromTruth, NeesTally tally)
    {
        var values = new List<double>();
        foreach (var landmark in frame.Landmarks)
        {
            if (landmark.Covariance is null || truth.Find(landmark.Id) is not { } feature)
            {
                continue;
            }

            var error = mapFromTruth * feature.Point - landmark.Position;
            var nees = Nees.Of([error.X, error.Y, error.Z], landmark.Covariance);
            tally.Add(nees);
            if (nees is not null)
            {
                values.Add(nees.Value);
            }
        }

        return values.Count > 0 ? Medians.InPlace(CollectionsMarshal.AsSpan(values)) : null;
    }

    /// <summary>
    /// A covariance stays in the system's own conventions, so it does not describe corrected poses. And without a true
    /// orientation, no map can be placed.
    /// </summary>
    private bool CanJudge(LogReader log, StepContext context) =>
        log.ScaleWith(context.Sequence) == MapScale.Metric
        && correction == PoseCorrection.None
        && context.Sequence.HasTrueOrientations;

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(ConsistencyMetrics Nees);
}
