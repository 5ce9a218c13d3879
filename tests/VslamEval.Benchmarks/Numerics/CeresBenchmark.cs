using System.Globalization;
using CliWrap.Buffered;
using VslamEval.Benchmarks.Harness;
using VslamEval.Cli.Commands;
using VslamEval.Datasets.Bundles;
using VslamEval.Numerics.Bundles;

namespace VslamEval.Benchmarks.Numerics;

/// <summary>
/// Our bundle adjuster beside Ceres, on public BAL problems. Both are timed from the problem in memory to within 0.1%
/// of the final cost, and both take the best of several tries.
/// </summary>
internal static class CeresBenchmark
{
    private const string DriverSources = "tests/VslamEval.Benchmarks/peers";
    private const string DriverBuild = "artifacts/peers";
    private const double CostTolerance = 1.001;

    private static readonly Dictionary<string, double> FinalCosts = new()
    {
        ["problem-21-11315-pre.txt"] = 3.037864e4,
        ["problem-49-7776-pre.txt"] = 1.334426e4,
    };

    public static async Task RunAsync(Bench bench)
    {
        var data = Environment.GetEnvironmentVariable("VSLAMEVAL_TEST_DATA") ?? "../shared/data";
        foreach (var (name, finalCost) in FinalCosts)
        {
            var path = Path.Combine(data, "bal", name);
            if (!File.Exists(path))
            {
                bench.Skip(name, "set VSLAMEVAL_TEST_DATA to the folder that holds bal/");
                continue;
            }

            var targetCost = CostTolerance * finalCost;
            var theirs = await TimeCeresAsync(path, targetCost);
            var ours = TimeOurs(path, targetCost);

            Bench.Note(
                name,
                $"Ceres with {theirs.Solver} {1e3 * theirs.Seconds:F0} ms in {theirs.Iterations} iterations, "
                    + $"ours {1e3 * ours.Seconds:F0} ms in {ours.Iterations}"
            );
            bench.AtLeast("times as fast as Ceres", theirs.Seconds / ours.Seconds, 3);
        }
    }

    /// <summary>The fastest of Ceres's three Schur solvers.</summary>
    private static async Task<SolverTime> TimeCeresAsync(string path, double targetCost)
    {
        await CliWrap.Cli.Wrap("cmake").WithArguments(["-S", DriverSources, "-B", DriverBuild]).ExecuteBufferedAsync();
        await CliWrap.Cli.Wrap("cmake").WithArguments(["--build", DriverBuild]).ExecuteBufferedAsync();
        var result = await CliWrap
            .Cli.Wrap($"{DriverBuild}/ceres_driver")
            .WithArguments([path, $"{targetCost}", $"{Environment.ProcessorCount}"])
            .WithEnvironmentVariables(variables => variables.Set("OPENBLAS_NUM_THREADS", "1"))
            .ExecuteBufferedAsync();

        var lines = result.StandardOutput.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return lines.Select(ParseDriverLine).MinBy(time => time.Seconds)!;
    }

    private static SolverTime ParseDriverLine(string line)
    {
        var cells = line.Split(' ');
        var seconds = double.Parse(cells[1], CultureInfo.InvariantCulture);
        var iterations = int.Parse(cells[2], CultureInfo.InvariantCulture);
        return new SolverTime(cells[0], seconds, iterations);
    }

    /// <summary>A solve that ends above the target cost takes for ever, and so misses the benchmark.</summary>
    private static SolverTime TimeOurs(string path, double targetCost)
    {
        var problem = AdjustCommand.ToProblem(BalFile.Load(path));
        BundleSummary? summary = null;
        var seconds = Timing.Fastest(() =>
        {
            var copy = problem with { Cameras = [.. problem.Cameras], Points = [.. problem.Points] };
            summary = copy.Solve(new() { Continue = (_, cost) => cost > targetCost });
        });

        var reachedTarget = summary!.Termination == Termination.Stopped;
        return new SolverTime("ours", reachedTarget ? seconds : double.PositiveInfinity, summary.Iterations);
    }

    private sealed record SolverTime(string Solver, double Seconds, int Iterations);
}
