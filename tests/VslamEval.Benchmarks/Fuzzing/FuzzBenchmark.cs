using System.Globalization;
using VslamEval.Benchmarks.Harness;
using VslamEval.Tests.Fuzzing;

namespace VslamEval.Benchmarks.Fuzzing;

/// <summary>
/// The mutation test, run for long. <c>VSLAMEVAL_FUZZ_MUTATIONS</c> sets how long, and <c>VSLAMEVAL_FUZZ_TARGET</c>
/// keeps it to the targets whose names hold that text.
/// </summary>
internal static class FuzzBenchmark
{
    private const int DefaultMutations = 2_000;
    private const string FailureFolder = "artifacts/fuzz";

    public static async Task RunAsync(Bench bench)
    {
        var chosenCount = Environment.GetEnvironmentVariable("VSLAMEVAL_FUZZ_MUTATIONS");
        var mutations = chosenCount is null ? DefaultMutations : int.Parse(chosenCount, CultureInfo.InvariantCulture);
        var chosenName = Environment.GetEnvironmentVariable("VSLAMEVAL_FUZZ_TARGET") ?? "";
        var targets = FuzzTargets.All.Where(target => target.Name.Contains(chosenName, StringComparison.Ordinal));

        using var workspace = await FuzzWorkspace.CreateAsync();
        var reports = new List<FuzzReport>();
        foreach (var target in targets)
        {
            var report = await Fuzzer.RunAsync(workspace, target, Enumerable.Range(1, mutations / target.Cost));
            Bench.Note(
                target.Name,
                $"{report.Results} results, {report.Refusals} refusals, {report.Failures.Count} failures"
            );
            SaveFailures(target, report);
            reports.Add(report);
        }

        var total = reports.Sum(report => report.Results + report.Refusals + report.Failures.Count);
        var failureCount = reports.Sum(report => report.Failures.Count);
        bench.AtLeast("targets", reports.Count, 1);
        bench.AtMost($"crashes and hangs in {total} mutations", failureCount, 0);
    }

    /// <summary>Keeps the input and the stack trace of the first failure at each place in the code.</summary>
    private static void SaveFailures(FuzzTarget target, FuzzReport report)
    {
        foreach (var failure in report.Failures.DistinctBy(failure => failure.Error.StackTrace))
        {
            var name = string.Concat(target.Name.Where(char.IsLetterOrDigit));
            var folder = Directory.CreateDirectory(Path.Combine(FailureFolder, $"{name}-{failure.Seed}")).FullName;
            File.WriteAllBytes(Path.Combine(folder, Path.GetFileName(target.File)), failure.Input);
            File.WriteAllText(Path.Combine(folder, "error.txt"), failure.Error.ToString());
            Bench.Note($"  seed {failure.Seed}", $"{failure.Error.GetType().Name}; see {folder}");
        }
    }
}
