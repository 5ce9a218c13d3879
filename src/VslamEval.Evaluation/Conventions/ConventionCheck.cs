using VslamEval.Evaluation.Alignment;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;
using static System.FormattableString;

namespace VslamEval.Evaluation.Conventions;

/// <summary>
/// Notices poses in another convention than ours, and names the simplest options that explain the error. It changes no
/// metric: those stay the errors of the poses as given.
/// </summary>
internal static class ConventionCheck
{
    private const int MinPoses = 8;

    // One cost is nearly as good as another up to this factor. The margin is for costs that are both about 0.
    private const double NearlyAsGoodFactor = 2;
    private const double NearlyAsGoodMargin = 1e-6;

    /// <summary>The clocks are at fault if a shift in time gains this share of what the convention gains.</summary>
    private const double MaxShareOfTimeShift = 0.8;

    /// <summary>The likeliest mistakes, or null if none explains the error.</summary>
    public static ConventionFinding? Run(PoseSample sample)
    {
        if (sample.Pairs.Length < MinPoses)
        {
            return null;
        }

        var search = new ConventionSearch(sample);
        var likeliest = Likeliest(search.Run());
        if (likeliest.Count == 0)
        {
            return null;
        }

        var best = likeliest[0];
        if (IsRivalledByTimeShift(sample, search.AsGiven, best))
        {
            return null;
        }

        var reading = best.WholeReading;
        var message =
            $"{DescribeCause(best)}: {reading.DescribeChange(sample.Origins)} {DescribeGain(sample, reading)}";
        if (likeliest is [_, var rival])
        {
            var options = rival.WholeReading.DescribeChange(sample.Origins);
            message += $" They fall as far {options}: the data cannot tell which is right, so check both files.";
        }

        if (best.Mount is { } mount)
        {
            message += " That extrinsic is fitted; give the calibrated one.";
            message += DescribeTruthAsBody(sample, best.Reading, mount);
        }

        var code = best.Mistakes is [var first, ..] ? first.Code : "body-frame";
        return new ConventionFinding(new Warning(code, message), best);
    }

    /// <summary>No shift in time makes a path look like its own steps.</summary>
    private static bool IsRivalledByTimeShift(PoseSample sample, Explanation asGiven, Explanation best) =>
        !best.Mistakes.Any(mistake => mistake.Code == ConventionMistake.RelativeCode)
        && asGiven.Cost - TimeShiftFit.LeastCost(sample) > MaxShareOfTimeShift * (asGiven.Cost - best.Cost);

    /// <summary>
    /// The simplest of the explanations that do nearly as well as the best, and beside it the same in the other file if
    /// that does too. Inverting either file mends a pair that shares its world frame, and the two repairs give
    /// different errors, so the user must hear of both. The estimate's comes first.
    /// </summary>
    private static List<Explanation> Likeliest(List<Explanation> explanations)
    {
        if (explanations.Count == 0)
        {
            return [];
        }

        var leastCost = explanations.Min(explanation => explanation.Cost);
        var good = explanations.FindAll(explanation => explanation.Cost <= NearlyAsGoodAs(leastCost));
        var leastComplexity = good.Min(explanation => explanation.Complexity);
        var best = good.Where(other => other.Complexity == leastComplexity).MinBy(other => other.Cost)!;

        // In a shared world, an extrinsic is the same as both files inverted, which is the next simplest.
        var maxComplexity = best.Mistakes.Length == 0 ? Math.Ceiling(best.Complexity) : best.Complexity;
        var rivals = explanations.Where(other =>
            other.Complexity <= maxComplexity
            && other.OfTruth.Length != best.OfTruth.Length
            && other.Cost <= NearlyAsGoodAs(best.Cost)
        );
        if (rivals.MinBy(other => other.Cost) is not { } rival)
        {
            return [best];
        }

        return rival.OfTruth.Length < best.OfTruth.Length ? [rival, best] : [best, rival];
    }

    private static double NearlyAsGoodAs(double cost) => NearlyAsGoodFactor * cost + NearlyAsGoodMargin;

    private static string DescribeCause(Explanation explanation)
    {
        static string Listed(ConventionMistake[] mistakes) =>
            string.Join(" and ", mistakes.Select(mistake => mistake.Description));

        var causes = new List<string>();
        if (explanation.OfEstimate.Length > 0)
        {
            causes.Add($"estimate seems to have {Listed(explanation.OfEstimate)}");
        }

        if (explanation.OfTruth.Length > 0)
        {
            causes.Add($"truth seems to have {Listed(explanation.OfTruth)}");
        }

        if (explanation.Mount is not null)
        {
            causes.Add("two seem to follow different frames of one rigid body");
        }

        return $"The {string.Join(", and the ", causes)}";
    }

    private static string DescribeGain(PoseSample sample, Reading reading)
    {
        var before = FittedErrors.Of(sample.Pairs, AlignmentMode.Sim3);
        var after = FittedErrors.Of(sample.Read(reading), AlignmentMode.Sim3);
        string Describe(FittedErrors errors) =>
            sample.Origins.HaveOrientations
                ? Invariant($"{errors.Ate:G3} m and {errors.Degrees:G3} degrees")
                : Invariant($"{errors.Ate:G3} m");

        // Chaining enlarges a truth of steps, and the ATE may grow with it.
        var change = reading.Truth.Relative && after.Ate > before.Ate ? "go" : "fall";
        return $"the errors after sim3 {change} from {Describe(before)} to {Describe(after)}{sample.Remark}. "
            + "The figures here are of the poses as given.";
    }

    /// <summary>No data can tell which of the two is the body's.</summary>
    private static string DescribeTruthAsBody(PoseSample sample, Reading reading, Mount mount)
    {
        if (sample.Origins.Truth.IsCertain)
        {
            return "";
        }

        return $" If the truth is the body's, they fall {mount.AddToTruth(reading).DescribeChange(sample.Origins)}.";
    }
}

/// <summary>What <see cref="ConventionCheck"/> has found.</summary>
/// <param name="Warning">What the user is told.</param>
/// <param name="Explanation">The mistakes.</param>
internal sealed record ConventionFinding(Warning Warning, Explanation Explanation);
