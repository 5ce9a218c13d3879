using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Frames;

/// <summary>Makes the images of a setup's frames: it plans how to sample each, and has a renderer do that.</summary>
internal sealed class FrameSource(Setup setup, ILoadedScene scene, ViewRendererOptions options, RenderRequest request)
{
    private readonly IViewRenderer _renderer = scene.OpenViewRenderer(setup, options with { Warn = request.Notice });

    /// <summary>
    /// Whether colour images can be started before the scene's check has ended. Automatic blur cannot, since it casts
    /// rays against the scene.
    /// </summary>
    public bool CanStartBeforeCheck => _renderer.CanStartBeforeCheck && setup.Options.Samples(setup.Camera) is not null;

    /// <inheritdoc cref="IViewRenderer.PrepareAsync"/>
    public Task PrepareAsync(bool forColour, CancellationToken cancellation) =>
        _renderer.PrepareAsync(forColour, cancellation);

    /// <inheritdoc cref="IViewRenderer.RenderColourAsync"/>
    public async Task RenderColourAsync(
        IReadOnlyList<int> frames,
        Action<int, FrameImage> store,
        CancellationToken cancellation
    )
    {
        if (frames.Count == 0)
        {
            return;
        }

        var plans = await PlanColourAsync(frames, cancellation);
        await _renderer.RenderColourAsync(plans, store, request.Progress, cancellation);
    }

    /// <inheritdoc cref="IViewRenderer.RenderDepthAsync"/>
    public async Task RenderDepthAsync(
        IReadOnlyList<int> frames,
        Action<int, float[]> store,
        CancellationToken cancellation
    )
    {
        if (frames.Count == 0)
        {
            return;
        }

        var plans = Plan(frames, samplesOf: _ => 1);
        await _renderer.RenderDepthAsync(plans, store, request.DepthProgress, cancellation);
    }

    private async Task<List<FramePlan>> PlanColourAsync(IReadOnlyList<int> frames, CancellationToken cancellation)
    {
        if (setup.Options.Samples(setup.Camera) is { } fixedSamples)
        {
            return Plan(frames, samplesOf: _ => fixedSamples);
        }

        var caster = scene.OpenRayCaster(setup.Options, neededFor: "blurSamples=\"auto\"");
        var measuredSamples = await BlurSamples.MeasureAsync(setup, frames, caster, request.Notice, cancellation);
        return Plan(frames, samplesOf: frame => measuredSamples[frame]);
    }

    private List<FramePlan> Plan(IReadOnlyList<int> frames, Func<int, int> samplesOf) =>
        frames.Select(frame => new FramePlan(frame, setup.FrameTime(frame), samplesOf(frame))).ToList();
}
