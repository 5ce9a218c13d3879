namespace VslamEval.Evaluation.Clocks;

/// <summary>Turns a fitted clock into the numbers that a user would give.</summary>
/// <remarks>
/// An estimate's stamps are mostly those of frames, which the truth has too, and a wrong factor is mostly the ratio of
/// two frame rates. A fit to noisy poses misses such values by a little, and with that the stamps miss each other. So
/// the exact value is taken wherever it fits about as well.
/// </remarks>
internal sealed class ClockRounding(Association given, ClockSearch search)
{
    /// <summary>
    /// A clock fits about as well if its mismatch, or each error, is at most this many times as large.
    /// </summary>
    private const double AboutAsWell = 1.15;

    /// <summary>Stamps coincide if they are this many seconds apart at most, which allows for their printing.</summary>
    private const double CoincidenceSeconds = 2e-5;

    private const double MinCoincidingShare = 0.5;
    private const int SampleSize = 51;
    private const int CoincidingOffsetDecimals = 6;
    private const int FittedOffsetDecimals = 4;
    private const int FactorDecimals = 9;

    /// <summary>The largest term of a ratio that counts as simple, such as 1/30 or 25/24.</summary>
    private const int MaxSimpleTerm = 30;

    /// <summary>How far a simple ratio may be from the fitted factor, as a share of it.</summary>
    private const double MaxFactorChange = 0.02;

    private double MiddleSeconds => given.Estimate.SecondsAt(given.Estimate.Count / 2);

    private double FactorOfEqualSteps => given.Truth.Timeline.Period / given.Estimate.Timeline.Period;

    /// <summary>Rounds the offset of a clock that has the given factor.</summary>
    public Association WithOffset(ClockLine fitted) => RoundOffset(fitted, given.Correction.Factor);

    /// <summary>Rounds both the factor and the offset.</summary>
    public Association WithFactor(ClockLine fitted)
    {
        var nearFactors = SimpleRatiosNear(fitted.Factor)
            .Append(FactorOfEqualSteps)
            .Where(factor => Math.Abs(factor / fitted.Factor - 1) <= MaxFactorChange);
        foreach (var factor in nearFactors)
        {
            var clock = search.OffsetNear(fitted.TurnedAbout(MiddleSeconds, factor));
            if (FitsAboutAsWell(given.Along(clock), given.Along(fitted)))
            {
                return RoundOffset(clock, decimal.Round((decimal)factor, FactorDecimals));
            }
        }

        return RoundOffset(fitted, decimal.Round((decimal)fitted.Factor, FactorDecimals));
    }

    /// <summary>
    /// The nearest offset under which the stamps of the two files coincide, or null if they never do.
    /// </summary>
    public Association? Coinciding(Association near)
    {
        var offset = decimal.Round(near.Correction.Offset + UsualMiss(near.Line), CoincidingOffsetDecimals);
        var moved = near.WithOffset(offset);
        return moved.ShareWithin(CoincidenceSeconds) > MinCoincidingShare * moved.OverlapShare() ? moved : null;
    }

    /// <summary>
    /// The clock near a fitted one under which both files have the same step, and their stamps coincide. It is null if
    /// there is none.
    /// </summary>
    public Association? WithEqualSteps(ClockLine fitted)
    {
        var factor = FactorOfEqualSteps;
        if (!(Math.Abs(factor / fitted.Factor - 1) <= MaxFactorChange))
        {
            return null;
        }

        var clock = search.OffsetNear(fitted.TurnedAbout(MiddleSeconds, factor));
        return Coinciding(given.StartingAt((decimal)clock.Start, decimal.Round((decimal)factor, FactorDecimals)));
    }

    /// <summary>The simplest ratio and the nearest, of those that are near enough.</summary>
    private static IEnumerable<double> SimpleRatiosNear(double factor)
    {
        var ratios = Enumerable
            .Range(1, MaxSimpleTerm)
            .Select(denominator => (Numerator: Math.Round(factor * denominator), Denominator: denominator))
            .Where(ratio => ratio.Numerator <= MaxSimpleTerm)
            .Select(ratio => ratio.Numerator / ratio.Denominator)
            .Where(ratio => Math.Abs(ratio / factor - 1) <= MaxFactorChange)
            .ToList();
        return ratios.Take(1).Union(ratios.OrderBy(ratio => Math.Abs(ratio - factor)).Take(1));
    }

    private Association RoundOffset(ClockLine fitted, decimal factor)
    {
        var exact = given.StartingAt((decimal)fitted.Start, factor);
        var offset = exact.Correction.Offset;
        if (given.CountsFrames)
        {
            return exact.WithOffset(decimal.Round(offset));
        }

        var unchanged = exact.WithOffset(given.Correction.Offset);
        if (Coinciding(exact) is { } coinciding && FitsAboutAsWell(coinciding, exact))
        {
            var change = Math.Abs(coinciding.Correction.Offset - given.Correction.Offset);
            return (double)change < CoincidenceSeconds ? unchanged : coinciding;
        }

        var isOffsetNeedless = factor != given.Correction.Factor && FitsAboutAsWell(unchanged, exact);
        return isOffsetNeedless ? unchanged : exact.WithOffset(decimal.Round(offset, FittedOffsetDecimals));
    }

    /// <summary>The median of the seconds from an estimated pose to the nearest row of the truth.</summary>
    private decimal UsualMiss(ClockLine clock)
    {
        var truth = given.Truth;
        var misses = given
            .Estimate.Sample(SampleSize)
            .Select(pose => clock.TrueSecondsAt(given.Estimate.SecondsAt(pose)))
            .Where(seconds => seconds >= 0 && seconds <= truth.Duration)
            .Select(seconds => truth.NearestTime(seconds).SecondsSince(truth.Origin) - seconds)
            .Order()
            .ToList();
        return misses.Count > 0 ? (decimal)misses[misses.Count / 2] : 0;
    }

    /// <summary>By the speeds, or by the errors of the poses: noise may pull either a little to one side.</summary>
    private bool FitsAboutAsWell(Association rounded, Association fitted) =>
        search.Mismatch.At(rounded.Line) <= AboutAsWell * search.Mismatch.At(fitted.Line)
        || ClockTrial.Run(rounded, fitted)?.Gain <= AboutAsWell;
}
