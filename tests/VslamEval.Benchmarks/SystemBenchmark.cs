using System.Text.Json.Nodes;

namespace VslamEval.Benchmarks;

/// <summary>The reference systems on the bundled sequences at full size, with noise 2 and their defaults.</summary>
internal static class SystemBenchmark
{
    public static async Task AccuracyAsync(Bench bench)
    {
        foreach (var setup in (string[])["cube-loop", "room-loop"])
        {
            var (sequence, summaries) = (await Bench.SequenceAsync(setup), new List<JsonNode>());
            for (var seed = 1; seed <= 5; seed++)
            {
                await Bench.ToolAsync(["run", sequence, "--noise", "2", "--seed", $"{seed}", "--out", bench["log"]]);
                summaries.Add((await Bench.ToolAsync(["evaluate", bench["log"], "--only", "summary"])).Json);
            }

            List<double> Sorted(string path, double factor = 1) => [.. summaries.Select(summary => factor * Bench.Number(summary, path)).Order()];
            string Spread(string path, double factor) => Sorted(path, factor) is var values ? $"{values[2]:G3} ({values[0]:G3} to {values[^1]:G3})" : "";
            Bench.Note($"{setup}, five seeds", $"ATE {Spread("trajectory.ate.rmse", 1000)} mm, map {Spread("map.error.mean", 1000)} mm, measurements {Spread("measurements.error.mean", 1)} px");
            bench.AtLeast("lowest coverage", Sorted("trajectory.coverage")[0], 1);
            bench.AtMost("most resets", Sorted("trajectory.resets")[^1], 0);
            if (setup == "cube-loop")
            {
                bench.AtMost("worst ATE in mm", Sorted("trajectory.ate.rmse", 1000)[^1], 10);
                bench.AtMost("worst mean measurement error in px", Sorted("measurements.error.mean")[^1], 0.3);
            }
        }
    }

    public static async Task SpeedAsync(Bench bench)
    {
        var run = await Bench.ToolAsync(["run", await Bench.SequenceAsync("cube-loop"), "--noise", "2", "--set", "features=100", "--out", bench["log"]]);
        var summary = (await Bench.ToolAsync(["evaluate", bench["log"], "--only", "summary"])).Json;
        var frames = Bench.Number(run.Json, "frames");
        Bench.Note(
            "stereo-ekf on cube-loop",
            $"{1e3 * Bench.Number(summary, "timing.seconds.mean"):F1} ms and {Bench.Number(summary, "measurements.count") / frames:F0} matches a frame, {Bench.Number(summary, "map.landmarks")} landmarks");
        bench.AtLeast("the whole command's frame rate over the camera's", frames / run.Seconds / 30, 1);
    }
}
