using VslamEval.Rendering.Scenes;

namespace VslamEval.Rendering.Views;

/// <summary>
/// Renders the views of one camera on its path through one scene. It is given whole frames, and all of them at once,
/// so that it is free in how it batches views, spreads them over the cores and averages them.
/// </summary>
/// <remarks>
/// The callbacks are called from any thread, several at once, and in any order of frames. Progress gets the views done
/// and the views to do.
/// </remarks>
internal interface IViewRenderer
{
    /// <summary>Whether colour can be rendered while <see cref="ILoadedScene.CheckAsync"/> is still running.</summary>
    bool CanStartBeforeCheck { get; }

    /// <summary>
    /// Gets ready for workers on other machines, and fails here if the renderer cannot make these views. With
    /// <paramref name="forColour"/>, it gathers the light that all frames share into the sequence's folder, where the
    /// workers find it. <see cref="RenderColourAsync"/> does all this by itself.
    /// </summary>
    Task PrepareAsync(bool forColour, CancellationToken cancellation);

    /// <summary>
    /// Gives <paramref name="store"/> the index and the 8-bit sRGB image of each frame: the mean light of its views,
    /// with the left and right camera side by side. The image is valid only during that call.
    /// </summary>
    Task RenderColourAsync(
        IReadOnlyList<FramePlan> frames,
        Action<int, FrameImage> store,
        Action<long, long> progress,
        CancellationToken cancellation
    );

    /// <summary>
    /// Gives <paramref name="store"/> the index and the depth image of each frame: the left camera's z-depth in metres
    /// at the frame's time, row by row, with 0 where nothing is hit. Depth is never blurred.
    /// </summary>
    Task RenderDepthAsync(
        IReadOnlyList<FramePlan> frames,
        Action<int, float[]> store,
        Action<long, long> progress,
        CancellationToken cancellation
    );
}
