using VslamEval.Numerics.Bundles;

namespace VslamEval.Slam.Keyframes;

/// <summary>
/// The bundle adjustment back end. It adjusts a map's latest keyframes while tracking, and all of the map at the end.
/// </summary>
/// <param name="map">The map that it adjusts.</param>
/// <param name="window">How many of the latest keyframes are moved while tracking.</param>
/// <param name="revisits">Whether the front end should look for points that are no longer tracked.</param>
internal sealed class BundleAdjustmentBackEnd(KeyframeMap map, int window, bool revisits) : IBackEnd
{
    /// <summary>The scale of the Huber loss, in standard deviations of the noise.</summary>
    private const double HuberScale = 2;

    /// <summary>A frame with fewer observations left keeps its pose relative to its keyframe.</summary>
    private const int MinObservationsToPlaceAgain = 2 * PoseFit.MinObservations;

    private static readonly BundleOptions WhileTracking = new() { Tolerance = 1e-3, Threads = 1 };

    public bool RemembersPoints => revisits;

    public double[]? PoseCovariance => null;

    /// <summary>Structure-only and then full adjustment, as in table 1 of Strasdat, Montiel and Davison.</summary>
    public List<MapPoint> Update()
    {
        var huberLoss = new Loss(LossKind.Huber, HuberScale * map.Noise);
        var pointsInView = ProblemOf(map.Latest.Observations.Keys, point => point.WorkingKeyframes);
        pointsInView.SolveStructureOnly(WhileTracking with { Loss = huberLoss, MaxIterations = 3 });

        // The map's first keyframe is never moved. Older keyframes that see the window's points take part, but fixed.
        var firstFree = Math.Max(1, map.Keyframes.Count - window);
        var freeKeyframes = map.Keyframes[firstFree..];
        List<MapPoint> points = [.. freeKeyframes.SelectMany(keyframe => keyframe.Observations.Keys).Distinct()];
        var windowOptions = WhileTracking with { Loss = map.CauchyLoss, MaxIterations = 5 };
        var windowProblem = ProblemOf(points, point => point.WorkingKeyframes);
        windowProblem.Solve(isFrameFree: keyframe => keyframe.KeyframeNumber >= firstFree, windowOptions);

        map.RemoveOutliers(points, point => point.WorkingKeyframes);
        return points;
    }

    /// <summary>
    /// Adjusts all keyframes and points, with and then without their outliers. The other frames are placed on the
    /// result one by one as they are enumerated, so that the caller can stop between them.
    /// </summary>
    public IEnumerable<MapFrame> Finish(CancellationToken cancellation)
    {
        AdjustWholeMap(cancellation);
        map.RemoveOutliers([.. map.Points], point => point.Keyframes);
        AdjustWholeMap(cancellation);
        return map.Keyframes.Concat(map.IntermediateFrames.Select(PlaceAgain));
    }

    private void AdjustWholeMap(CancellationToken cancellation)
    {
        var options = new BundleOptions
        {
            Loss = map.CauchyLoss,
            MaxIterations = 15,
            Tolerance = 1e-5,
            Continue = (_, _) => !cancellation.IsCancellationRequested,
        };
        var problem = ProblemOf(map.Points, point => point.Keyframes);
        problem.Solve(isFrameFree: keyframe => keyframe.KeyframeNumber > 0, options);
    }

    /// <summary>Makes a new frame with the pose that the adjusted points give it. The map stays as it is.</summary>
    private MapFrame PlaceAgain(IntermediateFrame stored)
    {
        var frame = new MapFrame(stored.Index, stored.Keyframe.WorldFromCamera * stored.KeyframeFromCamera);
        foreach (var (point, observation) in stored.Observations)
        {
            if (point.HasDepth && point.IsInMap)
            {
                frame.Observations.Add(point, observation);
            }
        }

        if (frame.Observations.Count >= MinObservationsToPlaceAgain)
        {
            PoseFit.Coarse(map, frame);
            PoseFit.Fine(map, frame);
        }

        return frame;
    }

    /// <summary>A point that only one keyframe has seen ties nothing together, and is left out.</summary>
    private MapProblem ProblemOf(IEnumerable<MapPoint> points, Func<MapPoint, IEnumerable<MapFrame>> keyframesOf)
    {
        var problem = new MapProblem(map);
        foreach (var point in points.Where(point => point.Keyframes.Count > 1))
        {
            problem.AddPoint(point, isFree: true, keyframesOf(point));
        }

        return problem;
    }
}
