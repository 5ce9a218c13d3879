using System.Text.Json.Nodes;
using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Systems;

/// <summary>
/// The reference systems' errors on the two bundled loops at full size, with noise 2 and their defaults.
/// </summary>
internal static class AccuracyBenchmark
{
    private const int Seeds = 3;

    private static readonly string[] Setups = ["cube-loop", "room-loop"];

    public static async Task RunAsync(Bench bench)
    {
        foreach (var setup in Setups)
        {
            var ekf = await RunSeedsAsync(bench, setup, "stereo-ekf");
            bench.AtLeast("lowest coverage", ekf.Min(Coverage), 1);
            if (setup == "cube-loop")
            {
                bench.AtMost("worst ATE in mm", ekf.Max(AteMillimetres), 10);
                var measurementError = ekf.Max(summary => summary.Number("measurements.error.mean"));
                bench.AtMost("worst mean measurement error in px", measurementError, 0.3);
            }

            var stereo = await RunSeedsAsync(bench, setup, "keyframe-ba");
            bench.AtLeast("lowest coverage", stereo.Min(Coverage), 1);
            bench.AtMost("worst ATE in mm", stereo.Max(AteMillimetres), 5);
            bench.AtMost("that over stereo-ekf's best", stereo.Max(AteMillimetres) / ekf.Min(AteMillimetres), 1);

            var monocular = await RunSeedsAsync(bench, setup, "keyframe-ba", "--set", "mono=true");
            bench.AtMost("worst ATE in percent of the path", monocular.Max(ResultLookup.AtePercent), 0.3);
        }
    }

    private static double AteMillimetres(JsonNode summary) => 1000 * summary.Number("trajectory.ate.rmse");

    private static double Coverage(JsonNode summary) => summary.Number("trajectory.coverage");

    /// <summary>Runs a system with each seed, holds it to never losing track, and returns the summaries.</summary>
    private static async Task<List<JsonNode>> RunSeedsAsync(Bench bench, string setup, params string[] system)
    {
        var sequence = await Tool.SequenceAsync(setup);
        var log = bench["log"];
        var summaries = new List<JsonNode>();
        var lostFrames = 0;
        for (var seed = 1; seed <= Seeds; seed++)
        {
            await Tool.RunAsync([
                "run",
                sequence,
                "--noise",
                "2",
                "--seed",
                $"{seed}",
                "--out",
                log,
                "--system",
                .. system,
            ]);
            summaries.Add(await Tool.EvaluateAsync(log));
            lostFrames += CountLostFrames(log);
        }

        var errors = string.Join(", ", summaries.Select(summary => $"{AteMillimetres(summary):G3}"));
        Bench.Note($"{string.Join(' ', system)} on {setup}", $"ATE of each seed in mm: {errors}");
        bench.AtMost("frames lost after the first pose", lostFrames, 0);
        return summaries;
    }

    /// <summary>A monocular system has no pose until it has started. A frame in a second map counts as lost.</summary>
    private static int CountLostFrames(string folder)
    {
        using var log = LogReader.Open(folder);
        var sinceFirstPose = log.ReadFrames().SkipWhile(frame => frame.WorldFromCamera is null);
        return sinceFirstPose.Count(frame => frame.WorldFromCamera is null || frame.Map > 0);
    }
}
