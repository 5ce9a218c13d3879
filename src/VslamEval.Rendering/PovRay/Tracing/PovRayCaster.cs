using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Tracing;

/// <summary>Casts rays by POV-Ray's <c>trace()</c>, in one process for each core.</summary>
/// <param name="stage">The scene, staged for <see cref="StagePurpose.Rays"/>.</param>
internal sealed class PovRayCaster(SceneStage stage) : IRayCaster
{
    /// <summary>Fewer rays are not worth the start of a further process.</summary>
    private const int MinRaysPerProcess = 5_000;

    public bool HasSeeThrough => stage.HasSeeThrough;

    public async Task<Hit?[]> CastAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation)
    {
        var cores = Environment.ProcessorCount;
        var raysPerProcess = Math.Max(MinRaysPerProcess, (rays.Count + cores - 1) / cores);

        var processes = new List<Task<Hit?[]>>();
        foreach (var part in rays.Chunk(raysPerProcess))
        {
            processes.Add(Task.Run(() => CastInOneProcessAsync(part, cancellation), cancellation));
        }

        var hitsByProcess = await Task.WhenAll(processes);
        return [.. hitsByProcess.SelectMany(hits => hits)];
    }

    private async Task<Hit?[]> CastInOneProcessAsync(Ray[] rays, CancellationToken cancellation)
    {
        using var job = stage.OpenJob();
        var traced = await TraceScript.RunAsync(job, rays, furtherSource: "", watch: null, cancellation);
        return traced.Hits ?? throw TraceScript.Explain(stage, traced.Messages);
    }
}
