using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Conventions;
using VslamEval.Evaluation.Statistics;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Finds the poses that a system wrote before it had started, usually the identity for every frame.</summary>
/// <remarks>
/// A camera at rest gives the same rows, so only the truth can tell. If the true camera moves while the first pose is
/// repeated, the repeats are placeholders. The last of them is the origin of the map, unless the step from it does not
/// fit the true step either. Motions are compared by their lengths and angles, which needs no alignment, and holds in
/// most other conventions too.
/// </remarks>
internal static class LateStart
{
    /// <summary>The system's usual error is that of up to this many steps after its start.</summary>
    private const int MaxUsualSteps = 20;

    /// <summary>With fewer steps after the start, the usual error is not known.</summary>
    private const int MinUsualSteps = 3;

    private const int MaxPosesForScale = 100;

    /// <summary>An estimate follows the truth if its ATE is below this share of the path's size.</summary>
    private const double MaxCostOfTracking = 0.3;

    // A motion is no noise if it is this many times the usual error of a step, and a step does not fit if its error is.
    private const double MotionPerUsualError = 3;
    private const double MisfitPerUsualError = 10;

    // A step that does not fit also misses by this many times the true step. Every system starts at one identity, so a
    // single one needs more evidence than the last of a run.
    private const double MisfitPerStepAfterRun = 0.5;
    private const double MisfitPerStepAfterOne = 2;

    /// <summary>A true camera that moves less than this is at rest, but for the truth's jitter.</summary>
    private static readonly Motion LeastMotion = new(Distance: 0.005, Angle: double.DegreesToRadians(1));

    private static readonly Motion LeastMisfit = new(Distance: 0.02, Angle: double.DegreesToRadians(5));

    /// <summary>How many of the first poses are placeholders.</summary>
    /// <param name="map">The samples of the system's first map, each with an estimate.</param>
    /// <param name="hasOrientations">Whether angles count too.</param>
    public static int CountPlaceholders(IReadOnlyList<TrajectorySample> map, bool hasOrientations)
    {
        var first = map[0].Pair.Estimate;
        var runLength = 1;
        while (runLength < map.Count && map[runLength].Estimate == first)
        {
            runLength++;
        }

        var usualSteps = Math.Min(MaxUsualSteps, map.Count - runLength - 1);
        var isOrdinaryStart = runLength == 1 && !ResetDetection.IsIdentity(first);
        if (isOrdinaryStart || usualSteps < MinUsualSteps)
        {
            return 0;
        }

        // Among poses that do not follow the truth anyway, as frame-to-frame ones do not, no single one stands out.
        var rest = Subsample.Evenly(
            new ListView<PosePair>(map.Count - runLength, i => map[runLength + i].Pair),
            MaxPosesForScale
        );
        if (runLength == 1 && ConventionFit.Cost(rest, hasOrientations: false) > MaxCostOfTracking)
        {
            return 0;
        }

        var scale = ScaleOf(rest);
        var usualErrors = Enumerable.Range(runLength, usualSteps).Select(from => StepError(map, from, scale));
        var usualError = Motion.RootMeanSquare(usualErrors);

        var last = runLength - 1;
        var offsets = Enumerable.Range(0, last).Select(i => Motion.Between(map[i].Truth, map[last].Truth));
        var leastOffset = Motion.Max(LeastMotion, usualError.Times(MotionPerUsualError));
        var hasMoved = last > 0 && Motion.RootMeanSquare(offsets).Exceeds(leastOffset, hasOrientations);

        var trueStep = Motion.Between(map[last].Truth, map[runLength].Truth);
        var shareOfStep = trueStep.Times(hasMoved ? MisfitPerStepAfterRun : MisfitPerStepAfterOne);
        var leastMisfit = Motion.Max(Motion.Max(LeastMisfit, shareOfStep), usualError.Times(MisfitPerUsualError));
        if (StepError(map, last, scale).Exceeds(leastMisfit, hasOrientations))
        {
            return runLength;
        }

        return hasMoved ? last : 0;
    }

    /// <summary>
    /// How many identities the truth starts with, if it then jumps to where the camera is. Without such a jump the
    /// camera may be at rest, and the motion the estimate's own error.
    /// </summary>
    /// <param name="map">Samples that each have an estimate.</param>
    /// <param name="hasOrientations">Whether angles count too.</param>
    public static int CountPlaceholdersOfTruth(IReadOnlyList<TrajectorySample> map, bool hasOrientations)
    {
        if (map.Count == 0 || !ResetDetection.IsIdentity(map[0].Truth))
        {
            return 0;
        }

        static TrajectorySample Swapped(TrajectorySample sample) =>
            sample with
            {
                Truth = sample.Pair.Estimate,
                Estimate = sample.Truth,
            };

        var count = CountPlaceholders(new ListView<TrajectorySample>(map.Count, i => Swapped(map[i])), hasOrientations);
        var endsInJump = map[count].Truth != map[0].Truth;
        return endsInJump ? count : 0;
    }

    /// <summary>The size of the true path over that of the estimated one.</summary>
    private static double ScaleOf(PosePair[] pairs)
    {
        var fit = PointFit.OfPositions(pairs);
        var estimatedSize = Math.Sqrt(fit.EstimatedCovariance.Trace);
        return estimatedSize > 0 ? fit.TrueSize / estimatedSize : 1;
    }

    private static Motion StepError(IReadOnlyList<TrajectorySample> map, int from, double scale)
    {
        var start = map[from].Pair;
        var end = map[from + 1].Pair;
        var truth = Motion.Between(start.Truth, end.Truth);
        var estimate = Motion.Between(start.Estimate, end.Estimate);
        return new Motion(Math.Abs(scale * estimate.Distance - truth.Distance), Math.Abs(estimate.Angle - truth.Angle));
    }

    /// <summary>The size of a motion, in metres and radians.</summary>
    private sealed record Motion(double Distance, double Angle)
    {
        public static Motion Between(Pose from, Pose to)
        {
            var step = from.Inverse() * to;
            return new Motion(step.Translation.Length, step.Rotation.Angle);
        }

        public static Motion Max(Motion a, Motion b) =>
            new(Math.Max(a.Distance, b.Distance), Math.Max(a.Angle, b.Angle));

        public static Motion RootMeanSquare(IEnumerable<Motion> motions)
        {
            var count = 0;
            var squaredDistances = 0.0;
            var squaredAngles = 0.0;
            foreach (var (distance, angle) in motions)
            {
                count++;
                squaredDistances += distance * distance;
                squaredAngles += angle * angle;
            }

            return new Motion(Math.Sqrt(squaredDistances / count), Math.Sqrt(squaredAngles / count));
        }

        public Motion Times(double factor) => new(factor * Distance, factor * Angle);

        public bool Exceeds(Motion limit, bool hasOrientations) =>
            Distance > limit.Distance || (hasOrientations && Angle > limit.Angle);
    }
}
