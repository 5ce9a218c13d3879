using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Benchmarks;

/// <summary>Every scene of POV-Ray's own advanced examples, unedited and from its own camera: does it render, and does it have traced truth?</summary>
internal static class ExampleBenchmark
{
    private const string Folder = "/usr/share/doc/povray/examples/advanced";

    public static async Task RunAsync(Bench bench)
    {
        var scenes = Directory
            .GetFiles(Folder, "*.pov", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .ToList();
        var working = 0;
        await Parallel.ForEachAsync(
            scenes,
            new ParallelOptions { MaxDegreeOfParallelism = 2 * Environment.ProcessorCount },
            async (scene, cancellation) =>
            {
                var (name, clock) = (Path.GetFileNameWithoutExtension(scene), System.Diagnostics.Stopwatch.StartNew());
                try
                {
                    var said = await TryAsync(scene, bench[name], cancellation);
                    Interlocked.Increment(ref working);
                    Bench.Note(name, $"{said}, in {clock.Elapsed.TotalSeconds:F0} s");
                }
                catch (Exception e) when (e is InputException or ToolException)
                {
                    Bench.Note(name, $"FAILED: {e.Message}");
                }
            }
        );
        bench.AtLeast(
            $"share of the {scenes.Count} scenes that render and have truth",
            (double)working / scenes.Count,
            0.9
        );
    }

    // Rendering the depth checks it against trace() at 400 pixels, so the two ways to the truth must also agree.
    private static async Task<string> TryAsync(string scene, string folder, CancellationToken cancellation)
    {
        // The stacks of blocks write a file that they then include.
        var (file, trusted) = (Path.Combine(folder, "setup.xml"), scene.Contains("/blocks/", StringComparison.Ordinal));
        AtomicFile.WriteText(
            file,
            await StarterSetup.WriteAsync(scene, "example", folder, trusted, _ => { }, cancellation)
        );
        var setup = Setup.Load(file, Repository.Open());
        var (camera, factor) = (setup.Camera, 64.0 / setup.Camera.Width);
        camera = camera with
        {
            Width = 64,
            Height = (int)(factor * camera.Height),
            Fx = factor * camera.Fx,
            Fy = factor * camera.Fy,
            Cx = 31.5,
            Cy = (int)(factor * camera.Height) / 2.0 - 0.5,
            Baseline = 0,
        };
        setup = setup with
        {
            Camera = camera,
            Trajectory = new([setup.Trajectory.Keyframes[0]]),
            Options = new() { Antialiasing = "off", Depth = true },
        };
        var request = new RenderRequest(Path.Combine(folder, "sequence")) { TrustScene = trusted };
        var sequence = (await SequenceRenderer.RenderAsync(setup, request, cancellation)).Sequence;
        var depth = sequence.ReadDepth(0)!;
        return depth.Any(metres => metres > 0)
            ? $"{100 * depth.Count(metres => metres > 0) / depth.Length}% of the view has truth, with {sequence.ReadImages(0, PixelFormat.Grey)[0].Pixels.Distinct().Count()} grey levels"
            : throw new InputException("its camera sees no surface.");
    }
}
