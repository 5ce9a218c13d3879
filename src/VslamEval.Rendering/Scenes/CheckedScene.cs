using VslamEval.Files;
using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.Scenes;

/// <summary>A complete copy of a scene that has passed its check.</summary>
internal sealed record CheckedScene(ILoadedScene Scene, SceneCheck Check)
{
    /// <summary>Loads and checks a scene again and again, until its copy lacks no file.</summary>
    public static async Task<CheckedScene> LoadAsync(
        ISceneLoader loader,
        IReadOnlyList<LineOfSight> path,
        WorkFolder work,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            var scene = loader.Load(work.CreateScratchFolder());
            var check = await scene.CheckAsync(path, cancellation);
            if (check is not null)
            {
                return new CheckedScene(scene, check);
            }
        }
    }
}
