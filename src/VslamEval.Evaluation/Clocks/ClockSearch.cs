namespace VslamEval.Evaluation.Clocks;

/// <summary>Finds the clocks under which an estimate's motion agrees best with the truth's.</summary>
/// <remarks>
/// The <see cref="MotionMismatch"/> has a valley wherever the motion resembles itself. So a search first looks at a few
/// stretches under many clocks, and then follows the deepest valleys down with more stretches.
/// </remarks>
internal sealed class ClockSearch(Association given)
{
    private const int FineStretchCount = 120;
    private const int CoarseStretchCount = 32;

    /// <summary>The most offsets that are looked at, however long the paths are.</summary>
    private const int MaxOffsets = 8000;

    private const int FollowedValleys = 5;

    /// <summary>A valley may yet be the deepest while its mismatch is less than this many times the least.</summary>
    private const double PromisingFactor = 2;

    // A descent ends when its step has shrunk to such a share of the first, or after so many steps.
    private const double RoughStepShare = 1.0 / 32;
    private const double FinalStepShare = 1.0 / 1024;
    private const int MaxDescentSteps = 60;

    // The factors that are looked at let the estimate last from a quarter of the truth's time to twice that time.
    private const double MinDurationShare = 0.25;
    private const double MaxDurationShare = 2;
    private const double FactorStep = 1.02;

    private static readonly double[] UsualFrameRates = [1, 5, 10, 15, 20, 24, 25, 30, 50, 60];

    private readonly Lazy<MotionMismatch> _coarse = new(() => new MotionMismatch(given, CoarseStretchCount));

    public MotionMismatch Mismatch { get; } = new(given, FineStretchCount);

    private EstimatedPath Estimate => given.Estimate;

    private double FirstSeconds => Estimate.SecondsAt(0);

    private double LastSeconds => Estimate.SecondsAt(Estimate.Count - 1);

    /// <summary>The best offset that can be reached downhill from a clock.</summary>
    public ClockLine OffsetNear(ClockLine clock) => Descend(clock, Mismatch, FinalStepShare, variesFactor: false);

    /// <summary>The best offset and factor that can be reached downhill from a clock.</summary>
    public ClockLine FactorNear(ClockLine clock) => Descend(clock, Mismatch, FinalStepShare, variesFactor: true);

    /// <summary>The bottoms of the deepest valleys among all offsets, with the deepest first.</summary>
    public List<ClockLine> Offsets()
    {
        var factor = given.Line.Factor;
        var earliest = -factor * LastSeconds;
        var range = given.Truth.Duration - factor * FirstSeconds - earliest;
        var step = Math.Max(range / MaxOffsets, FirstStep(factor));

        var grid = new ClockLine[(int)(range / step) + 1];
        for (var i = 0; i < grid.Length; i++)
        {
            grid[i] = new ClockLine(earliest + i * step, factor);
        }

        ClockLine[] starts = [given.Line, StartingTogether(factor), .. DeepestValleys(grid)];
        return FollowDown(starts, variesFactor: false);
    }

    /// <summary>
    /// The same among the factors. Each is tried with the two paths starting together, ending together, and with clocks
    /// that agree at the truth's start.
    /// </summary>
    public List<ClockLine> Factors()
    {
        var factorOfEqualDurations = given.Truth.Duration / Estimate.Duration;
        var factors = new List<double>
        {
            factorOfEqualDurations,
            given.Truth.Timeline.Period / Estimate.Timeline.Period,
        };
        for (var share = MinDurationShare; share <= MaxDurationShare; share *= FactorStep)
        {
            factors.Add(share * factorOfEqualDurations);
        }

        factors.AddRange(UsualFrameRates.SelectMany(assumed => UsualFrameRates.Select(actual => assumed / actual)));

        var startWithoutCorrection = (given with { Correction = new ClockCorrection() }).Line.Start;
        Func<double, ClockLine>[] anchors =
        [
            StartingTogether,
            factor => new ClockLine(given.Truth.Duration - factor * LastSeconds, factor),
            factor => new ClockLine(factor * startWithoutCorrection, factor),
        ];

        double[] sorted = [.. factors.Where(IsAllowed).Distinct().Order()];
        var valleys = anchors.SelectMany(anchor => DeepestValleys([.. sorted.Select(anchor)]));
        return FollowDown(valleys.OrderBy(_coarse.Value.At).Take(FollowedValleys), variesFactor: true);
    }

    private static bool IsAllowed(double factor) =>
        factor is >= ClockCorrection.MinFactor and <= ClockCorrection.MaxFactor;

    private ClockLine StartingTogether(double factor) => new(-factor * FirstSeconds, factor);

    /// <summary>Half of a short stretch, in the truth's seconds. No valley is narrower.</summary>
    private double FirstStep(double factor) => factor * Estimate.ShortSteps * Estimate.MeanStep / 2;

    /// <summary>Goes part of the way down each valley, and to the bottom of those that may be the deepest.</summary>
    private List<ClockLine> FollowDown(IEnumerable<ClockLine> starts, bool variesFactor)
    {
        var halfway = starts.Select(clock => Descend(clock, _coarse.Value, RoughStepShare, variesFactor)).ToList();
        var mismatches = halfway.ConvertAll(Mismatch.At);
        var promising = halfway.Where((_, i) => mismatches[i] < PromisingFactor * mismatches.Min());
        return
        [
            .. promising.Select(clock => Descend(clock, Mismatch, FinalStepShare, variesFactor)).OrderBy(Mismatch.At),
        ];
    }

    private IEnumerable<ClockLine> DeepestValleys(ClockLine[] clocks)
    {
        var mismatches = Array.ConvertAll(clocks, _coarse.Value.At);
        bool IsValley(int i) =>
            double.IsFinite(mismatches[i])
            && (i == 0 || mismatches[i] < mismatches[i - 1])
            && (i == clocks.Length - 1 || mismatches[i] <= mismatches[i + 1]);

        var valleys = Enumerable.Range(0, clocks.Length).Where(IsValley);
        return valleys.OrderBy(i => mismatches[i]).Take(FollowedValleys).Select(i => clocks[i]);
    }

    /// <summary>A pattern search: it moves to the best neighbour, and halves its step where none is better.</summary>
    private ClockLine Descend(ClockLine clock, MotionMismatch measure, double finalStepShare, bool variesFactor)
    {
        var mismatch = measure.At(clock);
        var step = FirstStep(clock.Factor);
        var finalStep = finalStepShare * step;
        for (var i = 0; i < MaxDescentSteps && step > finalStep && double.IsFinite(mismatch); i++)
        {
            var mismatchBefore = mismatch;
            foreach (var neighbour in NeighboursOf(clock, step, variesFactor))
            {
                var mismatchThere = measure.At(neighbour);
                if (mismatchThere < mismatch)
                {
                    clock = neighbour;
                    mismatch = mismatchThere;
                }
            }

            step = mismatch < mismatchBefore ? step : step / 2;
        }

        return clock;
    }

    /// <summary>The clocks that move the estimate, or its two ends in opposite directions, by some seconds.</summary>
    private IEnumerable<ClockLine> NeighboursOf(ClockLine clock, double seconds, bool variesFactor)
    {
        yield return clock.Later(seconds);
        yield return clock.Later(-seconds);
        if (!variesFactor)
        {
            yield break;
        }

        var change = seconds / (Estimate.Duration / 2);
        double[] factors = [clock.Factor + change, clock.Factor - change];
        foreach (var factor in factors.Where(IsAllowed))
        {
            yield return clock.TurnedAbout((FirstSeconds + LastSeconds) / 2, factor);
        }
    }
}
