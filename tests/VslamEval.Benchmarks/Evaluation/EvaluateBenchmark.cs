using VslamEval.Benchmarks.Harness;
using VslamEval.Files;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Benchmarks.Evaluation;

/// <summary>
/// How a whole evaluation grows with the log: 2,000 and 20,000 frames, each with 100 measurements and 100 changed
/// landmarks. The scene is the inside of a sphere, and has no images.
/// </summary>
internal static class EvaluateBenchmark
{
    private const int Landmarks = 100;
    private const double SphereRadius = 4;
    private const long FrameNanoseconds = 100_000_000;

    private static readonly Camera Camera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 500,
        Cx = 320,
        Cy = 240,
        FrameRate = 10,
    };

    public static async Task RunAsync(Bench bench)
    {
        var shorter = await EvaluateAsync(bench, frames: 2_000);
        var longer = await EvaluateAsync(bench, frames: 20_000);
        bench.AtMost("time for ten times the frames", longer.Seconds / shorter.Seconds, 12);
        bench.AtMost("memory for ten times the frames", longer.PeakMegabytes / shorter.PeakMegabytes, 1.5);
    }

    private static async Task<ToolRun> EvaluateAsync(Bench bench, int frames)
    {
        var sequence = bench[$"sequence-{frames}"];
        var log = bench[$"log-{frames}"];
        var keyframes = Enumerable.Range(0, frames).Select(TrueKeyframe).ToList();
        WriteSequence(sequence, keyframes);
        WriteLog(log, sequence, keyframes);

        var run = await Tool.RunAsync(["evaluate", log]);
        var logMegabytes = new FileInfo($"{log}/log.xml").Length / 1e6;
        Bench.Note(
            $"{frames} frames",
            $"a log of {logMegabytes:F0} MB takes {run.Seconds:F1} s and {run.PeakMegabytes:F0} MB"
        );
        return run;
    }

    /// <summary>The camera sways in a plane without turning, so that every landmark stays in view.</summary>
    private static Keyframe TrueKeyframe(int frame)
    {
        var position = 0.3 * new Vector3d(Math.Sin(frame / 20.0), Math.Sin(frame / 31.0), 0);
        return new Keyframe(new Timestamp(FrameNanoseconds * frame), new Pose(Rotation.Identity, position));
    }

    private static void WriteSequence(string folder, List<Keyframe> keyframes)
    {
        var rows = keyframes.Select((keyframe, index) => new FrameRow(index, keyframe.Time, Sequence.ImageName(index)));
        var sequence = new Sequence(folder, "long", null, Camera, [.. rows]);
        var sceneFile = Path.Combine(sequence.TruthFolder, "scene/scene.pov");
        AtomicFile.WriteText(sceneFile, $"sphere {{ 0, {SphereRadius} }}");

        var setup = new Setup(
            "long",
            new Scene(sceneFile, 1, [], []),
            Camera,
            new Trajectory(keyframes),
            new RenderOptions()
        );
        setup.Save(sequence.TruthFolder);
        sequence.Save();
    }

    private static void WriteLog(string folder, string sequence, List<Keyframe> keyframes)
    {
        var random = new Random(1);
        Vector3d Noise(double width) =>
            width * new Vector3d(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);

        var points = new Vector3d[Landmarks];
        for (var id = 0; id < Landmarks; id++)
        {
            points[id] = SphereRadius * (Vector3d.UnitZ + Noise(0.6)).Normalized();
        }

        using var reader = SequenceReader.Open(sequence);
        using var log = LogWriter.Create(folder, "simulated", reader);
        foreach (var (frame, keyframe) in keyframes.Index())
        {
            log.BeginFrame(frame);
            log.LogPose(keyframe.WorldFromCamera * Pose.Exp(Noise(0.01), Noise(0.001)));
            var cameraFromWorld = keyframe.WorldFromCamera.Inverse();
            foreach (var (id, point) in points.Index())
            {
                if (frame == 0)
                {
                    log.LogFeature(id, Camera.Project(point));
                }

                log.LogMeasurement(id, Camera.Project(cameraFromWorld * point + Noise(0.005)));
                log.LogLandmark(id, point + Noise(0.02));
            }

            log.EndFrame();
        }
    }
}
