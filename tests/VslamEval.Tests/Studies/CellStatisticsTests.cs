using VslamEval.Results.WhyFilter;
using VslamEval.Studies.WhyFilter;

namespace VslamEval.Tests.Studies;

/// <summary>The statistics of a cell of the study, on Gaussian errors for which they have closed forms.</summary>
public class CellStatisticsTests
{
    private const int Trials = 4000;
    private const double TrialSeconds = 0.002;
    private const double ErrorOfFailure = 0.3;

    [Fact]
    public void Statistics_match_closed_forms_and_failures_stay_in_the_RMSE()
    {
        var random = new Random(4);
        var statistics = GaussianCell(random, standardDeviation: 0.001, failures: 40);
        var baseCell = GaussianCell(random, standardDeviation: 0.004, failures: 0);

        var result = statistics.ToResult(baseCell);

        // One trial in a hundred has the squared error 0.09, and the others have 1e-6 on each of three axes.
        Assert.Equal(40, result.Failures);
        Assert.Equal(Math.Sqrt(0.01 * 0.09 + 0.99 * 3e-6), result.Rmse, 1e-5);
        Assert.Equal(Math.Sqrt(3e-6), result.RmseWithoutFailures, 4e-5);

        // A quarter of the error is two bits on each axis.
        const double ExpectedBits = 6;
        var interval = result.EntropyInterval!;
        Assert.InRange(ExpectedBits, interval.Low, interval.High);
        Assert.Equal([interval.Low, interval.High], interval.ToArray());
        Assert.Equal(ExpectedBits / TrialSeconds, result.BitsPerSecond, 60.0);

        // Each axis adds 1 / (2 n ln² 2) to the variance of each of the two cells' entropies.
        var expectedHalfWidth = 1.96 * Math.Sqrt(3.0 / Trials) / Math.Log(2);
        Assert.Equal(expectedHalfWidth, interval.High - result.EntropyBits, 0.005);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(40, false)]
    [InlineData(500, true)]
    [InlineData(60_615, false)] // MathNet's own inverse throws here.
    [InlineData(WhyFilterStudy.MaxTrials, false)]
    [InlineData(WhyFilterStudy.MaxTrials, true)]
    public void The_NEES_band_holds_95_percent_from_one_trial_to_the_most(int trials, bool isStereo)
    {
        var degreesOfFreedom = (isStereo ? 3 : 2) * trials;

        var band = CellStatistics.NeesBand(trials, isStereo)!;

        Assert.Equal(0.975, ChiSquareTail(degreesOfFreedom, trials * band.Low), 1e-7);
        Assert.Equal(0.025, ChiSquareTail(degreesOfFreedom, trials * band.High), 1e-7);
    }

    [Fact]
    public void A_method_without_a_covariance_has_no_NEES_band()
    {
        var statistics = GaussianCell(new Random(1), standardDeviation: 0.001, failures: 0);

        var result = statistics.ToResult(baseCell: statistics);

        Assert.Null(result.NeesBand);
    }

    /// <summary>
    /// The oracle, which needs no gamma function: a chi-square variable with 2k degrees of freedom exceeds x with the
    /// probability that a Poisson variable with the mean x / 2 is below k.
    /// </summary>
    private static double ChiSquareTail(int evenDegreesOfFreedom, double x)
    {
        var mean = x / 2;

        // The terms are built as logarithms, since exp(-mean) alone underflows.
        var logTerm = -mean;
        var tail = 0.0;
        for (var count = 0; count < evenDegreesOfFreedom / 2; count++)
        {
            tail += Math.Exp(logTerm);
            logTerm += Math.Log(mean / (count + 1));
        }

        return tail;
    }

    /// <summary>A stereo cell whose first trials fail, and whose other trials reach the bound.</summary>
    private static CellStatistics GaussianCell(Random random, double standardDeviation, int failures)
    {
        var cell = new Cell("i", IsStereo: true, Frames: 1, Points: 15);
        var bound = 3 * standardDeviation * standardDeviation;
        var outcomes = new List<Outcome>();
        for (var trial = 0; trial < Trials; trial++)
        {
            var error = trial < failures ? new Vector3d(ErrorOfFailure, 0, 0) : random.Vector(standardDeviation);
            outcomes.Add(new Outcome(cell, StudyCell.Ba, trial, error, TrialSeconds, bound, Nees: double.NaN));
        }

        return new CellStatistics(outcomes);
    }
}
