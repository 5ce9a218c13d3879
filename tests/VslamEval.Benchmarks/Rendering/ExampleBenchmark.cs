using System.Diagnostics;
using VslamEval.Benchmarks.Harness;
using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Starters;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Benchmarks.Rendering;

/// <summary>
/// Every scene of POV-Ray's own advanced examples, unedited and from its own camera: does it render, and does it have
/// traced truth?
/// </summary>
internal static class ExampleBenchmark
{
    private const string Folder = "/usr/share/doc/povray/examples/advanced";
    private const int Width = 64;

    public static async Task RunAsync(Bench bench)
    {
        if (!Directory.Exists(Folder))
        {
            bench.Skip("POV-Ray's examples", $"install them in {Folder}");
            return;
        }

        var scenes = Directory
            .GetFiles(Folder, "*.pov", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .ToList();
        var working = 0;
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 2 * Environment.ProcessorCount };
        await Parallel.ForEachAsync(scenes, parallel, async (scene, cancellation) =>
        {
            if (await TrySceneAsync(bench, scene, cancellation))
            {
                Interlocked.Increment(ref working);
            }
        });

        bench.AtLeast(
            $"share of the {scenes.Count} scenes that render and have truth",
            (double)working / scenes.Count,
            0.9
        );
    }

    private static async Task<bool> TrySceneAsync(Bench bench, string scene, CancellationToken cancellation)
    {
        var name = Path.GetFileNameWithoutExtension(scene);
        var clock = Stopwatch.StartNew();
        try
        {
            var sequence = await RenderOneFrameAsync(scene, bench[name], cancellation);
            Bench.Note(name, $"{Describe(sequence)}, in {clock.Elapsed.TotalSeconds:F0} s");
            return true;
        }
        catch (Exception e) when (e is InputException or ToolException)
        {
            Bench.Note(name, $"FAILED: {e.Message}");
            return false;
        }
    }

    /// <summary>
    /// Rendering the depth checks it against traced rays, so the two routes to the truth must also agree.
    /// </summary>
    private static async Task<Sequence> RenderOneFrameAsync(string scene, string folder, CancellationToken cancellation)
    {
        // The stacks of blocks write a file that they then include.
        var isTrusted = scene.Contains("/blocks/", StringComparison.Ordinal);
        var setupFile = Path.Combine(folder, "setup.xml");
        var setupText = await StarterSetup.CreateTextAsync(scene, "example", folder, isTrusted, _ => { }, cancellation);
        AtomicFile.WriteText(setupFile, setupText);

        var starter = Setup.Load(setupFile, Repository.Open());
        var setup = starter with
        {
            Camera = Shrink(starter.Camera),
            Trajectory = new Trajectory([starter.Trajectory.Keyframes[0]]),
            Options = new RenderOptions { Antialiasing = "off", Depth = true },
        };
        var request = new RenderRequest(Path.Combine(folder, "sequence")) { TrustScene = isTrusted };
        var result = await SequenceRenderer.RenderAsync(setup, request, cancellation);
        return result.Sequence;
    }

    /// <summary>A small monocular camera with the same field of view.</summary>
    private static Camera Shrink(Camera camera)
    {
        var factor = (double)Width / camera.Width;
        var height = (int)(factor * camera.Height);
        return camera with
        {
            Width = Width,
            Height = height,
            Fx = factor * camera.Fx,
            Fy = factor * camera.Fy,
            Cx = (Width - 1) / 2.0,
            Cy = (height - 1) / 2.0,
            Baseline = 0,
        };
    }

    /// <summary>Says how much of the view has truth. Throws if none has, which fails the scene.</summary>
    private static string Describe(Sequence sequence)
    {
        var depth = sequence.ReadDepth(0)!;
        var pixelsWithTruth = depth.Count(metres => metres > 0);
        if (pixelsWithTruth == 0)
        {
            throw new InputException("its camera sees no surface.");
        }

        var greyLevels = sequence.ReadImages(0, PixelFormat.Grey)[0].Pixels.Distinct().Count();
        return $"{100 * pixelsWithTruth / depth.Length}% of the view has truth, with {greyLevels} grey levels";
    }
}
