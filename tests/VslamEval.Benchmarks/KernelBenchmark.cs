using System.Diagnostics;
using VslamEval.Numerics;

namespace VslamEval.Benchmarks;

/// <summary>The EKF's covariance update, P -= WᵀW for 650 states and 100 stereo matches, at each width.</summary>
internal static class KernelBenchmark
{
    public static Task RunAsync(Bench bench)
    {
        const int States = 650,
            Rows = 300;
        var random = new Random(1);
        var (p, w) = (new Matrix(States, States), new Matrix(Rows, States));
        foreach (ref var value in w.Data.AsSpan())
        {
            value = random.NextDouble();
        }

        var theirs = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRowMajor(Rows, States, w.Data);
        MathNet.Numerics.Control.UseSingleThread();
        var reference = Fastest(() => theirs.TransposeThisAndMultiply(theirs));
        foreach (
            var kernels in ((Kernels[])[Kernels.Bits128, Kernels.Bits256, Kernels.Bits512]).Where(kernels =>
                kernels.Bits <= Kernels.Best.Bits
            )
        )
        {
            var seconds = Fastest(() => kernels.SubtractGram(p, w));
            Bench.Note(
                $"{kernels.Bits} bits",
                $"{1e3 * seconds:F1} ms, {1e-9 * Rows * States * States / seconds:F1} GFLOP/s, {reference / seconds:F0} times as fast as MathNet"
            );
        }

        return Task.CompletedTask;
    }

    public static double Fastest(Action action, Action? prepare = null)
    {
        var best = double.PositiveInfinity;
        for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 2; )
        {
            prepare?.Invoke();
            var clock = Stopwatch.StartNew();
            action();
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
        }

        return best;
    }
}
