namespace VslamEval.Rendering;

// TRANSITION: use RayCasters.OpenAsync, RayCasters.BatchSize and IRayCaster.CastAsync, and delete this file.
internal sealed class RayTracer(IRayCaster caster)
{
    public const int BatchSize = RayCasters.BatchSize;

    public bool HasSeeThrough => caster.HasSeeThrough;

    public static async Task<RayTracer> OpenAsync(Sequence sequence, string scratch, CancellationToken cancellation) =>
        new(await RayCasters.OpenAsync(sequence, scratch, cancellation));

    public Task<Hit?[]> TraceAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation) =>
        caster.CastAsync(rays, cancellation);
}
