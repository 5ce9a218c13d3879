using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Graph;
using VslamEval.Evaluation.Truth;
using VslamEval.Results.Summaries;
using VslamEval.Steps;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Maps;

/// <summary>Follows the map's size and error through the frames of a log, and scores the last map.</summary>
/// <param name="alignment">The alignment that the user has chosen for the trajectory, if any.</param>
/// <param name="correction">What turns the logged poses and positions into our conventions.</param>
internal sealed class MapStep(AlignmentMode? alignment, PoseCorrection correction)
    : BuiltInStep(
        "map",
        needs: [Log, Sequence, ResultFiles.TrueTrajectory, ResultFiles.TrueFeatures],
        produces: [ResultFiles.Map, ResultFiles.Landmarks, SectionFile]
    )
{
    public static readonly string SectionFile = ResultFiles.Metrics("map");

    /// <summary>
    /// Scoring a map costs in proportion to its size, so one that grows with the run would make the whole quadratic. A
    /// map of n landmarks, beyond this budget, is therefore scored only every n / budget frames.
    /// </summary>
    private const int LandmarkBudgetPerFrame = 1000;

    /// <summary>A warning is due if more than this share of the last map has no depth.</summary>
    private const double MaxUnboundedShare = 0.25;

    private static readonly string[] Columns =
    [
        "frame",
        "time",
        "size",
        "origin",
        "originFiltered",
        "rigid",
        "rigidFiltered",
        "scaled",
        "scaledFiltered",
        "unbounded",
    ];

    public override string Settings => $"{alignment} {correction.ToOptions()}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var truth = TrueFeatures.Load(context);
        using var log = context.OpenLog();
        var (lastMap, inEarlierMaps) = FollowMaps(context, context.CheckedFrames(log, cancellation), truth);
        if (log.FinalLandmarks.Count > 0)
        {
            lastMap.ReplaceBy(log.FinalLandmarks);
        }

        var score = new MapScore(lastMap, FitsScale(log.ScaleWith(context.Sequence)));
        score.SaveLandmarks(context.Output(ResultFiles.Landmarks));

        var metrics = score.ToMetrics() with { InEarlierMaps = inEarlierMaps };
        WarnOfUnknownLandmarks(context, lastMap, truth);
        WarnOfUnscoredLandmarks(context, lastMap, metrics);
        context.SaveSection(SectionFile, new Section(truth.IsTraced ? metrics : null));
    }

    private static void AddRow(DataFile data, int frame, double seconds, LandmarkMap map)
    {
        var errors = map.MeanErrors();
        data.Add(
            frame,
            seconds,
            map.Size,
            errors.ByFirstPose.OfAll,
            errors.ByFirstPose.OfInliers,
            errors.Rigid.OfAll,
            errors.Rigid.OfInliers,
            errors.Scaled.OfAll,
            errors.Scaled.OfInliers,
            map.UnboundedCount
        );
    }

    private static void WarnOfEarlierMaps(StepContext context, IEnumerable<LandmarkMap> maps, LandmarkMap lastMap)
    {
        var earlier = maps.Count(map => map != lastMap && map.Size > 0);
        if (earlier > 0)
        {
            context.Warn(
                "earlier-maps",
                $"The map's figures are those of the last map. {earlier} earlier ones have landmarks too, and show "
                    + "only in data/map.dat and its plots."
            );
        }
    }

    private static void WarnOfUnknownLandmarks(StepContext context, LandmarkMap map, TrueFeatures truth)
    {
        var unknown = map.Ids.Count(id => !truth.IsLogged(id));
        if (truth.IsTraced && unknown > 0)
        {
            context.Warn(
                "unknown-feature",
                $"{unknown} landmarks have no <feature> in the log, so they have no truth and are left out. Log the "
                    + "pixel at which each was initialised."
            );
        }
    }

    private static void WarnOfUnscoredLandmarks(StepContext context, LandmarkMap map, MapMetrics metrics)
    {
        var isFitted = metrics.Landmarks >= MapAlignment.MinLandmarks;
        var total = map.Size + map.UnboundedCount;
        if (isFitted && map.UnboundedCount > MaxUnboundedShare * total)
        {
            context.Warn(
                "unbounded-landmarks",
                $"{map.UnboundedCount} of the last map's {total} landmarks have no depth. The map's error is that of "
                    + "the others, which are the easier ones."
            );
        }

        if (!isFitted && metrics.Landmarks > 0)
        {
            context.Warn(
                "too-few-landmarks",
                $"The last map has fewer than the {MapAlignment.MinLandmarks} landmarks that a fit needs, so it has no "
                    + "error."
            );
        }
    }

    /// <summary>Replays the changes to the maps, and writes the errors as they go.</summary>
    private (LandmarkMap Last, int LandmarksInOthers) FollowMaps(
        StepContext context,
        IEnumerable<LogFrame> frames,
        TrueFeatures truth
    )
    {
        var trueTrajectory = TrueTrajectory.Load(context);
        using var data = new DataFile(
            context.Output(ResultFiles.Map),
            "Landmarks in the map with a position and without a depth, and their mean error in metres: aligned by the "
                + "first pose, by a rigid fit and by one with scale; Filtered leaves out those beyond 10 times the "
                + "median.",
            Columns
        );

        var maps = new Dictionary<int, LandmarkMap>();
        var current = new LandmarkMap(truth, correction);
        var budget = 0;
        foreach (var frame in frames)
        {
            if (!maps.TryGetValue(frame.Map, out current))
            {
                current = new LandmarkMap(truth, correction);
                maps.Add(frame.Map, current);
            }

            current.Update(frame, trueTrajectory[frame.Index]);
            budget += LandmarkBudgetPerFrame;
            if (budget >= current.Size)
            {
                AddRow(data, frame.Index, context.SecondsOf(frame.Index), current);
                budget = 0;
            }
        }

        WarnOfEarlierMaps(context, maps.Values, current);
        return (current, maps.Values.Sum(map => map.Size) - current.Size);
    }

    /// <summary>The user's choice of se3 or sim3 holds for the map too. Otherwise the log's scale decides.</summary>
    private bool FitsScale(MapScale scale) =>
        alignment switch
        {
            AlignmentMode.Sim3 => true,
            AlignmentMode.Se3 => false,
            _ => scale == MapScale.Unknown,
        };

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(MapMetrics? Map);
}
