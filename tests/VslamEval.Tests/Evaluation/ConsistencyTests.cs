using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VslamEval.Evaluation.Consistency;

namespace VslamEval.Tests.Evaluation;

/// <summary>The NEES, by which logged covariances are judged.</summary>
public sealed class ConsistencyTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void The_NEES_matches_a_dense_solve_and_is_unknown_for_a_singular_covariance()
    {
        var random = new Random(1);
        var fullRoot = random.Matrix(6, 6);
        var deficientRoot = random.Matrix(6, 5);
        var error = Vector<double>.Build.Dense(6, _ => random.Gaussian());
        var covariance = fullRoot * fullRoot.Transpose();
        var singularCovariance = deficientRoot * deficientRoot.Transpose();

        var nees = Nees.Of(error.ToArray(), covariance.ToRowMajorArray());
        var singularNees = Nees.Of(error.ToArray(), singularCovariance.ToRowMajorArray());

        // The oracle is MathNet's general solver.
        var expected = error * covariance.Solve(error);
        Assert.Equal(1, nees!.Value / expected, 1e-9);
        Assert.Null(singularNees);
    }

    /// <param name="confidence">The factor by which the logged standard deviations are too small.</param>
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Honest_covariances_fall_in_the_band_and_overconfident_ones_above_it(double confidence)
    {
        MadeRun.Sequence(_box["s"], 800);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "mine", 0.01, features: 30, confidence: confidence);

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");

        AssertScaledChiSquare(summary["nees"]!["pose"]!, degreesOfFreedom: 6, confidence);
        AssertScaledChiSquare(summary["nees"]!["landmarks"]!, degreesOfFreedom: 3, confidence);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>The NEES must be chi-square, times the square of the confidence.</summary>
    private static void AssertScaledChiSquare(JsonNode nees, int degreesOfFreedom, double confidence)
    {
        var expectedMean = degreesOfFreedom * confidence * confidence;
        Assert.Equal(1, nees.Number("mean") / expectedMean, 0.1);

        var band = nees["band"]!;
        Assert.Equal(ChiSquared.InvCDF(degreesOfFreedom, 0.025), (double)band[0]!, 1e-5);
        Assert.Equal(ChiSquared.InvCDF(degreesOfFreedom, 0.975), (double)band[1]!, 1e-5);

        if (confidence == 1)
        {
            Assert.InRange(nees.Number("inBand"), 0.92, 0.98);
        }
        else
        {
            Assert.InRange(nees.Number("inBand"), 0, 0.3);
        }
    }
}
