using System.Diagnostics;
using VslamEval.Benchmarks.Harness;
using VslamEval.Cli.Commands;
using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;

namespace VslamEval.Benchmarks.Numerics;

/// <summary>The bundle adjuster's memory, result and growth on generated problems of a thousand cameras.</summary>
internal static class LargeProblemBenchmark
{
    private const int Cameras = 1000;
    private const int Tries = 3;

    public static async Task RunAsync(Bench bench)
    {
        await SolveMillionObservationsAsync(bench);
        CheckTimeIsLinearInPoints(bench);
    }

    private static async Task SolveMillionObservationsAsync(Bench bench)
    {
        const int Points = 200_000;
        const int Observations = RingProblem.ViewsPerPoint * Points;
        new RingProblem(Cameras).Generate(Points).Save(bench["problem.txt"]);

        var run = await Tool.RunAsync(["adjust", bench["problem.txt"]]);
        var result = run.Json;
        Bench.Note(
            $"{Observations} observations",
            $"{result.Number("iterations")} iterations in {result.Number("seconds"):F1} s, {result["termination"]}"
        );
        bench.AtMost("peak memory in MB", run.PeakMegabytes, 2000);

        // At the minimum, each residual beyond the free parameters leaves half its variance in the cost.
        // A similarity of the whole scene, with its seven parameters, changes no residual.
        const int FreeParameters = 3 * Points + 9 * Cameras - 7;
        var expectedCost = 0.5 * RingProblem.PixelNoise * RingProblem.PixelNoise * (2 * Observations - FreeParameters);
        bench.AtMost("final cost over that of the noise", result.Number("finalCost") / expectedCost, 1.01);
    }

    /// <summary>
    /// The cameras' system costs the same whatever the points, so the times lie on a line with an offset.
    /// </summary>
    private static void CheckTimeIsLinearInPoints(Bench bench)
    {
        int[] pointCounts = [50_000, 100_000, 150_000, 200_000, 300_000];
        var times = new List<double>();
        foreach (var points in pointCounts)
        {
            var problem = AdjustCommand.ToProblem(new RingProblem(Cameras).Generate(points));
            times.Add(FastestIteration(problem));
        }

        var (offset, slope) = MathNet.Numerics.Fit.Line([.. pointCounts.Select(count => (double)count)], [.. times]);
        var measured = pointCounts.Zip(times, (points, seconds) => $"{1e3 * seconds:F0} for {points} points");
        Bench.Note(
            "ms an iteration",
            $"{string.Join(", ", measured)}: {1e3 * offset:F0} and {1e6 * slope:F2} a thousand points"
        );

        var departures = pointCounts.Zip(times, (points, seconds) => Math.Abs(seconds / (offset + slope * points) - 1));
        bench.AtMost("largest departure from that line, in percent", 100 * departures.Max(), 15);
    }

    /// <summary>Times the second iteration, since the first also lays the problem out.</summary>
    private static double FastestIteration(BundleProblem<BalCamera> problem)
    {
        var fastest = double.PositiveInfinity;
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            var clock = Stopwatch.StartNew();
            var iterationEnds = new List<double>();
            bool NoteEnd(int iteration, double cost)
            {
                iterationEnds.Add(clock.Elapsed.TotalSeconds);
                return iteration < 2;
            }

            var copy = problem with { Cameras = [.. problem.Cameras], Points = [.. problem.Points] };
            copy.Solve(new() { Continue = NoteEnd });
            fastest = Math.Min(fastest, iterationEnds[^1] - iterationEnds[^2]);
        }

        return fastest;
    }
}
