using System.Globalization;
using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <summary>Intersects rays with a scene by POV-Ray's <c>trace()</c>.</summary>
internal sealed class RayTracer(SceneCopy scene, Camera camera, PovRay povRay, string scratchFolder) : IRayCaster
{
    // TRANSITION: use RayCasters.BatchSize, RayCasters.OpenAsync and IRayCaster.CastAsync.
    public const int BatchSize = RayCasters.BatchSize;

    private const int MinRaysPerProcess = 5_000;

    private readonly SceneStage _stage = new(scene, camera, povRay, scratchFolder, StagePurpose.Rays);

    /// <inheritdoc cref="SceneStage.HasSeeThrough"/>
    public bool HasSeeThrough => _stage.HasSeeThrough;

    public static async Task<RayTracer> OpenAsync(
        Sequence sequence,
        string scratchFolder,
        CancellationToken cancellation
    )
    {
        var setup = Setup.Load(sequence.SetupFile, new([]));
        return new(
            SceneCopy.Open(setup.Scene, sequence.TruthFolder),
            setup.Camera,
            await PovRay.FindAsync(cancellation),
            scratchFolder
        );
    }

    public Task<Hit?[]> CastAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation) =>
        TraceAsync(rays, cancellation);

    /// <summary>The hit of each ray, or null where it meets nothing.</summary>
    public async Task<Hit?[]> TraceAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation)
    {
        var share = Math.Max(
            MinRaysPerProcess,
            (rays.Count + Environment.ProcessorCount - 1) / Environment.ProcessorCount
        );
        var parts = await Task.WhenAll(
            rays.Chunk(share).Select(part => Task.Run(() => TracePartAsync(part, cancellation), cancellation))
        );
        return [.. parts.SelectMany(part => part)];
    }

    /// <summary>In one process, which also parses <paramref name="more"/>. The hits are null where that has failed.</summary>
    public static async Task<(PovRayMessages Messages, Hit?[]? Hits)> TraceAsync(
        SceneStage.Job job,
        IReadOnlyList<Ray> rays,
        string more,
        PovRayWatch? watch,
        CancellationToken cancellation
    )
    {
        var (raysFile, hitsFile) = (job.FileFor("rays"), job.FileFor("hits"));
        await File.WriteAllLinesAsync(
            raysFile,
            rays.Select(ray =>
                $"{PovSource.Vector(job.Axes.Point(ray.Origin))},{PovSource.Vector(PovAxes.Swap(ray.Direction))},"
            ),
            cancellation
        );

        // #write alone would round to six digits.
        var messages = await job.ParseAsync(
            $"""
            {ObjectGatherer.End}
            #fopen VSLAMEVAL_Rays "{Path.GetFileName(raysFile)}" read
            #fopen VSLAMEVAL_Hits "{Path.GetFileName(hitsFile)}" write
            #declare VSLAMEVAL_N = <0, 0, 0>;
            #for (VSLAMEVAL_I, 1, {rays.Count})
            #read (VSLAMEVAL_Rays, VSLAMEVAL_O, VSLAMEVAL_D)
            #write (VSLAMEVAL_Hits, str(vlength(trace(VSLAMEVAL_World, VSLAMEVAL_O, VSLAMEVAL_D, VSLAMEVAL_N) - VSLAMEVAL_O), 0, 13), " ", vstr(3, VSLAMEVAL_N, " ", 0, 10), "\n")
            #end
            #fclose VSLAMEVAL_Hits
            {more}
            """,
            watch,
            cancellation
        );
        Hit?[]? hits = messages.ReachedEnd
            ? [.. File.ReadLines(hitsFile).Zip(rays, (line, ray) => ReadHit(line, ray, job.Axes))]
            : null;
        return hits is null || hits.Length == rays.Count
            ? (messages, hits)
            : throw new ToolException(
                $"POV-Ray answered {hits.Length} of {rays.Count} rays. Check that the disk is not full."
            );
    }

    public static Exception Explain(SceneStage stage, PovRayMessages messages) =>
        stage.Explain(messages) is var failure
        && failure is InputException
        && !messages.Error!.Value.Cause.Contains(SceneRewriter.WritesMark, StringComparison.Ordinal)
            ? new InputException(
                $"{failure.Message} This happened with the scene inside a union, as tracing needs it. Write that statement plainly, without a macro or a computed flag.",
                failure
            )
            : failure;

    private async Task<Hit?[]> TracePartAsync(Ray[] rays, CancellationToken cancellation)
    {
        using var job = _stage.OpenJob();
        var (messages, hits) = await TraceAsync(job, rays, "", null, cancellation);
        return hits ?? throw Explain(_stage, messages);
    }

    private static Hit? ReadHit(string line, Ray ray, PovAxes axes)
    {
        var numbers = Array.ConvertAll(line.Split(' '), text =>
            double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : double.NaN
        );
        if (numbers is not [var length, var x, var y, var z])
        {
            throw new ToolException($"POV-Ray's answer \"{line}\" is cut off. Check that the disk is not full.");
        }

        // A miss shows as a zero normal.
        var normal = PovAxes.Swap(new(x, y, z)).Normalized();
        var distance = length * axes.MetresPerUnit;
        return normal.IsFinite
            ? new(ray.Origin + distance * ray.Direction, normal.Dot(ray.Direction) > 0 ? -normal : normal, distance)
            : null;
    }
}
