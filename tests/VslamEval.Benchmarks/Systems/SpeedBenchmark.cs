using VslamEval.Benchmarks.Harness;
using VslamEval.Sequences;

namespace VslamEval.Benchmarks.Systems;

/// <summary>Whether the reference systems keep up with the camera, with reading, noise and logging included.</summary>
internal static class SpeedBenchmark
{
    private const int CameraRate = 30;
    private const int Passes = 6;

    private static readonly string[] MonocularEkfs = ["mono-ekf", "imm-ekf"];
    private static readonly string[] RevisitModes = ["on", "off"];

    public static async Task StereoEkfAsync(Bench bench)
    {
        var sequence = await Tool.SequenceAsync("cube-loop");
        var run = await RunAsync(bench, sequence, "stereo-ekf", "--set", "features=100");
        var summary = await Tool.EvaluateAsync(bench["log"]);

        var milliseconds = 1e3 * summary.Number("timing.seconds.mean");
        var matches = summary.Number("measurements.count") / run.Json.Number("frames");
        var landmarks = summary.Number("map.landmarks");
        Bench.Note(
            "stereo-ekf on cube-loop",
            $"{milliseconds:F1} ms and {matches:F0} matches a frame, {landmarks} landmarks"
        );
        JudgeFrameRate(bench, run);
    }

    public static async Task MonocularEkfsAsync(Bench bench)
    {
        var sequence = await Tool.SequenceAsync("room-motion-types");
        foreach (var system in MonocularEkfs)
        {
            var run = await RunAsync(bench, sequence, system, "--set", "features=50");
            var summary = await Tool.EvaluateAsync(bench["log"]);

            var milliseconds = 1e3 * summary.Number("timing.seconds.mean");
            var matches = summary.MedianOfValue("matches");
            var landmarks = summary.Number("map.landmarks") + summary.Number("map.unbounded");
            Bench.Note(system, $"{milliseconds:F1} ms and {matches:F0} matches a frame, {landmarks} landmarks");
            JudgeFrameRate(bench, run);
        }
    }

    /// <summary>
    /// Runs the loop once, and then back and forth, to show that a frame's cost does not grow with the map. With
    /// revisits every place is recognised, and without them it is mapped anew in each pass.
    /// </summary>
    public static async Task KeyframeBaAsync(Bench bench)
    {
        var loop = Sequence.Load(await Tool.SequenceAsync("cube-loop"));
        JudgeFrameRate(bench, await RunAsync(bench, loop.Folder, "keyframe-ba"));

        var passLength = loop.Frames.Count - 1;
        WriteBackAndForth(loop, passLength, bench["long"]);
        foreach (var revisits in RevisitModes)
        {
            await RunAsync(bench, bench["long"], "keyframe-ba", "--set", $"revisits={revisits}");
            using var log = LogReader.Open(bench["log"]);
            var frameMilliseconds = log.ReadFrames().Select(frame => 1e3 * frame.Seconds!.Value);
            var passMeans = frameMilliseconds.Chunk(passLength).Select(pass => pass.Average()).ToList();
            var listed = string.Join(", ", passMeans.Select(mean => $"{mean:F1}"));
            Bench.Note($"ms a frame in each pass, with revisits {revisits}", listed);

            // The first pass also compiles the code.
            bench.AtMost("the last pass over the second", passMeans[^1] / passMeans[1], 1.25);
        }
    }

    private static Task<ToolRun> RunAsync(Bench bench, string sequence, string system, params string[] options) =>
        Tool.RunAsync(["run", sequence, "--system", system, "--noise", "2", .. options, "--out", bench["log"]]);

    private static void JudgeFrameRate(Bench bench, ToolRun run)
    {
        var framesPerSecond = run.Json.Number("frames") / run.Seconds;
        bench.AtLeast("the whole command's frame rate over the camera's", framesPerSecond / CameraRate, 1);
    }

    /// <summary>Writes a sequence that plays the loop's own image files forwards and backwards in turn.</summary>
    private static void WriteBackAndForth(Sequence loop, int passLength, string folder)
    {
        var rows = new List<FrameRow>();
        for (var index = 0; index < Passes * passLength; index++)
        {
            var framesFromTurn = Math.Abs(index % (2 * passLength) - passLength);
            var image = Path.Combine(loop.Folder, loop.Frames[passLength - framesFromTurn].Image);
            rows.Add(new FrameRow(index, new Timestamp(index * 1_000_000_000L / CameraRate), image));
        }

        var backAndForth = loop with { Folder = folder, Frames = rows };
        backAndForth.Save();
    }
}
