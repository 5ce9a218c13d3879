using System.Diagnostics;
using System.Text.RegularExpressions;
using CliWrap.Buffered;
using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Evaluation;

/// <summary>
/// How <c>score</c> does on two TUM files of 100,000 and of a million poses, beside evo and an earlier build of the
/// tool.
/// </summary>
internal static partial class ScoreBenchmark
{
    private const double FirstStamp = 1.4e9;
    private const double PosesPerSecond = 100;

    /// <summary>Names the <c>vslameval.dll</c> of the build to compare with.</summary>
    private const string BaselineVariable = "VSLAMEVAL_BASELINE";

    /// <summary>The fastest of so many runs counts, since other programs only ever add to the time.</summary>
    private const int Tries = 3;

    public static async Task RunAsync(Bench bench)
    {
        var shorter = await ScoreAsync(bench, poses: 100_000);
        await CompareWithEvoAsync(bench, shorter);

        var longer = await ScoreAsync(bench, poses: 1_000_000);
        bench.AtMost("time for ten times the poses", longer.Seconds / shorter.Seconds, 12);
        bench.AtMost("megabytes for a million poses", longer.PeakMegabytes, 400);
        await CompareWithBaselineAsync(bench, longer);
    }

    private static string[] ArgumentsOfScore(Bench bench) => ["score", bench["truth.txt"], bench["estimate.txt"]];

    private static async Task<ToolRun> ScoreAsync(Bench bench, int poses)
    {
        var random = new Random(1);
        await File.WriteAllLinesAsync(bench["truth.txt"], TumRows(poses, noise: 0, random));
        await File.WriteAllLinesAsync(bench["estimate.txt"], TumRows(poses, noise: 0.01, random));

        var runs = new List<ToolRun>();
        for (var i = 0; i < Tries; i++)
        {
            runs.Add(await Tool.RunAsync(ArgumentsOfScore(bench)));
        }

        var run = runs.MinBy(run => run.Seconds)! with { PeakMegabytes = runs.Max(run => run.PeakMegabytes) };
        Bench.Note($"{run.Json.Number("trajectory.pairs")} pairs", $"{run.Seconds:F2} s and {run.PeakMegabytes:F0} MB");
        return run;
    }

    private static async Task CompareWithEvoAsync(Bench bench, ToolRun ours)
    {
        const string What = "times as fast as evo_ape";
        var folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        if (folders.Select(folder => Path.Combine(folder, "evo_ape")).FirstOrDefault(File.Exists) is not { } evo)
        {
            bench.Skip(What, "install evo, as from conda-forge, and put evo_ape on the PATH");
            return;
        }

        // evo writes its settings into the home folder. A first call does that, and compiles its modules.
        var command = CliWrap.Cli.Wrap(evo).WithEnvironmentVariables(variables => variables.Set("HOME", bench[""]));
        await command.WithArguments("--help").ExecuteBufferedAsync();

        var clock = Stopwatch.StartNew();
        var result = await command
            .WithArguments(["tum", bench["truth.txt"], bench["estimate.txt"], "--align"])
            .ExecuteBufferedAsync();
        var seconds = clock.Elapsed.TotalSeconds;

        var ate = double.Parse(RmseLine().Match(result.StandardOutput).Groups[1].Value, provider: null);
        Bench.Note("evo_ape", $"{seconds:F1} s");
        bench.AtMost("metres between its ATE and ours", Math.Abs(ate - ours.Json.Number("trajectory.ate.rmse")), 1e-6);
        bench.AtLeast(What, seconds / ours.Seconds, 25);
    }

    private static async Task CompareWithBaselineAsync(Bench bench, ToolRun ours)
    {
        if (Environment.GetEnvironmentVariable(BaselineVariable) is not { Length: > 0 } executable)
        {
            Bench.Note("no baseline", $"set {BaselineVariable} to an earlier build's vslameval.dll to compare with it");
            return;
        }

        var baseline = await Tool.RunAsync(ArgumentsOfScore(bench), executable: executable);
        Bench.Note("the baseline", $"{baseline.Seconds:F1} s and {baseline.PeakMegabytes:F0} MB");
        bench.AtMost("share of its time", ours.Seconds / baseline.Seconds, 0.25);
        bench.AtMost("share of its memory", ours.PeakMegabytes / baseline.PeakMegabytes, 0.25);
    }

    [GeneratedRegex(@"rmse\s+(\S+)")]
    private static partial Regex RmseLine();

    /// <summary>
    /// A slow curve that turns about z. The noise is in metres along x, and a tenth of it in seconds.
    /// </summary>
    private static IEnumerable<string> TumRows(int poses, double noise, Random random)
    {
        for (var i = 0; i < poses; i++)
        {
            var stamp = FirstStamp + i / PosesPerSecond + noise * random.NextDouble() / 10;
            var x = 9 * Math.Sin(i / 900.0) + noise * random.NextDouble();
            var y = 7 * Math.Cos(i / 700.0);
            var z = Math.Sin(i / 300.0);
            var halfYaw = i / 2e3;
            yield return $"{stamp:F6} {x:F6} {y:F6} {z:F6} 0 0 {Math.Sin(halfYaw):F6} {Math.Cos(halfYaw):F6}";
        }
    }
}
