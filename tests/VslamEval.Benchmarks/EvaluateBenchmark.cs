using VslamEval.Rendering;

namespace VslamEval.Benchmarks;

/// <summary>Logs of 2,000 and 20,000 frames, each with 100 measurements and 100 changed landmarks a frame.</summary>
internal static class EvaluateBenchmark
{
    private const int Landmarks = 100;

    public static async Task RunAsync(Bench bench)
    {
        var (shorter, longer) = (await EvaluateAsync(bench, 2_000), await EvaluateAsync(bench, 20_000));
        bench.AtMost("time for ten times the frames", longer.Seconds / shorter.Seconds, 12);
        bench.AtMost("memory for ten times the frames", longer.PeakMegabytes / shorter.PeakMegabytes, 1.5);
    }

    private static async Task<ToolRun> EvaluateAsync(Bench bench, int frames)
    {
        var camera = new Camera
        {
            Width = 640,
            Height = 480,
            Fx = 500,
            Fy = 500,
            Cx = 320,
            Cy = 240,
            FrameRate = 10,
        };
        var keyframes = Enumerable
            .Range(0, frames)
            .Select(i => new Keyframe(
                new(100_000_000L * i),
                Pose.Exp(0.3 * new Vector3d(Math.Sin(i / 20.0), Math.Sin(i / 31.0), 0), default)
            ))
            .ToList();
        var sequence = new Sequence(
            bench[$"s{frames}"],
            "long",
            null,
            camera,
            [.. keyframes.Select((keyframe, i) => new FrameRow(i, keyframe.Time, Sequence.ImageName(i)))]
        );
        new Setup(
            "long",
            new(bench.Write($"s{frames}/truth/scene/scene.pov", "sphere { 0, 4 }"), 1, [], []),
            camera,
            new(keyframes),
            new()
        ).Save(sequence.TruthFolder);
        sequence.Save();
        WriteLog(bench[$"log{frames}"], sequence, keyframes);
        var run = await Bench.ToolAsync(["evaluate", bench[$"log{frames}"]]);
        Bench.Note(
            $"{frames} frames",
            $"a log of {new FileInfo(bench[$"log{frames}/log.xml"]).Length / 1e6:F0} MB takes {run.Seconds:F1} s and {run.PeakMegabytes:F0} MB"
        );
        return run;
    }

    private static void WriteLog(string folder, Sequence sequence, List<Keyframe> keyframes)
    {
        var random = new Random(1);
        Vector3d Noise(double size) =>
            size * new Vector3d(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        var points = Enumerable
            .Range(0, Landmarks)
            .Select(_ => 4 * (Vector3d.UnitZ + Noise(0.6)).Normalized())
            .ToList();
        using var reader = SequenceReader.Open(sequence.Folder);
        using var log = LogWriter.Create(folder, "simulated", reader);
        foreach (var (frame, (_, pose)) in keyframes.Index())
        {
            log.BeginFrame(frame);
            log.LogPose(pose * Pose.Exp(Noise(0.01), Noise(0.001)));
            foreach (var (id, point) in points.Index())
            {
                if (frame == 0)
                {
                    log.LogFeature(id, sequence.Camera.Project(point));
                }

                log.LogMeasurement(id, sequence.Camera.Project(pose.Inverse() * point + Noise(0.005)));
                log.LogLandmark(id, point + Noise(0.02));
            }

            log.EndFrame();
        }
    }
}
