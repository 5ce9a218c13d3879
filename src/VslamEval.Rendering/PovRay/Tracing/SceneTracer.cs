using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Tracing;

/// <summary>Finds the first object on each ray by POV-Ray's <c>trace()</c>, whether or not a camera sees it.</summary>
/// <param name="stage">The scene, staged for <see cref="StagePurpose.Rays"/>.</param>
internal sealed class SceneTracer(SceneStage stage)
{
    public Task<Hit?[]> TraceAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation) =>
        RayProcesses.RunAsync(rays, TraceInOneProcessAsync, cancellation);

    private async Task<Hit?[]> TraceInOneProcessAsync(Ray[] rays, CancellationToken cancellation)
    {
        using var job = stage.OpenJob();
        var traced = await TraceScript.RunAsync(job, rays, furtherSource: "", watch: null, cancellation);
        return traced.Hits ?? throw TraceScript.Explain(stage, traced.Messages);
    }
}
