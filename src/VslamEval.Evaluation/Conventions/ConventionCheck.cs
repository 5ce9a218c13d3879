using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Statistics;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;
using static System.FormattableString;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// Notices poses in another convention than ours. It undoes each usual mistake in turn, and warns only where that
/// leaves a small part of the error. It changes no metric: those stay the errors of the poses as given.
/// </summary>
internal static class ConventionCheck
{
    private const int MinPoses = 8;

    /// <summary>A longer trajectory is thinned to this, since it is aligned some dozens of times.</summary>
    private const int MaxPoses = 400;

    /// <summary>A lower <see cref="ConventionFit.Cost"/> is rounding, and needs no explanation.</summary>
    private const double SuspiciousCost = 1e-3;

    /// <summary>A correction explains an error if it divides that by more than this.</summary>
    private const double RequiredGain = 3;

    // One cost is nearly as good as another up to this factor. The margin is for costs that are both about 0.
    private const double NearlyAsGoodFactor = 2;
    private const double NearlyAsGoodMargin = 1e-6;

    // The least rotation of an extrinsic that is reported. On a thin path it is larger, since there a loose roll of the
    // alignment looks like a small mounting angle.
    private const double MinMountingDegrees = 10;
    private const double MinMountingDegreesOnThinPath = 45;

    // A lever arm is reported if it is longer than this, and the ATE that it explains is above this. Both in metres.
    private const double MinLeverArm = 0.02;
    private const double MinAteForLeverArm = 0.002;

    private const int ExtrinsicDecimals = 4;

    /// <summary>Returns a warning that names the likeliest mistake and the option that undoes it, or null.</summary>
    /// <param name="pairs">The poses of one map, before alignment.</param>
    /// <param name="estimateWFirst">The order in which the estimate's quaternions were read, where it is known.</param>
    /// <param name="truthWFirst">The same for the truth.</param>
    /// <param name="doubtTruth">Whether the truth is a user's file too, and so may be the one at fault.</param>
    public static Warning? Run(
        IReadOnlyList<PosePair> pairs,
        bool? estimateWFirst = null,
        bool? truthWFirst = null,
        bool doubtTruth = false
    )
    {
        if (pairs.Count < MinPoses)
        {
            return null;
        }

        var sample = Subsample.Evenly(pairs, MaxPoses);
        var asGiven = ConventionFit.Of(sample);
        var trials = TrialsOfEstimate(sample, estimateWFirst);
        if (doubtTruth)
        {
            trials = trials.Concat(TrialsOfTruth(sample, truthWFirst));
        }

        var likeliest = LikeliestOfEachFile(trials);
        var extrinsic = ExtrinsicFit.Find(sample, asGiven.Alignment.TruthFromEstimate);
        var mounting = new PoseCorrection { CameraFromBody = extrinsic };
        var mounted = ConventionFit.WithEstimateCorrected(sample, mounting);

        if (IsPlainMistake(likeliest[0].Fit, asGiven, mounted))
        {
            return MistakeWarning(likeliest, asGiven);
        }

        if (IsRotatedMount(extrinsic, asGiven, mounted) || IsLeverArm(extrinsic, asGiven, mounted))
        {
            return BodyFrameWarning(mounting, asGiven, mounted, doubtTruth);
        }

        return null;
    }

    private static IEnumerable<Trial> TrialsOfEstimate(PosePair[] pairs, bool? readWFirst)
    {
        var mistakes = ConventionMistake.OfOrderAndDirection(readWFirst).Concat(ConventionMistake.OfHandedness());
        foreach (var mistake in mistakes)
        {
            yield return new Trial(
                mistake,
                IsOfTruth: false,
                ConventionFit.WithEstimateCorrected(pairs, mistake.Correction)
            );
        }
    }

    private static IEnumerable<Trial> TrialsOfTruth(PosePair[] pairs, bool? readWFirst)
    {
        foreach (var mistake in ConventionMistake.OfOrderAndDirection(readWFirst))
        {
            yield return new Trial(
                mistake,
                IsOfTruth: true,
                ConventionFit.WithTruthCorrected(pairs, mistake.Correction)
            );
        }
    }

    /// <summary>
    /// The best trial, and beside it that of the same mistake in the other file if it does nearly as well. Inverting
    /// either file mends a pair that shares its world frame, and the two repairs give different errors, so the user
    /// must hear of both. The estimate's trial comes first.
    /// </summary>
    private static List<Trial> LikeliestOfEachFile(IEnumerable<Trial> trials)
    {
        var ranked = trials.OrderBy(trial => trial.Fit.Cost).ToList();
        var best = ranked[0];
        return ranked
            .Where(trial => trial.Mistake.Code == best.Mistake.Code && trial.Fit.Cost <= NearlyAsGoodAs(best.Fit))
            .DistinctBy(trial => trial.IsOfTruth)
            .OrderBy(trial => trial.IsOfTruth)
            .ToList();
    }

    /// <summary>The highest cost that counts as nearly as good as this fit's.</summary>
    private static double NearlyAsGoodAs(ConventionFit fit) => NearlyAsGoodFactor * fit.Cost + NearlyAsGoodMargin;

    /// <summary>An extrinsic has six free numbers, so a plain mistake that does nearly as well is likelier.</summary>
    private static bool IsPlainMistake(ConventionFit corrected, ConventionFit asGiven, ConventionFit mounted) =>
        asGiven.Cost > SuspiciousCost
        && corrected.Cost < asGiven.Cost / RequiredGain
        && corrected.Cost < NearlyAsGoodAs(mounted);

    private static bool IsRotatedMount(Pose extrinsic, ConventionFit asGiven, ConventionFit mounted)
    {
        var isGeneralPath = asGiven.Alignment.Shape == PathShape.General;
        var minAngle = double.DegreesToRadians(isGeneralPath ? MinMountingDegrees : MinMountingDegreesOnThinPath);
        return extrinsic.Rotation.Angle > minAngle && mounted.Cost < asGiven.Cost / RequiredGain;
    }

    /// <summary>
    /// A lever arm leaves the orientations alone, so it has to explain only the error of the positions.
    /// </summary>
    private static bool IsLeverArm(Pose extrinsic, ConventionFit asGiven, ConventionFit mounted)
    {
        var isLargeEnough = extrinsic.Translation.Length > MinLeverArm && asGiven.Ate > MinAteForLeverArm;
        return isLargeEnough && mounted.Ate < asGiven.Ate / RequiredGain && mounted.Cost < asGiven.Cost;
    }

    private static Warning MistakeWarning(List<Trial> likeliest, ConventionFit asGiven)
    {
        var best = likeliest[0];
        var message =
            $"The {best.FileName} seems to have {best.Mistake.Description}: with {best.Options} "
            + DescribeGain(asGiven, best.Fit);
        if (likeliest is [_, var other])
        {
            message +=
                $" They fall as far with {other.Options}: the data cannot tell which file is at fault, so check both.";
        }

        return new Warning(best.Mistake.Code, message);
    }

    private static Warning BodyFrameWarning(
        PoseCorrection mounting,
        ConventionFit asGiven,
        ConventionFit mounted,
        bool doubtTruth
    )
    {
        var options = mounting.ToOptions(digits: ExtrinsicDecimals);
        var orOfTruth = doubtTruth ? ", or --truth-extrinsic if the truth is the body's" : "";
        return new Warning(
            "body-frame",
            $"The two seem to follow different frames of one rigid body: with {options} "
                + DescribeGain(asGiven, mounted)
                + $" That extrinsic is fitted; give the calibrated one{orOfTruth}."
        );
    }

    private static string DescribeGain(ConventionFit asGiven, ConventionFit corrected) =>
        Invariant($"the errors after sim3 fall from {asGiven.Ate:G3} m and {asGiven.AngleDegrees:G3} degrees ")
        + Invariant($"to {corrected.Ate:G3} m and {corrected.AngleDegrees:G3}. ")
        + "The figures here are of the poses as given.";

    /// <summary>The fit that results from undoing one mistake in one of the two files.</summary>
    private sealed record Trial(ConventionMistake Mistake, bool IsOfTruth, ConventionFit Fit)
    {
        public string FileName => IsOfTruth ? "truth" : "estimate";

        /// <summary>The options by which a user would undo the mistake.</summary>
        public string Options => Mistake.Correction.ToOptions(prefix: IsOfTruth ? "--truth-" : "--");
    }
}
