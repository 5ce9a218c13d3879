using System.Diagnostics;
using System.Xml.Linq;
using VslamEval.Benchmarks.Harness;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.PovRay.Tracing;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Benchmarks.Evaluation;

/// <summary>
/// What confirming the truth adds to <c>evaluate</c> on the cube loop. The rays of a log's features and measurements
/// are cast as evaluation casts them, and then by <c>trace()</c> alone. The difference is set against the rest of the
/// command.
/// </summary>
internal static class ConfirmBenchmark
{
    private const int Tries = 3;

    private static readonly string[] Systems = ["stereo-ekf", "keyframe-ba"];

    public static async Task RunAsync(Bench bench)
    {
        var sequence = Sequence.Load(await Tool.SequenceAsync("cube-loop"));
        var setup = Setup.Load(sequence.SetupFile, new Repository([]));
        var caster = await RayCasters.OpenAsync(sequence, bench["caster"], default);
        var stager = new SceneStager(
            await PovRayProgram.FindAsync(default),
            SceneCopy.Open(setup.Scene, sequence.TruthFolder)
        );
        var tracer = new SceneTracer(stager.Stage(StagePurpose.Rays, setup.Camera, bench["tracer"]));
        foreach (var system in Systems)
        {
            var log = bench[system];
            await Tool.RunAsync(["run", sequence.Folder, "--system", system, "--noise", "2", "--out", log]);
            var summary = await Tool.EvaluateAsync(log);
            bench.AtMost($"unconfirmed features of {system}", summary.Number("features.unconfirmed"), 0);

            var rays = RaysOf(log, setup);
            var whole = await FastestAsync(() => EvaluateAnewAsync(log));
            var confirmed = await FastestAsync(() => ConfirmAsync(caster, rays));
            var traced = await FastestAsync(() => TraceAsync(tracer, rays));
            Bench.Note(
                $"{rays.Features.Count} features and {rays.Measurements.Count} measurements",
                $"evaluate takes {whole:F1} s; their rays take {confirmed:F1} s confirmed, and {traced:F1} s traced"
            );

            var added = confirmed - traced;
            bench.AtMost("the share that confirming adds", added / (whole - added), 0.25);
        }
    }

    private static async Task EvaluateAnewAsync(string log)
    {
        Directory.Delete($"{log}/evaluation", recursive: true);
        await Tool.RunAsync(["evaluate", log]);
    }

    private static async Task ConfirmAsync(IRayCaster caster, LogRays rays)
    {
        await caster.CastAsync(rays.Features, default);
        foreach (var batch in rays.Measurements.Chunk(RayCasters.BatchSize))
        {
            await caster.AreBlockedAsync(batch, default);
        }
    }

    private static async Task TraceAsync(SceneTracer tracer, LogRays rays)
    {
        await tracer.TraceAsync(rays.Features, default);
        foreach (var batch in rays.Measurements.Chunk(RayCasters.BatchSize))
        {
            await tracer.TraceAsync(Array.ConvertAll(batch, line => line.Ray), default);
        }
    }

    private static async Task<double> FastestAsync(Func<Task> action)
    {
        var fastest = double.PositiveInfinity;
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            var clock = Stopwatch.StartNew();
            await action();
            fastest = Math.Min(fastest, clock.Elapsed.TotalSeconds);
        }

        return fastest;
    }

    /// <summary>
    /// The ray of each feature of an evaluated log, and the line to just before it for each measurement.
    /// </summary>
    private static LogRays RaysOf(string logFolder, Setup setup)
    {
        Vector3d CameraAt(int frame) => setup.Trajectory.At(setup.FrameTime(frame)).Translation;

        var rays = new LogRays([], []);
        var ends = new Dictionary<long, Vector3d>();
        foreach (var feature in XDocument.Load($"{logFolder}/evaluation/truth/features.xml").Root!.Elements())
        {
            var point = new Vector3d(
                (double)feature.Attribute("x")!,
                (double)feature.Attribute("y")!,
                (double)feature.Attribute("z")!
            );
            var line = new LineOfSight(CameraAt((int)feature.Attribute("frame")!), point);
            rays.Features.Add(line.Ray);
            ends[(long)feature.Attribute("id")!] = line.Ray.PointAt(line.Length - SurfaceTolerance.At(line.Length));
        }

        using var log = LogReader.Open(logFolder);
        foreach (var frame in log.ReadFrames())
        {
            var centre = CameraAt(frame.Index);
            rays.Measurements.AddRange(
                frame.Measurements.Select(measurement => new LineOfSight(centre, ends[measurement.Id]))
            );
        }

        return rays;
    }

    private sealed record LogRays(List<Ray> Features, List<LineOfSight> Measurements);
}
