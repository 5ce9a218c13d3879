using VslamEval.Rendering.PovRay;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering;

/// <summary>
/// The one place that chooses what renders a scene and casts rays against it. Nothing else outside a backend's own
/// folder names that backend's types.
/// </summary>
internal static class RenderBackends
{
    /// <summary>The backend for a scene. Every scene is POV-Ray source, so that is POV-Ray.</summary>
    public static async Task<IRenderBackend> ForAsync(Scene scene, CancellationToken cancellation)
    {
        var povRay = await PovRayProgram.FindAsync(cancellation);
        return new PovRayBackend(povRay, scene);
    }

    /// <summary>Tries the backends on this machine, and stops after the first check that fails.</summary>
    public static IAsyncEnumerable<InstallationCheck> CheckInstallationAsync(CancellationToken cancellation) =>
        PovRaySelfCheck.RunAsync(cancellation);

    /// <summary>The text of a scene file that shows a floor plan.</summary>
    public static string FloorPlanSceneText(IEnumerable<SceneWall> walls, IEnumerable<SceneTag> tags) =>
        FloorPlanSource.Of(walls, tags);
}
