using VslamEval.Evaluation.Alignment;
using VslamEval.Geometry;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Undoes the usual mistakes in turn, and lists those that leave a small part of the error.</summary>
internal sealed class ConventionSearch(PoseSample sample)
{
    /// <summary>A lower <see cref="ConventionFit.Cost"/> is rounding, and needs no explanation.</summary>
    private const double SuspiciousCost = 1e-3;

    /// <summary>Up to this cost, an error may be a system's own. Only single mistakes are tried on it.</summary>
    private const double OrdinaryCost = 0.15;

    /// <summary>
    /// A correction explains an error if it divides that by more than this. Each further mistake must add as much
    /// again, since some of the many combinations fit by chance.
    /// </summary>
    private const double RequiredGain = 3;

    // A mirror can undo the drift of a nearly straight path by chance, so a small cost must fall further.
    private const double SmallCost = 0.04;
    private const double RequiredGainOfSmallCost = 8;

    /// <summary>A correction of the orientations may raise the ATE by this factor at most.</summary>
    private const double MaxLossOfAte = 1.5;

    /// <summary>Two ATEs that differ by less than this many metres are the same.</summary>
    private const double AteResolution = 1e-6;

    /// <summary>Chaining takes every row, so it is tried only where the median row turns by less than this.</summary>
    private const double MaxDegreesPerStep = 60;

    /// <summary>An estimate misses the truth's shape if its ATE is more than this share of the path's size.</summary>
    private const double MinAtePerSizeOfMiss = 0.15;

    private readonly PoseOrigins _origins = sample.Origins;

    public Explanation AsGiven { get; } = Explanation.Try(sample, ofTruth: [], ofEstimate: []);

    private bool IsOrdinary => AsGiven.Cost <= OrdinaryCost;

    /// <summary>All that explain the error. Of those that are alike, the estimate's mistakes come first.</summary>
    public List<Explanation> Run()
    {
        var trials = AsGiven.Cost > SuspiciousCost ? TryMistakes() : [];
        var candidates = trials;
        if (_origins.HaveOrientations)
        {
            List<Explanation> unmounted = IsOrdinary ? [AsGiven] : [AsGiven, .. BestToMount(trials)];
            var mounted = unmounted.Select(trial => MountSearch.AddTo(trial, sample));
            candidates = [.. trials, .. mounted.OfType<Explanation>()];
        }

        return candidates.FindAll(ExplainsError);
    }

    private static bool Has(ConventionMistake[] mistakes, string code) =>
        Array.Exists(mistakes, mistake => mistake.Code == code);

    private static double AtePerSize(PosePair[] pairs) =>
        FittedErrors.Of(pairs, AlignmentMode.Sim3).Ate / PointFit.OfPositions(pairs).TrueSize;

    /// <summary>
    /// A truth of small steps looks like a camera at rest, and any estimate, shrunk to a point, fits that at a low
    /// cost. So there the ATE is judged as a share of the truth's size, however small that is.
    /// </summary>
    private bool IsTruthOfSmallSteps(Explanation trial)
    {
        if (!Has(trial.OfTruth, ConventionMistake.RelativeCode) || trial.Cost > Math.Max(AsGiven.Cost, OrdinaryCost))
        {
            return false;
        }

        var after = AtePerSize(sample.Read(trial.WholeReading));
        return after < MinAtePerSizeOfMiss && after < AtePerSize(sample.Pairs) / (RequiredGain * trial.Complexity);
    }

    private bool ExplainsError(Explanation trial)
    {
        // An extrinsic on its own has been judged already.
        if (trial.Mistakes.Length == 0 || IsTruthOfSmallSteps(trial))
        {
            return true;
        }

        var requiredGain = AsGiven.Cost < SmallCost ? RequiredGainOfSmallCost : RequiredGain * trial.Complexity;
        if (!(trial.Cost < AsGiven.Cost / requiredGain))
        {
            return false;
        }

        // Inverting both files swaps the alignment with the extrinsic, which can mend any constant rotation.
        var invertsBoth =
            Has(trial.OfTruth, ConventionMistake.InvertedCode) && Has(trial.OfEstimate, ConventionMistake.InvertedCode);
        var maxShareOfAte = invertsBoth ? 1 / RequiredGain : MaxLossOfAte;
        var before = FittedErrors.Of(sample.Pairs, AlignmentMode.Sim3).Ate;
        var after = FittedErrors.Of(sample.Read(trial.WholeReading), AlignmentMode.Sim3).Ate;
        return after <= maxShareOfAte * before + AteResolution;
    }

    private List<Explanation> TryMistakes()
    {
        var trials = new List<Explanation>();
        foreach (var mistakes in MistakesOf(sample.Estimate))
        {
            trials.Add(Explanation.Try(sample, ofTruth: [], mistakes));
        }

        foreach (var mistakes in MistakesOf(sample.Truth))
        {
            trials.Add(Explanation.Try(sample, mistakes, ofEstimate: []));
        }

        if (IsOrdinary)
        {
            return trials;
        }

        foreach (var ofTruth in ConventionMistake.OfOrderAndDirection(_origins.Truth).Skip(1))
        {
            foreach (var ofEstimate in ConventionMistake.OfOrderAndDirection(_origins.Estimate).Skip(1))
            {
                trials.Add(Explanation.Try(sample, ofTruth, ofEstimate));
            }
        }

        return trials;
    }

    /// <summary>The combinations of mistakes that one file may have.</summary>
    private List<ConventionMistake[]> MistakesOf(SampledPoses poses)
    {
        var origin = poses.Origin;
        if (origin.IsCertain)
        {
            return [];
        }

        var basic = ConventionMistake.OfOrderAndDirection(origin);
        var handedness = ConventionMistake.OfHandedness(origin.Given, _origins.HaveOrientations);
        List<ConventionMistake[]> combinations = [.. basic.Skip(1), .. ConventionMistake.Combine(basic, handedness)];
        if (IsOrdinary)
        {
            combinations = combinations.FindAll(mistakes => mistakes.Length == 1);
            var mayBeSmallSteps = poses == sample.Truth && AtePerSize(sample.Pairs) > MinAtePerSizeOfMiss;
            if (!mayBeSmallSteps)
            {
                return combinations;
            }
        }

        var chainable = basic.FindAll(mistakes => origin.Given.Relative || CouldBeSteps(poses, mistakes));
        var chaining = ConventionMistake.OfChaining(origin);
        return [.. combinations, .. chainable.ConvertAll<ConventionMistake[]>(mistakes => [chaining, .. mistakes])];
    }

    private static bool CouldBeSteps(SampledPoses poses, ConventionMistake[] mistakes)
    {
        var correction = ConventionMistake.UndoAll(poses.Origin.Given, mistakes) with { CameraFromBody = null };
        var angles = Array.ConvertAll(poses.Read(correction), pose => pose.Rotation.Angle);
        return Medians.InPlace(angles) < double.DegreesToRadians(MaxDegreesPerStep);
    }

    /// <summary>
    /// The mistakes that could go together with an extrinsic: of the single ones and of the others, those that do best
    /// with a rotated mount, which is quick to fit.
    /// </summary>
    private IEnumerable<Explanation> BestToMount(List<Explanation> trials)
    {
        // On a flat path, a mirror with some mount fits whatever another mistake with a mount does.
        var candidates = trials.Where(trial =>
            (trial.OfTruth.Length == 0 || trial.OfEstimate.Length == 0)
            && (trial.Mistakes.Length == 1 || !Has(trial.Mistakes, ConventionMistake.MirroredCode))
        );
        var kinds = candidates.GroupBy(trial =>
            (OfTruth: trial.OfTruth.Length > 0, IsSingle: trial.Mistakes.Length == 1)
        );
        return kinds.Select(kind => kind.MinBy(trial => MountSearch.CostWhenRotated(sample.Read(trial.Reading)))!);
    }
}
