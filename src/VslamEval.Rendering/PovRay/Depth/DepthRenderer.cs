using System.Collections.Concurrent;
using VslamEval.Rendering.PovRay.Batching;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Depth;

/// <summary>
/// Renders depth by fog, which is fast, and holds it to a sample of confirmed rays before any is stored. Where it fails
/// that check, every pixel is cast and confirmed instead.
/// </summary>
/// <param name="setup">The camera and its path.</param>
/// <param name="fogRenderer">Renders the dark scene in fog.</param>
/// <param name="caster">Casts rays against the scene as it stands.</param>
/// <param name="options">The number of jobs, and where notes and warnings go.</param>
internal sealed class DepthRenderer(
    Setup setup,
    BatchRenderer fogRenderer,
    IRayCaster caster,
    ViewRendererOptions options
)
{
    private const int SampledFrames = 16;

    /// <summary>
    /// Up to this share of the sample, a warning is better than a render that takes many times as long.
    /// </summary>
    private const double MaxUnconfirmedShare = 0.001;

    private const string UnconfirmedCode = "unconfirmed-truth";

    private readonly DepthByFog _fog = new(setup.Camera);
    private readonly PixelRays _pixelRays = new(setup, fogRenderer.Mesh?.Grid);

    /// <inheritdoc cref="IViewRenderer.RenderDepthAsync"/>
    public async Task RenderAsync(
        IReadOnlyList<FramePlan> frames,
        Action<int, float[]> store,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var sampled = SpreadOver(frames);
        var held = new ConcurrentDictionary<int, float[]>();
        var sampledPool = new ProcessPool(fogRenderer, options.Jobs, (done, _) => progress(done, frames.Count));
        var rendering = sampledPool.RunAsync(
            sampled,
            new DepthPass(_fog, (frame, depth) => held[frame] = depth),
            cancellation
        );
        var casting = DepthSample.CastAsync(_pixelRays, sampled, caster, cancellation);
        await Task.WhenAll(rendering, casting);

        var sample = await casting;
        var unconfirmed = sample.CountUnconfirmed(held, _fog);
        if (unconfirmed > MaxUnconfirmedShare * sample.Count)
        {
            options.Note(
                $"the fast depth differs from what the images show at {unconfirmed} of {sample.Count} sampled pixels, "
                    + "so every pixel is traced, which takes longer"
            );
            await CastEveryPixelAsync(frames, store, progress, cancellation);
            return;
        }

        if (unconfirmed > 0)
        {
            options.Warn(
                $"{UnconfirmedCode}: At {unconfirmed} of {sample.Count} sampled pixels, the depth is not confirmed by "
                    + "what the image shows. About that share of all depths may be wrong."
            );
        }

        foreach (var (frame, depth) in held)
        {
            store(frame, depth);
        }

        var others = frames.Where(frame => !held.ContainsKey(frame.Index)).ToList();
        var pool = new ProcessPool(fogRenderer, options.Jobs, (done, _) =>
            progress(sampled.Count + done, frames.Count)
        );
        await pool.RunAsync(others, new DepthPass(_fog, store), cancellation);
    }

    /// <summary>Frames at even distances, from the first to the last.</summary>
    private static List<FramePlan> SpreadOver(IReadOnlyList<FramePlan> frames)
    {
        long firstToLast = frames.Count - 1;
        var positions = Enumerable.Range(0, SampledFrames).Select(step => step * firstToLast / (SampledFrames - 1));
        return [.. positions.Distinct().Select(position => frames[(int)position])];
    }

    private async Task CastEveryPixelAsync(
        IReadOnlyList<FramePlan> frames,
        Action<int, float[]> store,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var framesDone = 0;
        var unconfirmed = 0L;
        var framesPerBatch = Math.Max(1, RayCasters.BatchSize / _pixelRays.PixelCount);
        foreach (var batch in frames.Chunk(framesPerBatch))
        {
            var depthOfFrame = batch.ToDictionary(frame => frame.Index, _ => new float[_pixelRays.PixelCount]);
            var allPixels = batch.SelectMany(frame => _pixelRays.Of(frame, Enumerable.Range(0, _pixelRays.PixelCount)));
            foreach (var pixels in allPixels.Chunk(RayCasters.BatchSize))
            {
                unconfirmed += await CastIntoAsync(depthOfFrame, pixels, cancellation);
            }

            foreach (var (frame, depth) in depthOfFrame)
            {
                store(frame, depth);
            }

            framesDone += batch.Length;
            progress(framesDone, frames.Count);
        }

        if (unconfirmed > 0)
        {
            options.Warn(
                $"{UnconfirmedCode}: At {unconfirmed} of {(long)frames.Count * _pixelRays.PixelCount} pixels, "
                    + "no traced point is what the image shows. Their depth is 0."
            );
        }
    }

    /// <summary>Fills in the depth of some pixels, and returns how many of them are unconfirmed.</summary>
    private async Task<int> CastIntoAsync(
        Dictionary<int, float[]> depthOfFrame,
        PixelRay[] pixels,
        CancellationToken cancellation
    )
    {
        var cast = await caster.CastAsync(Array.ConvertAll(pixels, pixel => pixel.Ray), cancellation);
        foreach (var (pixel, hit) in pixels.Zip(cast.Hits))
        {
            depthOfFrame[pixel.Frame][pixel.Index] = (float)_fog.DepthOf(pixel.Index, hit);
        }

        return cast.IsUnconfirmed.Count(isUnconfirmed => isUnconfirmed);
    }
}
