using VslamEval.Results.WhyFilter;

namespace VslamEval.Studies.WhyFilter;

/// <summary>The statistics of one method's trials in one cell. Equation numbers are those of Strasdat et al.</summary>
/// <remarks>
/// <para>
/// The RMSE (equation 24) is over all trials, since it needs no assumption about their distribution. A mean square m is
/// skewed, and its logarithm much less so. With the standard error s of m, ln √m has the standard error s / (2 m), so
/// the interval is the RMSE times exp(± z s / (2 m)). The bound on the RMSE is the root of the mean of the scenes'
/// bounds.
/// </para>
/// <para>
/// The reduction of the entropy (equation 23) is against the base cell of the same setting, camera and method. A
/// covariance means little with failures in it, so it is of the other trials; see <see cref="ErrorEntropy"/>. The two
/// cells' variances are added. The reduction over the CPU time is the efficiency of section 6.5.
/// </para>
/// <para>
/// If the filter's covariance is right, the NEES of a trial is chi-square with a degree of freedom for each of the
/// error's d axes. The sum over n trials then has n d degrees of freedom, and the band of the mean is its quantiles
/// over n.
/// </para>
/// </remarks>
internal sealed class CellStatistics
{
    // A trial has failed if it ends further off than this fraction of the distance from the start to the end, and also
    // than noise alone could take it, which is so many times the bound.
    private const double FailureFractionOfDistance = 0.1;
    private const double FailureMultipleOfBound = 5;

    private const double Z = SampleStatistics.Z;

    // A 95% band leaves this much on each side.
    private const double TailProbability = 0.025;

    private readonly List<Outcome> _trials;
    private readonly List<Outcome> _successes;
    private readonly ErrorEntropy _entropy;
    private readonly SampleMedian _seconds;

    /// <summary>Takes the outcomes of one method in one cell, of which there must be at least one.</summary>
    public CellStatistics(List<Outcome> outcomes)
    {
        _trials = outcomes;
        var maxError = MaxErrorOfSuccess(outcomes);
        _successes = outcomes.FindAll(outcome => outcome.Error.Length <= maxError);
        _entropy = ErrorEntropy.Of(_successes.ConvertAll(outcome => outcome.Error), Cell.IsStereo);
        _seconds = SampleStatistics.Median(outcomes.Select(outcome => outcome.Seconds));
    }

    public Cell Cell => _trials[0].Cell;

    public string Method => _trials[0].Method;

    /// <summary>
    /// Whether the method is a whole estimator, and not one of the pose updates of the paper's figure 8.
    /// </summary>
    public bool IsOfEstimator => Method is StudyCell.Ba or StudyCell.Filter;

    /// <summary>
    /// The median CPU time. A mean would suffer from the few trials that meet the compiler or the collector.
    /// </summary>
    public double Seconds => _seconds.Value;

    public int Failures => _trials.Count - _successes.Count;

    /// <summary>All statistics, with the entropy counted from a base cell.</summary>
    public StudyCell ToResult(CellStatistics baseCell)
    {
        var meanSquare = MeanSquareError(_trials);
        var bounds = _trials.Select(outcome => outcome.Bound).Where(double.IsFinite).ToList();
        var nees = _successes.Select(outcome => outcome.Nees).Where(double.IsFinite).ToList();
        var bits = baseCell._entropy.Bits - _entropy.Bits;
        var bitsError = baseCell == this ? 0 : Math.Sqrt(baseCell._entropy.Variance + _entropy.Variance);

        return new StudyCell
        {
            Setting = Cell.Setting,
            Camera = Cell.Camera,
            Method = Method,
            Frames = Cell.Frames,
            Points = Cell.Points,
            Trials = _trials.Count,
            Rmse = FiniteOrNaN(Math.Sqrt(meanSquare.Value)),
            RmseInterval = RmseInterval(meanSquare),
            RmseWithoutFailures = FiniteOrNaN(Math.Sqrt(MeanSquareError(_successes).Value)),
            Bound = FiniteOrNaN(Math.Sqrt(SampleStatistics.Mean(bounds).Value)),
            Unbounded = IsOfEstimator ? _trials.Count - bounds.Count : null,
            EntropyBits = FiniteOrNaN(bits),
            EntropyInterval = StudyInterval.IfFinite(bits - Z * bitsError, bits + Z * bitsError),
            EntropyFrom = new StudyCellSize(baseCell.Cell.Frames, baseCell.Cell.Points),
            Seconds = Seconds,
            SecondsInterval = _seconds.Interval,
            BitsPerSecond = FiniteOrNaN(bits / Seconds),
            Failures = Failures,
            FailureRateInterval = SampleStatistics.WilsonInterval(Failures, _trials.Count),
            Nees = FiniteOrNaN(SampleStatistics.Mean(nees).Value),
            NeesBand = NeesBand(nees.Count, Cell.IsStereo),
        };
    }

    /// <summary>Where the mean NEES of so many trials lies with 95% probability, if the filter is consistent.</summary>
    public static StudyInterval? NeesBand(int trials, bool isStereo)
    {
        if (trials == 0)
        {
            return null;
        }

        var degreesOfFreedom = EndPositionScorer.Dimension(isStereo) * trials;
        var low = SampleStatistics.ChiSquareQuantile(degreesOfFreedom, TailProbability);
        var high = SampleStatistics.ChiSquareQuantile(degreesOfFreedom, 1 - TailProbability);
        return new StudyInterval(low / trials, high / trials);
    }

    private static double MaxErrorOfSuccess(List<Outcome> outcomes)
    {
        var distance = Setting.Named(outcomes[0].Cell.Setting).EndPosition.Length;
        var typicalBound = Math.Sqrt(SampleStatistics.Median(outcomes.Select(outcome => outcome.Bound)).Value);

        // Where no trial has a bound, MaxNumber ignores the NaN, and the distance alone decides.
        return double.MaxNumber(FailureFractionOfDistance * distance, FailureMultipleOfBound * typicalBound);
    }

    private static SampleMean MeanSquareError(List<Outcome> outcomes) =>
        SampleStatistics.Mean(outcomes.Select(outcome => outcome.Error.Dot(outcome.Error)));

    private static StudyInterval? RmseInterval(SampleMean meanSquare)
    {
        var rmse = Math.Sqrt(meanSquare.Value);
        var factor = Math.Exp(Z * meanSquare.StandardError / meanSquare.Value / 2);
        return StudyInterval.IfFinite(rmse / factor, rmse * factor);
    }

    /// <summary>An infinite statistic is as unknown as one that is NaN, and must not stretch a plot.</summary>
    private static double FiniteOrNaN(double value) => double.IsFinite(value) ? value : double.NaN;
}
