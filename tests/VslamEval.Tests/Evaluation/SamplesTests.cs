using MathNet.Numerics.Statistics;
using VslamEval.Evaluation.Statistics;

namespace VslamEval.Tests.Evaluation;

/// <summary>The statistics of errors, with MathNet's for the oracle.</summary>
public class SamplesTests
{
    // The counts stay in memory, fill the spill file by whole writes, and leave a remainder.
    [Theory]
    [InlineData(5)]
    [InlineData(131_072)]
    [InlineData(200_001)]
    public void Statistics_kept_on_disk_match_MathNet(int count)
    {
        // The values span several orders of magnitude, and many are exactly 0.
        var random = new Random(count);
        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            values[i] = i % 9 == 0 ? 0 : Math.Exp(random.Gaussian(2));
        }

        using var box = new Sandbox();
        using var samples = new Samples(box.Root);
        foreach (var value in values)
        {
            samples.Add(value);
        }

        var statistics = samples.Summarise()!;

        Assert.Equal(values.Median(), statistics.Median);
        Assert.Equal(values.Min(), statistics.Min);
        Assert.Equal(values.Max(), statistics.Max);
        var expectedMoments = new Vector3d(
            values.RootMeanSquare(),
            values.Mean(),
            values.PopulationStandardDeviation()
        );
        Near.Equal(expectedMoments, new Vector3d(statistics.Rmse, statistics.Mean, statistics.Std), 1e-9);
    }
}
