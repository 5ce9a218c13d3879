using VslamEval.Rendering.Frames;

namespace VslamEval.Rendering.Sequences;

/// <summary>
/// Colour images that are rendered while their scene is still being checked, so that a slow scene is parsed for both at
/// the same time. They are held back until <see cref="Release"/>. Disposing abandons what has not finished.
/// </summary>
internal sealed class EarlyRender : IAsyncDisposable
{
    private readonly TaskCompletionSource _released = new();
    private readonly CancellationTokenSource _abandon;
    private readonly Action<int, FrameImage> _store;

    /// <summary>Starts to render <paramref name="frames"/>, which may be none.</summary>
    public EarlyRender(
        FrameSource source,
        List<int> frames,
        Action<int, FrameImage> store,
        CancellationToken cancellation
    )
    {
        Frames = frames;
        _store = store;
        _abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Completion = source.RenderColourAsync(frames, StoreOnceReleased, _abandon.Token);
    }

    public List<int> Frames { get; }

    public bool HasFrames => Frames.Count > 0;

    /// <summary>Ends when all frames have been stored, which cannot be before <see cref="Release"/>.</summary>
    public Task Completion { get; }

    /// <summary>Lets the images be stored, now that the scene has passed and the folder is ready for them.</summary>
    public void Release() => _released.SetResult();

    public async ValueTask DisposeAsync()
    {
        await _abandon.CancelAsync();

        // This wakes the workers that wait with a finished image.
        _released.TrySetCanceled(CancellationToken.None);

        // A failure has reached the caller through Completion, or follows from the one that made the caller give up.
        await Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _abandon.Dispose();
    }

    private void StoreOnceReleased(int frame, FrameImage image)
    {
        // The worker has to block, since it reuses the image for its next frame.
        _released.Task.GetAwaiter().GetResult();
        _store(frame, image);
    }
}
