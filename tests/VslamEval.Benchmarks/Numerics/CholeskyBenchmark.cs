using System.Runtime.InteropServices;
using VslamEval.Benchmarks.Harness;
using VslamEval.Numerics.Dense;

namespace VslamEval.Benchmarks.Numerics;

/// <summary>Our Cholesky factorisation beside OpenBLAS's, each on one thread.</summary>
internal static class CholeskyBenchmark
{
    private static readonly int[] Sizes = [300, 726, 1446];

    public static Task RunAsync(Bench bench)
    {
        SetOpenBlasThreads(1);
        foreach (var size in Sizes)
        {
            var matrix = PositiveDefinite(size);
            var ours = GigaflopsOf(Kernels.Best.TryCholesky, matrix);

            // OpenBLAS gets whichever triangle suits it better.
            var lower = GigaflopsOf(work => TryOpenBlasCholesky(work, 'L'), matrix);
            var upper = GigaflopsOf(work => TryOpenBlasCholesky(work, 'U'), matrix);
            var theirs = Math.Max(lower, upper);

            Bench.Note($"n = {size}", $"{ours:F1} GFLOP/s, and OpenBLAS {theirs:F1}");
            bench.AtLeast("our share of OpenBLAS's rate", ours / theirs, 0.7);
        }

        return Task.CompletedTask;
    }

    /// <summary>A random symmetric matrix whose diagonal outweighs the rest of each row.</summary>
    private static Matrix PositiveDefinite(int size)
    {
        var random = new Random(size);
        var matrix = new Matrix(size, size);
        foreach (ref var value in matrix.Data.AsSpan())
        {
            value = random.NextDouble();
        }

        for (var i = 0; i < size; i++)
        {
            matrix[i, i] += size;
        }

        matrix.MirrorUpper();
        return matrix;
    }

    /// <summary>A factorisation takes n³/3 operations. It works in place, so each try gets a fresh copy.</summary>
    private static double GigaflopsOf(Func<Matrix, bool> tryFactor, Matrix matrix)
    {
        var work = new Matrix(matrix.Rows, matrix.Columns);
        void Factor()
        {
            if (!tryFactor(work))
            {
                throw new InvalidOperationException("Cholesky failed.");
            }
        }

        var seconds = Timing.Fastest(Factor, prepare: () => matrix.CopyTo(work));
        return Math.Pow(matrix.Rows, 3) / 3e9 / seconds;
    }

    private static bool TryOpenBlasCholesky(Matrix matrix, char triangle)
    {
        var letter = (byte)triangle;
        var size = matrix.Rows;
        OpenBlasCholesky(ref letter, ref size, matrix.Data, ref size, out var failure);
        return failure == 0;
    }

    [DllImport("libopenblas.so.0", EntryPoint = "dpotrf_")]
    private static extern void OpenBlasCholesky(
        ref byte triangle,
        ref int size,
        [In, Out] double[] matrix,
        ref int stride,
        out int failure
    );

    [DllImport("libopenblas.so.0", EntryPoint = "openblas_set_num_threads")]
    private static extern void SetOpenBlasThreads(int count);
}
