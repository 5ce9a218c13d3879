using VslamEval.Numerics.Bundles;
using VslamEval.Slam.Estimation;

namespace VslamEval.Slam.Keyframes;

/// <summary>
/// Motion-only bundle adjustment of one frame, which is equation 6 of Strasdat, Montiel and Davison with a robust loss.
/// Both stages move the frame, and drop those of its observations that do not fit.
/// </summary>
internal static class PoseFit
{
    /// <summary>The fewest observations that make a pose credible: twice the three that determine it.</summary>
    public const int MinObservations = 6;

    /// <summary>With this many points that have a depth, the coarse fit does without the others.</summary>
    private const int EnoughPointsWithDepth = 3 * MinObservations;

    /// <summary>The reprojection error, in pixels, from which the coarse fit drops an observation.</summary>
    private const double CoarseGate = 3;

    /// <summary>The median length of a normal error in two dimensions, in standard deviations.</summary>
    private const double MedianErrorLength = 1.18;

    // The estimate of the noise is held within these bounds, in pixels.
    private const double MinNoise = 0.1;
    private const double MaxNoise = 1;

    /// <summary>
    /// Fits the pose from a poor start and among mismatches. A convex loss gets near, and one that gives up on outliers
    /// finishes.
    /// </summary>
    public static void Coarse(KeyframeMap map, MapFrame frame)
    {
        var hasEnoughDepths = frame.Observations.Keys.Count(point => point.HasDepth) >= EnoughPointsWithDepth;
        var problem = new MapProblem(map);
        foreach (var point in frame.Observations.Keys)
        {
            if (point.HasDepth || !hasEnoughDepths)
            {
                problem.AddPoint(point, isFree: false, [frame]);
            }
        }

        problem.Solve(isFrameFree: _ => true, Options(new Loss(LossKind.Huber, CoarseGate), maxIterations: 6));
        problem.Solve(isFrameFree: _ => true, Options(new Loss(LossKind.Cauchy, CoarseGate / 2), maxIterations: 8));

        // A point without a depth may be far off only because its guess is.
        DropOutliers(map, frame, gateOf: point => point.HasDepth ? CoarseGate : double.MaxValue);
    }

    /// <summary>
    /// Refines a pose that is nearly right. Points that have no depth yet are adjusted too, so that their guess does
    /// not pull on the pose. Returns the standard deviation of the noise that the frame shows, in pixels.
    /// </summary>
    public static double Fine(KeyframeMap map, MapFrame frame)
    {
        var problem = new MapProblem(map);
        foreach (var point in frame.Observations.Keys)
        {
            if (point.HasDepth)
            {
                problem.AddPoint(point, isFree: false, [frame]);
            }
            else
            {
                problem.AddPoint(point, isFree: true, point.WorkingKeyframes.Append(frame));
            }
        }

        if (frame.Observations.Keys.Any(point => !point.HasDepth))
        {
            problem.SolveStructureOnly(Options(new Loss(LossKind.Squared), maxIterations: 2));
        }

        problem.Solve(isFrameFree: other => other == frame, Options(map.CauchyLoss, maxIterations: 5));

        var noise = EstimateNoise(map.Camera, frame);
        var gate = Math.Max(map.Gate, KeyframeMap.GateInStandardDeviations * noise);
        DropOutliers(map, frame, gateOf: _ => gate);
        return noise;
    }

    private static BundleOptions Options(Loss loss, int maxIterations) =>
        new()
        {
            Loss = loss,
            MaxIterations = maxIterations,
            Tolerance = 1e-3,
            Threads = 1,
        };

    /// <summary>The estimate comes from the median error, on which outliers have little effect.</summary>
    private static double EstimateNoise(Camera camera, MapFrame frame)
    {
        var errors = new List<double>(frame.Observations.Count);
        foreach (var (point, observation) in frame.Observations)
        {
            errors.Add(point.ErrorOf(camera, frame.WorldFromCamera, observation).Left);
        }

        return Math.Clamp(UpperMedian.Of(errors) / MedianErrorLength, MinNoise, MaxNoise);
    }

    /// <summary>An observation that is off in the right image alone stays, as a monocular one.</summary>
    private static void DropOutliers(KeyframeMap map, MapFrame frame, Func<MapPoint, double> gateOf)
    {
        foreach (var (point, observation) in frame.Observations.ToList())
        {
            var error = point.ErrorOf(map.Camera, frame.WorldFromCamera, observation);
            var fitsLeft = error.Left < gateOf(point);
            var fitsRight = error.Right < gateOf(point);
            if (!fitsLeft)
            {
                frame.Observations.Remove(point);
            }
            else if (!fitsRight)
            {
                frame.Observations[point] = observation with { URight = double.NaN };
            }
        }
    }
}
