using System.Collections.Concurrent;
using System.Diagnostics;
using VslamEval.Benchmarks.Harness;
using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Rendering.Rays;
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

    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(5);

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
        var unconfirmedShares = new ConcurrentBag<double>();
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = 2 * Environment.ProcessorCount };
        await Parallel.ForEachAsync(scenes, parallel, async (scene, cancellation) =>
        {
            if (await TrySceneAsync(bench, scene, cancellation) is { } unconfirmed)
            {
                unconfirmedShares.Add(unconfirmed);
            }
        });

        Bench.Note(
            "unconfirmed points",
            $"{100 * unconfirmedShares.Average():F3}% on average, and at most {100 * unconfirmedShares.Max():F2}%"
        );
        bench.AtLeast($"scenes of the {scenes.Count} that render and have truth", unconfirmedShares.Count, 42);
    }

    /// <summary>Returns the share of the scene's points that are unconfirmed, or null if it has no truth.</summary>
    private static async Task<double?> TrySceneAsync(Bench bench, string scene, CancellationToken cancellation)
    {
        var name = Path.GetFileNameWithoutExtension(scene);
        var clock = Stopwatch.StartNew();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeLimit);
        try
        {
            var sequence = await RenderOneFrameAsync(scene, bench[name], deadline.Token);
            var description = Describe(sequence);
            var unconfirmed = await UnconfirmedShareAsync(sequence, bench[$"{name}/rays"], deadline.Token);
            Bench.Note(
                name,
                $"{description}, {100 * unconfirmed:F2}% unconfirmed, in {clock.Elapsed.TotalSeconds:F0} s"
            );
            return unconfirmed;
        }
        catch (Exception e) when (e is InputException or ToolException)
        {
            Bench.Note(name, $"FAILED: {e.Message}");
            return null;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            Bench.Note(name, $"FAILED: stopped after {TimeLimit.TotalMinutes} minutes");
            return null;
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

    /// <summary>Casts the ray of every pixel of the frame.</summary>
    private static async Task<double> UnconfirmedShareAsync(
        Sequence sequence,
        string scratch,
        CancellationToken cancellation
    )
    {
        var camera = Setup.Load(sequence.SetupFile, new Repository([])).MovingCamera;
        var rays = new List<Ray>();
        for (var index = 0; index < Width * sequence.Camera.Height; index++)
        {
            var pixel = new Pixel(index % Width, index / Width);
            rays.Add(CameraRays.Through(camera, sequence.Frames[0].Time, pixel)!.Value);
        }

        var caster = await RayCasters.OpenAsync(sequence, scratch, cancellation);
        var cast = await caster.CastAsync(rays, cancellation);
        return (double)cast.IsUnconfirmed.Count(isUnconfirmed => isUnconfirmed) / rays.Count;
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
