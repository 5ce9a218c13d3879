using VslamEval.Benchmarks.Harness;
using VslamEval.Numerics.Dense;

namespace VslamEval.Benchmarks.Numerics;

/// <summary>The EKF's covariance update, P -= WᵀW for 650 states and 100 stereo matches, at each SIMD width.</summary>
internal static class KernelBenchmark
{
    private const int States = 650;
    private const int MeasurementRows = 300;

    public static Task RunAsync(Bench bench)
    {
        var random = new Random(1);
        var covariance = new Matrix(States, States);
        var whitenedGain = new Matrix(MeasurementRows, States);
        foreach (ref var value in whitenedGain.Data.AsSpan())
        {
            value = random.NextDouble();
        }

        var theirs = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRowMajor(
            MeasurementRows,
            States,
            whitenedGain.Data
        );
        MathNet.Numerics.Control.UseSingleThread();
        var mathNetSeconds = Timing.Fastest(() => theirs.TransposeThisAndMultiply(theirs));

        Kernels[] widths = [Kernels.Bits128, Kernels.Bits256, Kernels.Bits512];
        foreach (var kernels in widths.Where(kernels => kernels.Bits <= Kernels.Best.Bits))
        {
            var seconds = Timing.Fastest(() => kernels.SubtractGram(covariance, whitenedGain));

            // One triangle is computed, with a multiplication and an addition for each row of W.
            var gigaflops = 1e-9 * MeasurementRows * States * States / seconds;
            Bench.Note(
                $"{kernels.Bits} bits",
                $"{1e3 * seconds:F1} ms, {gigaflops:F1} GFLOP/s, {mathNetSeconds / seconds:F0} times as fast as MathNet"
            );
        }

        return Task.CompletedTask;
    }
}
