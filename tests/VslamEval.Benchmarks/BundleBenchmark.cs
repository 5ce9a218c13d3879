using System.Runtime.InteropServices;
using CliWrap.Buffered;
using VslamEval.Cli;
using VslamEval.Datasets;
using VslamEval.Numerics;

namespace VslamEval.Benchmarks;

/// <summary>The solver beside Ceres, its Cholesky beside OpenBLAS, and a large generated problem.</summary>
internal static class BundleBenchmark
{
    private const int Views = 5;

    /// <summary>Both sides are timed from the problem in memory to within 0.1% of the final cost, best of several runs.</summary>
    public static async Task CeresAsync(Bench bench)
    {
        const string Build = "artifacts/peers";
        await CliWrap
            .Cli.Wrap("cmake")
            .WithArguments(["-S", "tests/VslamEval.Benchmarks/peers", "-B", Build])
            .ExecuteBufferedAsync();
        await CliWrap.Cli.Wrap("cmake").WithArguments(["--build", Build]).ExecuteBufferedAsync();
        foreach (
            var (name, cost) in ((string, double)[])
                [("problem-21-11315-pre.txt", 3.037864e4), ("problem-49-7776-pre.txt", 1.334426e4)]
        )
        {
            var path = Path.Combine(
                Environment.GetEnvironmentVariable("VSLAMEVAL_TEST_DATA") ?? "../shared/data",
                "bal",
                name
            );
            if (!File.Exists(path))
            {
                Bench.Note(name, "skipped; set VSLAMEVAL_TEST_DATA to the folder that holds bal/");
                continue;
            }

            var output = await CliWrap
                .Cli.Wrap($"{Build}/ceres_driver")
                .WithArguments([path, $"{1.001 * cost}", $"{Environment.ProcessorCount}"])
                .WithEnvironmentVariables(variables => variables.Set("OPENBLAS_NUM_THREADS", "1"))
                .ExecuteBufferedAsync();
            var theirs = output
                .StandardOutput.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(' '))
                .MinBy(cells => double.Parse(cells[1], null))!;
            var (problem, summary) = (AdjustCommand.ToProblem(BalFile.Load(path)), (BundleSummary?)null);
            var ours = KernelBenchmark.Fastest(() =>
                summary = (problem with { Cameras = [.. problem.Cameras], Points = [.. problem.Points] }).Solve(
                    new() { Continue = (_, now) => now > 1.001 * cost }
                )
            );
            Bench.Note(
                name,
                $"Ceres with {theirs[0]} {1e3 * double.Parse(theirs[1], null):F0} ms in {theirs[2]} iterations, ours {1e3 * ours:F0} ms in {summary!.Iterations}"
            );
            bench.AtLeast(
                "times as fast as Ceres",
                summary.Termination == Termination.Stopped ? double.Parse(theirs[1], null) / ours : 0,
                3
            );
        }
    }

    public static Task CholeskyAsync(Bench bench)
    {
        SetThreads(1);
        foreach (var n in (int[])[300, 726, 1446])
        {
            var (random, original, work) = (new Random(n), new Matrix(n, n), new Matrix(n, n));
            for (var i = 0; i < n * n; i++)
            {
                original.Data[i] = random.NextDouble() + (i % (n + 1) == 0 ? n : 0);
            }

            original.MirrorUpper();
            double Rate(Func<bool> factor) =>
                n
                * (double)n
                * n
                / 3e9
                / KernelBenchmark.Fastest(
                    () => _ = factor() ? 0 : throw new InvalidOperationException("Cholesky failed."),
                    () => original.CopyTo(work)
                );
            bool Theirs(char triangle)
            {
                var (letter, size) = ((byte)triangle, n);
                Factor(ref letter, ref size, work.Data, ref size, out var failure);
                return failure == 0;
            }

            var (ours, theirs) = (
                Rate(() => Kernels.Best.TryCholesky(work)),
                Math.Max(Rate(() => Theirs('L')), Rate(() => Theirs('U')))
            );
            Bench.Note($"n = {n}", $"{ours:F1} GFLOP/s, and OpenBLAS {theirs:F1}");
            bench.AtLeast("our share of OpenBLAS's rate", ours / theirs, 0.7);
        }

        return Task.CompletedTask;
    }

    public static async Task LargeAsync(Bench bench)
    {
        const int Cameras = 1000,
            Points = 200_000;
        Generate(Cameras, Points).Save(bench["problem.txt"]);
        var run = await Bench.ToolAsync(["adjust", bench["problem.txt"]]);
        Bench.Note(
            $"{Views * Points} observations",
            $"{Bench.Number(run.Json, "iterations")} iterations in {Bench.Number(run.Json, "seconds"):F1} s, {run.Json["termination"]}"
        );
        bench.AtMost("peak memory in MB", run.PeakMegabytes, 2000);

        // At the minimum, each residual beyond the free parameters leaves half its variance in the cost.
        bench.AtMost(
            "final cost over that of the noise",
            Bench.Number(run.Json, "finalCost") / (0.125 * (2 * Views * Points - 3 * Points - 9 * Cameras + 7)),
            1.01
        );

        // The cameras' system costs the same whatever the points. On a straight line, equal numbers of points add equal times.
        int[] sizes = [50_000, 100_000, 150_000, 200_000, 300_000];
        var times = Array.ConvertAll(sizes, points =>
            FastestIteration(AdjustCommand.ToProblem(Generate(Cameras, points)))
        );
        var (start, slope) = MathNet.Numerics.Fit.Line([.. sizes.Select(size => (double)size)], times);
        Bench.Note(
            "ms an iteration",
            $"{string.Join(", ", sizes.Zip(times, (size, time) => $"{1e3 * time:F0} for {size} points"))}: {1e3 * start:F0} and {1e6 * slope:F2} a thousand points"
        );
        bench.AtMost(
            "largest departure from that line, in percent",
            sizes.Zip(times, (size, time) => 100 * Math.Abs(time / (start + slope * size) - 1)).Max(),
            15
        );
    }

    // The second, since the first also lays the problem out.
    private static double FastestIteration(BundleProblem<BalCamera> problem) =>
        Enumerable
            .Range(0, 3)
            .Min(_ =>
            {
                var (clock, seconds) = (System.Diagnostics.Stopwatch.StartNew(), 0.0);
                (problem with { Cameras = [.. problem.Cameras], Points = [.. problem.Points] }).Solve(
                    new()
                    {
                        Continue = (iteration, _) =>
                        {
                            seconds = clock.Elapsed.TotalSeconds - seconds;
                            return iteration < 2;
                        },
                    }
                );
                return seconds;
            });

    // The cameras stand on a ring and look inwards, and five of the nearest sixty see each point with a noise of half a pixel.
    private static BalFile Generate(int count, int points)
    {
        var random = new Random(1);
        double Noise(double size) => size * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
        Rotation Turn(double camera) => Rotation.Exp(Math.Tau * camera / count * Vector3d.UnitY);
        BalCamera[] cameras =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new BalCamera(
                    new Pose(Turn(i), Turn(i) * new Vector3d(0, Noise(0.5), 20)).Inverse(),
                    500,
                    0,
                    0
                )),
        ];
        Vector3d[] positions =
        [
            .. Enumerable
                .Range(0, points)
                .Select(i => Turn(i % count) * new Vector3d(Noise(1.5), Noise(1.5), 10 + Noise(1))),
        ];
        var observations = Enumerable
            .Range(0, Views * points)
            .Select(i =>
                (Camera: (i / Views + count - 30 + 12 * (i % Views) + random.Next(12)) % count, Point: i / Views)
            )
            .Select(seen =>
                cameras[seen.Camera].TryResidual(positions[seen.Point], default, out var pixel)
                    ? (seen.Camera, seen.Point, pixel.X + Noise(0.5), pixel.Y + Noise(0.5))
                    : default
            );
        return new(
            [.. observations],
            Array.ConvertAll(cameras, camera =>
                camera.Plus([.. Enumerable.Range(0, 9).Select(i => i < 6 ? Noise(0.005) : 0)]).ToNumbers()
            ),
            Array.ConvertAll(positions, position => position + new Vector3d(Noise(0.05), Noise(0.05), Noise(0.05)))
        );
    }

    [DllImport("libopenblas.so.0", EntryPoint = "dpotrf_")]
    private static extern void Factor(
        ref byte triangle,
        ref int size,
        [In, Out] double[] matrix,
        ref int stride,
        out int failure
    );

    [DllImport("libopenblas.so.0", EntryPoint = "openblas_set_num_threads")]
    private static extern void SetThreads(int count);
}
