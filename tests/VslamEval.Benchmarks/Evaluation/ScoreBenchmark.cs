using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Evaluation;

/// <summary>How <c>score</c> grows with its files: two TUM files of 100,000 and of a million poses.</summary>
internal static class ScoreBenchmark
{
    private const double FirstStamp = 1.4e9;
    private const double PosesPerSecond = 100;

    public static async Task RunAsync(Bench bench)
    {
        var shorter = await ScoreAsync(bench, poses: 100_000);
        var longer = await ScoreAsync(bench, poses: 1_000_000);
        bench.AtMost("time for ten times the poses", longer.Seconds / shorter.Seconds, 12);
    }

    private static async Task<ToolRun> ScoreAsync(Bench bench, int poses)
    {
        var random = new Random(1);
        await File.WriteAllLinesAsync(bench["truth.txt"], TumRows(poses, noise: 0, random));
        await File.WriteAllLinesAsync(bench["estimate.txt"], TumRows(poses, noise: 0.01, random));

        var run = await Tool.RunAsync(["score", bench["truth.txt"], bench["estimate.txt"]]);
        Bench.Note($"{run.Json.Number("trajectory.pairs")} pairs", $"{run.Seconds:F1} s and {run.PeakMegabytes:F0} MB");
        return run;
    }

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
