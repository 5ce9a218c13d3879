namespace VslamEval.Benchmarks;

/// <summary>Two TUM files of 100,000 and of a million poses.</summary>
internal static class ScoreBenchmark
{
    public static async Task RunAsync(Bench bench)
    {
        var (shorter, longer) = (await ScoreAsync(bench, 100_000), await ScoreAsync(bench, 1_000_000));
        bench.AtMost("time for ten times the poses", longer / shorter, 12);
    }

    private static async Task<double> ScoreAsync(Bench bench, int poses)
    {
        var random = new Random(1);
        foreach (var (name, noise) in ((string, double)[])[("truth.txt", 0), ("estimate.txt", 0.01)])
        {
            await File.WriteAllLinesAsync(
                bench[name],
                Enumerable
                    .Range(0, poses)
                    .Select(i =>
                        $"{1.4e9 + i / 100.0 + noise * random.NextDouble() / 10:F6} {9 * Math.Sin(i / 900.0) + noise * random.NextDouble():F6} {7 * Math.Cos(i / 700.0):F6} {Math.Sin(i / 300.0):F6} 0 0 {Math.Sin(i / 2e3):F6} {Math.Cos(i / 2e3):F6}"
                    )
            );
        }

        var run = await Bench.ToolAsync(["score", bench["truth.txt"], bench["estimate.txt"]]);
        Bench.Note(
            $"{Bench.Number(run.Json, "trajectory.pairs")} pairs",
            $"{run.Seconds:F1} s and {run.PeakMegabytes:F0} MB"
        );
        return run.Seconds;
    }
}
