using System.Text.Json.Nodes;

namespace VslamEval.Benchmarks;

/// <summary>The reference systems on the bundled sequences at full size, with noise 2 and their defaults.</summary>
internal static class SystemBenchmark
{
    private const int Seeds = 3;

    public static async Task AccuracyAsync(Bench bench)
    {
        foreach (var setup in (string[])["cube-loop", "room-loop"])
        {
            var ekf = await RunsAsync(bench, setup, "stereo-ekf");
            bench.AtLeast("lowest coverage", ekf.Min(run => Bench.Number(run, "trajectory.coverage")), 1);
            if (setup == "cube-loop")
            {
                bench.AtMost("worst ATE in mm", ekf.Max(Ate), 10);
                bench.AtMost(
                    "worst mean measurement error in px",
                    ekf.Max(run => Bench.Number(run, "measurements.error.mean")),
                    0.3
                );
            }

            var stereo = await RunsAsync(bench, setup, "keyframe-ba");
            bench.AtLeast("lowest coverage", stereo.Min(run => Bench.Number(run, "trajectory.coverage")), 1);
            bench.AtMost("worst ATE in mm", stereo.Max(Ate), 5);
            bench.AtMost("that over stereo-ekf's best", stereo.Max(Ate) / ekf.Min(Ate), 1);

            var mono = await RunsAsync(bench, setup, "keyframe-ba", "--set", "mono=true");
            bench.AtMost(
                "worst ATE in percent of the path",
                mono.Max(run => Ate(run) / 10 / Bench.Number(run, "trajectory.pathLength")),
                0.3
            );
        }
    }

    public static async Task SpeedAsync(Bench bench)
    {
        var run = await Bench.ToolAsync([
            "run",
            await Bench.SequenceAsync("cube-loop"),
            "--noise",
            "2",
            "--set",
            "features=100",
            "--out",
            bench["log"],
        ]);
        var summary = (await Bench.ToolAsync(["evaluate", bench["log"], "--only", "summary"])).Json;
        var frames = Bench.Number(run.Json, "frames");
        Bench.Note(
            "stereo-ekf on cube-loop",
            $"{1e3 * Bench.Number(summary, "timing.seconds.mean"):F1} ms and {Bench.Number(summary, "measurements.count") / frames:F0} matches a frame, {Bench.Number(summary, "map.landmarks")} landmarks"
        );
        bench.AtLeast("the whole command's frame rate over the camera's", frames / run.Seconds / 30, 1);
    }

    /// <summary>The loop, and then the loop back and forth: once with every place recognised, and once mapped anew each time.</summary>
    public static async Task KeyframeSpeedAsync(Bench bench)
    {
        const int Passes = 6;
        var loop = Sequence.Load(await Bench.SequenceAsync("cube-loop"));
        var once = await Bench.ToolAsync([
            "run",
            loop.Folder,
            "--system",
            "keyframe-ba",
            "--noise",
            "2",
            "--out",
            bench["log"],
        ]);
        bench.AtLeast("the whole command's frame rate over the camera's", loop.Frames.Count / once.Seconds / 30, 1);

        var length = loop.Frames.Count - 1;
        var rows = Enumerable
            .Range(0, Passes * length)
            .Select(i => new FrameRow(
                i,
                new(i * 1_000_000_000L / 30),
                Path.Combine(loop.Folder, loop.Frames[length - Math.Abs(i % (2 * length) - length)].Image)
            ));
        (loop with { Folder = bench["long"], Frames = [.. rows] }).Save();
        foreach (var revisits in (string[])["on", "off"])
        {
            await Bench.ToolAsync([
                "run",
                bench["long"],
                "--system",
                "keyframe-ba",
                "--noise",
                "2",
                "--set",
                $"revisits={revisits}",
                "--out",
                bench["log"],
            ]);
            using var log = LogReader.Open(bench["log"]);
            var times = log.ReadFrames()
                .Select(frame => 1e3 * frame.Seconds!.Value)
                .Chunk(length)
                .Select(pass => pass.Average())
                .ToList();
            Bench.Note(
                $"ms a frame in each pass, with revisits {revisits}",
                string.Join(", ", times.Select(time => $"{time:F1}"))
            );

            // The first pass also compiles the code.
            bench.AtMost("the last pass over the second", times[^1] / times[1], 1.25);
        }
    }

    private static double Ate(JsonNode summary) => 1000 * Bench.Number(summary, "trajectory.ate.rmse");

    private static async Task<List<JsonNode>> RunsAsync(Bench bench, string setup, params string[] system)
    {
        var (sequence, summaries, lost) = (await Bench.SequenceAsync(setup), new List<JsonNode>(), 0);
        for (var seed = 1; seed <= Seeds; seed++)
        {
            await Bench.ToolAsync([
                "run",
                sequence,
                "--noise",
                "2",
                "--seed",
                $"{seed}",
                "--out",
                bench["log"],
                "--system",
                .. system,
            ]);
            summaries.Add((await Bench.ToolAsync(["evaluate", bench["log"], "--only", "summary"])).Json);
            using var log = LogReader.Open(bench["log"]);
            lost += log.ReadFrames()
                .SkipWhile(frame => frame.WorldFromCamera is null)
                .Count(frame => frame.WorldFromCamera is null || frame.Map > 0);
        }

        Bench.Note(
            $"{string.Join(' ', system)} on {setup}",
            $"ATE of each seed in mm: {string.Join(", ", summaries.Select(summary => $"{Ate(summary):G3}"))}"
        );
        bench.AtMost("frames lost after the first pose", lost, 0);
        return summaries;
    }
}
