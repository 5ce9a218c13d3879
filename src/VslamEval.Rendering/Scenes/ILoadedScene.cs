using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Scenes;

/// <summary>A copy of a scene in the hands of its backend, from which renderers and ray casters are opened.</summary>
internal interface ILoadedScene
{
    SceneCopy Copy { get; }

    /// <summary>Whether the scene is trusted, and has statements that write files.</summary>
    bool MayWriteFiles { get; }

    /// <summary>Whether reading the scene takes long. It is known once the check has ended or has taken long.</summary>
    Task<bool> IsSlowToParse { get; }

    /// <summary>
    /// Reads the whole scene once, so that its mistakes show before anything is rendered or replaced, and looks for
    /// surfaces on the steps of a path on that occasion. Returns null if the copy lacks a file; load the scene again
    /// then.
    /// </summary>
    /// <exception cref="InputException">The scene has a mistake.</exception>
    Task<SceneCheck?> CheckAsync(IReadOnlyList<LineOfSight> path, CancellationToken cancellation);

    /// <summary>
    /// Decides <see cref="ViewRendererOptions.SharesParse"/> for a new sequence, and tells <paramref name="note"/> of a
    /// choice that the user did not make. The check must have been started.
    /// </summary>
    Task<bool> ChooseSharedParseAsync(RenderOptions options, Action<string> note);

    /// <summary>Opens a renderer for the camera, the path and the options of a setup.</summary>
    IViewRenderer OpenViewRenderer(Setup setup, ViewRendererOptions options);

    /// <summary>Opens a ray caster for a checked scene.</summary>
    /// <param name="options">The options of the images that it is to agree with.</param>
    /// <param name="neededFor">What the error names if the scene cannot be traced.</param>
    IRayCaster OpenRayCaster(RenderOptions options, string neededFor);

    /// <summary>Finds the camera that the author of a checked scene has put into it.</summary>
    Task<SceneCamera> FindOwnCameraAsync(CancellationToken cancellation);
}
