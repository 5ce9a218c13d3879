using VslamEval.Cameras;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Frames;

/// <summary>
/// For <c>blurSamples="auto"</c>: finds how many views each frame needs, so that no point steps by a pixel between two
/// of them. It casts a grid of rays from each camera, and follows what they hit through the shutter interval.
/// </summary>
internal static class BlurSamples
{
    private const int GridColumns = 33;
    private const int GridRows = 25;

    /// <summary>The shutter interval is cut into this many stretches, and the fastest one counts.</summary>
    private const int Stretches = 4;

    /// <summary>A margin for what lies between the rays, and for changes of speed within a stretch.</summary>
    private const double Allowance = 1.1;

    /// <summary>A ray that hits nothing sees the sky, which moves as a point this many metres away does.</summary>
    private const double SkyDistance = 1e9;

    private const int RaysPerBatch = 4 * RayCasters.BatchSize;

    /// <summary>Returns the number of views for each camera, by the index of the frame.</summary>
    public static async Task<Dictionary<int, int>> MeasureAsync(
        Setup setup,
        IReadOnlyList<int> frames,
        IRayCaster caster,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        var camera = setup.MovingCamera;
        var grid = GridOf(setup.Camera);
        var framesPerBatch = RaysPerBatch / (setup.Camera.CameraCount * GridColumns * GridRows);

        var neededByFrame = new Dictionary<int, int>();
        foreach (var batch in frames.Chunk(framesPerBatch))
        {
            var probes = batch.SelectMany(frame => ProbesOf(setup, frame, grid)).ToList();
            var cast = await caster.CastAsync(probes.ConvertAll(probe => probe.Ray), cancellation);
            foreach (var (probe, hit) in probes.Zip(cast.Hits))
            {
                var point = hit?.Point ?? probe.Ray.Origin + SkyDistance * probe.Ray.Direction;
                var needed = SamplesFor(camera, probe.View, point);
                neededByFrame[probe.Frame] = Math.Max(neededByFrame.GetValueOrDefault(probe.Frame), needed);
            }
        }

        WarnOfCappedFrames(neededByFrame.Values, warn);
        var leastSamples = setup.Options.LeastSamples(setup.Camera);
        return neededByFrame.ToDictionary(
            entry => entry.Key,
            entry => Math.Clamp(entry.Value, leastSamples, RenderOptions.MaxSamples)
        );
    }

    /// <summary>Nodes from corner to corner of the image, without those for which the lens has no ray.</summary>
    private static List<GridNode> GridOf(Camera camera)
    {
        var grid = new List<GridNode>();
        for (var row = 0; row < GridRows; row++)
        {
            var v = row * (camera.Height - 1.0) / (GridRows - 1);
            for (var column = 0; column < GridColumns; column++)
            {
                var u = column * (camera.Width - 1.0) / (GridColumns - 1);
                if (camera.RayOf(new Pixel(u, v)) is { } rayInCamera)
                {
                    grid.Add(new GridNode(v, rayInCamera));
                }
            }
        }

        return grid;
    }

    /// <summary>The grid's rays in the world, for each camera in the middle of a frame's exposure.</summary>
    private static IEnumerable<Probe> ProbesOf(Setup setup, int frame, List<GridNode> grid)
    {
        var camera = setup.MovingCamera;
        var sharpFrame = new FramePlan(frame, setup.FrameTime(frame));
        foreach (var view in sharpFrame.Views(setup.Camera))
        {
            foreach (var node in grid)
            {
                var worldFromCamera = camera.WorldFromCamera(view.Time, node.V, view.CameraIndex);
                var ray = view.RayFromPupil(worldFromCamera, setup.Camera, node.RayInCamera);
                yield return new Probe(frame, view, ray);
            }
        }
    }

    /// <summary>The samples that one point needs. A need beyond the limit comes out as the limit plus one.</summary>
    private static int SamplesFor(MovingCamera camera, View view, Vector3d point)
    {
        var streak = new Pixel?[Stretches + 1];
        for (var index = 0; index <= Stretches; index++)
        {
            var shareOfShutter = (double)index / Stretches - 0.5;
            var time = view.Time.Plus(shareOfShutter * camera.Camera.Shutter);
            streak[index] = camera.Project(time, point, view.CameraIndex);
        }

        var longestStretch = streak.Zip(streak.Skip(1), PixelsBetween).Max();
        var streakAtFullSpeed = Allowance * Stretches * longestStretch;
        return (int)Math.Min(streakAtFullSpeed, RenderOptions.MaxSamples) + 1;
    }

    /// <summary>A stretch that starts or ends without a projection counts as no motion.</summary>
    private static double PixelsBetween(Pixel? from, Pixel? to) =>
        from is { } start && to is { } end ? double.Hypot(end.U - start.U, end.V - start.V) : 0;

    private static void WarnOfCappedFrames(IEnumerable<int> neededSamples, Action<string> warn)
    {
        var capped = neededSamples.Count(needed => needed > RenderOptions.MaxSamples);
        if (capped > 0)
        {
            warn(
                $"blur-steps: {capped} frames would need more than the limit of {RenderOptions.MaxSamples} "
                    + "blur samples, so their steps are longer than a pixel. Shorten the shutter."
            );
        }
    }

    /// <summary>A node's ray, and its row of the image, which decides when a rolling shutter exposes it.</summary>
    private readonly record struct GridNode(double V, Vector3d RayInCamera);

    private readonly record struct Probe(int Frame, View View, Ray Ray);
}
