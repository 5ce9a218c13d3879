namespace VslamEval.Evaluation.Trajectories.Tracking;

/// <summary>Finds the time that a result of keyframes spans.</summary>
/// <remarks>
/// Such a result does not say whether the system tracked between two keyframes, so that is inferred. It did if the
/// pause is a usual one for this result. It also did, however long the pause, if the true camera moved and turned no
/// further than it usually does between keyframes, since no system needs a keyframe then. The times before the first
/// keyframe and after the last are pauses like the others, but a system that has not started is never at rest.
/// </remarks>
internal static class KeyframeSpans
{
    /// <summary>Poses are sparser than the truth if their median step is more than this many of the truth's.</summary>
    private const double SparseSteps = 1.5;

    /// <summary>No camera is taken to need more seconds than this for a frame.</summary>
    private const double LongestFramePeriod = 0.15;

    /// <summary>Steps are irregular if their upper quartile is more than this many times their lower one.</summary>
    private const double IrregularRatio = 1.5;

    /// <summary>A pause up to this share of the run, and up to a second, is usual for any result.</summary>
    private const double AlwaysUsualShare = 0.05;

    // A pause beyond these seconds, or beyond this share of the run, is usual for no result.
    private const double NeverUsualSeconds = 5;
    private const double NeverUsualShare = 0.25;

    /// <summary>
    /// Whether most frames have no pose by design. A truth that is faster than the camera does not show the frames, so
    /// there the poses must also be too slow or too irregular for a camera.
    /// </summary>
    public static bool AreKeyframes(TrackedRun run)
    {
        var steps = Quartiles.OfSteps(run.PoseSeconds);
        if (steps.Median <= SparseSteps * Quartiles.OfSteps(run.TrueSeconds).Median)
        {
            return false;
        }

        var isTooSlow = steps.Median > LongestFramePeriod * run.Second;
        var isIrregular = steps.Upper > IrregularRatio * steps.Lower;
        return run.MomentsAreFrames || isTooSlow || isIrregular;
    }

    /// <summary>Marks the moments of the truth that lie in a pause through which the system tracked.</summary>
    public static void MarkTracked(TrackedRun run, bool[] isTracked)
    {
        var longestUsual = LongestUsualPause(run);
        var pauses = PausesOf(run);
        var usualPauses = pauses[1..^1].FindAll(pause => pause.Seconds <= longestUsual);
        var usualMotions = usualPauses.ConvertAll(pause => MotionIn(pause, run));
        var usualMetres = Quartiles.Of(usualMotions.Select(motion => motion.Metres)).LargestUsual;
        var usualRadians = Quartiles.Of(usualMotions.Select(motion => motion.Radians)).LargestUsual;

        bool NeedsNoKeyframe(Pause pause)
        {
            var motion = MotionIn(pause, run);
            return motion.Metres <= usualMetres && motion.Radians <= usualRadians;
        }

        foreach (var (index, pause) in pauses.Index())
        {
            var hasStarted = index > 0;
            if (pause.Seconds <= longestUsual || (hasStarted && NeedsNoKeyframe(pause)))
            {
                isTracked.AsSpan(pause.FirstMoment..pause.EndMoment).Fill(true);
            }
        }
    }

    private static double LongestUsualPause(TrackedRun run)
    {
        var alwaysUsual = Math.Min(Coverage.LongestPeriod * run.Second, AlwaysUsualShare * run.Duration);
        var neverUsual = Math.Min(NeverUsualSeconds * run.Second, NeverUsualShare * run.Duration);
        return Math.Clamp(Quartiles.OfSteps(run.PoseSeconds).LargestUsual, alwaysUsual, neverUsual);
    }

    /// <summary>The pause before each keyframe, and that after the last.</summary>
    private static List<Pause> PausesOf(TrackedRun run)
    {
        var moments = run.TrueSeconds;
        var pauses = new List<Pause>();
        var start = moments[0];
        var endMoment = 0;
        foreach (var keyframe in run.PoseSeconds)
        {
            var firstMoment = endMoment;
            while (endMoment < moments.Count && moments[endMoment] < keyframe)
            {
                endMoment++;
            }

            pauses.Add(new Pause(keyframe - start, firstMoment, endMoment));
            start = keyframe;
        }

        pauses.Add(new Pause(moments[^1] - start, endMoment, moments.Count));
        return pauses;
    }

    /// <summary>The furthest that the true camera moves and turns from where it was when a pause began.</summary>
    private static (double Metres, double Radians) MotionIn(Pause pause, TrackedRun run)
    {
        var metres = 0.0;
        var radians = 0.0;
        for (var moment = pause.FirstMoment + 1; moment < pause.EndMoment; moment++)
        {
            var motion = run.TruePoses[pause.FirstMoment].Inverse() * run.TruePoses[moment];
            metres = Math.Max(metres, motion.Translation.Length);
            radians = Math.Max(radians, motion.Rotation.Log().Length);
        }

        return (metres, radians);
    }

    /// <summary>A time without a keyframe, and the moments of the truth in it, of which the end is not one.</summary>
    private readonly record struct Pause(double Seconds, int FirstMoment, int EndMoment);
}
