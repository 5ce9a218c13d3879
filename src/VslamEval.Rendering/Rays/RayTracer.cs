using System.Globalization;

namespace VslamEval.Rendering;

/// <summary>A ray in the world, with a direction of length one.</summary>
internal readonly record struct Ray(Vector3d Origin, Vector3d Direction);

/// <summary>Where a ray first meets a surface. The normal faces the ray's origin.</summary>
internal readonly record struct Hit(Vector3d Point, Vector3d Normal, double Distance);

/// <summary>Intersects rays with a scene by POV-Ray's <c>trace()</c>.</summary>
internal sealed class RayTracer(SceneCopy scene, Camera camera, PovRay povRay, string scratchFolder)
{
    /// <summary>How many rays to gather for a call: enough to outweigh the start of a process, few enough to hold in memory.</summary>
    public const int BatchSize = 60_000;

    private const int MinRaysPerProcess = 5_000;

    private readonly SceneStage _stage = new(scene, camera, povRay, scratchFolder, StagePurpose.Rays);

    /// <inheritdoc cref="SceneStage.HasSeeThrough"/>
    public bool HasSeeThrough => _stage.HasSeeThrough;

    public static async Task<RayTracer> OpenAsync(Sequence sequence, string scratchFolder, CancellationToken cancellation)
    {
        var setup = Setup.Load(sequence.SetupFile, new([]));
        return new(SceneCopy.Open(setup.Scene, sequence.TruthFolder), setup.Camera, await PovRay.FindAsync(cancellation), scratchFolder);
    }

    /// <summary>The hit of each ray, or null where it meets nothing.</summary>
    public async Task<Hit?[]> TraceAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation)
    {
        var share = Math.Max(MinRaysPerProcess, (rays.Count + Environment.ProcessorCount - 1) / Environment.ProcessorCount);
        var parts = await Task.WhenAll(rays.Chunk(share).Select(part => Task.Run(() => TracePartAsync(part, cancellation), cancellation)));
        return [.. parts.SelectMany(part => part)];
    }

    private async Task<Hit?[]> TracePartAsync(Ray[] rays, CancellationToken cancellation)
    {
        using var job = _stage.OpenJob();
        var (raysFile, hitsFile) = (job.FileFor("rays"), job.FileFor("hits"));
        await File.WriteAllLinesAsync(
            raysFile, rays.Select(ray => $"{PovSource.Vector(_stage.Axes.Point(ray.Origin))},{PovSource.Vector(PovAxes.Swap(ray.Direction))},"), cancellation);

        // #write alone would round to six digits.
        var messages = await job.ParseAsync(
            $"""
            {ObjectGatherer.End}
            #fopen VSLAMEVAL_Rays "{Path.GetFileName(raysFile)}" read
            #fopen VSLAMEVAL_Hits "{Path.GetFileName(hitsFile)}" write
            #declare VSLAMEVAL_N = <0, 0, 0>;
            #for (VSLAMEVAL_I, 1, {rays.Length})
            #read (VSLAMEVAL_Rays, VSLAMEVAL_O, VSLAMEVAL_D)
            #write (VSLAMEVAL_Hits, str(vlength(trace(VSLAMEVAL_World, VSLAMEVAL_O, VSLAMEVAL_D, VSLAMEVAL_N) - VSLAMEVAL_O), 0, 13), " ", vstr(3, VSLAMEVAL_N, " ", 0, 10), "\n")
            #end
            #fclose VSLAMEVAL_Hits
            """,
            cancellation);
        if (!messages.ReachedEnd)
        {
            throw _stage.Explain(messages) is var failure && failure is InputException
                ? new InputException($"{failure.Message} This happened with the scene inside a union, as tracing needs it. Write that statement plainly, without a macro or a computed flag.", failure)
                : failure;
        }

        Hit?[] hits = [.. File.ReadLines(hitsFile).Zip(rays, ReadHit)];
        return hits.Length == rays.Length ? hits : throw new ToolException($"POV-Ray answered {hits.Length} of {rays.Length} rays. Check that the disk is not full.");
    }

    private Hit? ReadHit(string line, Ray ray)
    {
        var numbers = Array.ConvertAll(line.Split(' '), text => double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : double.NaN);
        if (numbers is not [var length, var x, var y, var z])
        {
            throw new ToolException($"POV-Ray's answer \"{line}\" is cut off. Check that the disk is not full.");
        }

        // A miss shows as a zero normal.
        var normal = PovAxes.Swap(new(x, y, z)).Normalized();
        var distance = length * _stage.Axes.MetresPerUnit;
        return normal.IsFinite ? new(ray.Origin + distance * ray.Direction, normal.Dot(ray.Direction) > 0 ? -normal : normal, distance) : null;
    }
}
