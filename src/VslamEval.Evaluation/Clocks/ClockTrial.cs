using VslamEval.Evaluation.Alignment;
using static System.FormattableString;

namespace VslamEval.Evaluation.Clocks;

/// <summary>The errors of the same estimated poses under two associations.</summary>
/// <remarks>
/// On a long path, drift may hide a wrong clock in the absolute errors, and only the relative ones show it. With noisy
/// poses it is the other way round. So a correction explains the error if one of them falls far, and none rises.
/// </remarks>
internal sealed record ClockTrial(ClockErrors Before, ClockErrors After, bool HasOrientations, int PoseCount)
{
    public const int MinPoses = 8;

    private const int MaxStretches = 300;

    /// <summary>An error is explained if the correction divides it by more than this.</summary>
    private const double UsualGain = 2;

    /// <summary>An error that is divided by no more than this has not fallen.</summary>
    private const double NoticeableGain = 1.1;

    // On a long path, one number cannot absorb as much drift by chance, and less is enough.
    private const int PosesOfLongPath = 1000;
    private const double GainOnLongPath = 1.6;

    // An error has not risen up to these factors. The drift in an absolute error may by chance suit the wrong clock.
    private const double ToleratedRelativeRise = 1.1;
    private const double ToleratedAbsoluteRise = 1.3;

    /// <summary>A lower error, in radians or as a share of the path's size, is rounding.</summary>
    private const double NegligibleError = 2e-5;

    /// <summary>An estimate follows the truth if its ATE is less than this share of the path's size.</summary>
    private const double MaxFollowingError = 0.25;

    /// <summary>It also does if its ATE is less than this many metres, as for a camera that only turns.</summary>
    private const double SmallAte = 0.01;

    public bool Explains => Gain > RequiredGain && !HasAnyRisen;

    /// <summary>Whether the errors fall at all, though perhaps too little to prove a fault on their own.</summary>
    public bool Improves => Gain > NoticeableGain && !HasAnyRisen;

    /// <summary>The most by which any error is divided.</summary>
    public double Gain => Math.Max(AbsoluteGains.Max(), RelativeGains.Max());

    private double RequiredGain => PoseCount >= PosesOfLongPath ? GainOnLongPath : UsualGain;

    private bool HasAnyRisen =>
        AbsoluteGains.Min() < 1 / ToleratedAbsoluteRise || RelativeGains.Min() < 1 / ToleratedRelativeRise;

    private double[] AbsoluteGains => [GainOf(errors => errors.AtePerSize), GainOf(errors => errors.Angle)];

    private double[] RelativeGains =>
        [GainOf(errors => errors.StepDistancePerSize), GainOf(errors => errors.StepAngle)];

    /// <summary>Compares two associations of one estimate. Null if too few poses have a truth under both.</summary>
    public static ClockTrial? Run(Association before, Association after)
    {
        var stretchesBefore = new List<(PosePair, PosePair)>();
        var stretchesAfter = new List<(PosePair, PosePair)>();
        var steps = before.Estimate.ShortSteps;
        foreach (var from in before.Estimate.Sample(MaxStretches, stepsAfter: steps))
        {
            if (StretchOf(before, from, steps) is { } oldEnds && StretchOf(after, from, steps) is { } newEnds)
            {
                stretchesBefore.Add(oldEnds);
                stretchesAfter.Add(newEnds);
            }
        }

        if (stretchesBefore.Count < MinPoses)
        {
            return null;
        }

        return new ClockTrial(
            ClockErrors.Of(stretchesBefore, before.HasOrientations),
            ClockErrors.Of(stretchesAfter, before.HasOrientations),
            before.HasOrientations,
            before.Estimate.Count
        );
    }

    public static bool IsExplained(Association before, Association after) => Run(before, after) is { Explains: true };

    /// <summary>The errors under one association. Null if too few poses have a truth.</summary>
    public static ClockErrors? ErrorsOf(Association association) => Run(association, association)?.After;

    /// <summary>Whether the estimate has about the truth's shape. Null if too few poses have a truth.</summary>
    public static bool? Follows(Association association) =>
        ErrorsOf(association) is { } errors
            ? errors.Ate < Math.Max(SmallAte, MaxFollowingError * errors.PathSize)
            : null;

    /// <summary>Says how far the errors fall: the absolute ones, unless only the relative ones show it.</summary>
    public string DescribeGain()
    {
        if (AbsoluteGains.Max() > RequiredGain || AbsoluteGains.Max() >= RelativeGains.Max())
        {
            return $"the errors after sim3 fall from {Describe(Before.Ate, Before.Angle)} "
                + $"to {Describe(After.Ate, After.Angle)}";
        }

        return $"the relative errors over a few poses fall from {Describe(Before.StepDistance, Before.StepAngle)} "
            + $"to {Describe(After.StepDistance, After.StepAngle)}";
    }

    private static (PosePair, PosePair)? StretchOf(Association association, int from, int steps)
    {
        if (association.TruthOf(from) is not { } trueFrom || association.TruthOf(from + steps) is not { } trueTo)
        {
            return null;
        }

        var estimate = association.Estimate;
        return (new PosePair(trueFrom, estimate.PoseAt(from)), new PosePair(trueTo, estimate.PoseAt(from + steps)));
    }

    private double GainOf(Func<ClockErrors, double> error) =>
        (error(Before) + NegligibleError) / (error(After) + NegligibleError);

    private string Describe(double metres, double radians) =>
        HasOrientations
            ? Invariant($"{metres:G3} m and {double.RadiansToDegrees(radians):G3} degrees")
            : Invariant($"{metres:G3} m");
}
