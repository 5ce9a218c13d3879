using VslamEval.Files;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Scenes;

/// <summary>
/// A renderer that is installed on this machine, chosen by <see cref="RenderBackends"/> for one scene. It leads to the
/// two seams, <see cref="IViewRenderer"/> and <see cref="IRayCaster"/>.
/// </summary>
internal interface IRenderBackend
{
    /// <summary>The renderer's version. Frames that another version has rendered are not reused.</summary>
    string Version { get; }

    /// <summary>Finds the files of a user's scene, to render it.</summary>
    /// <param name="camera">The camera that will film the scene. A scene may ask for the size of its images.</param>
    /// <param name="isTrusted">Whether the scene may write files.</param>
    /// <param name="work">The scratch space for all that is made from the scene.</param>
    ISceneLoader OpenLoader(Camera camera, bool isTrusted, WorkFolder work);

    /// <summary>Opens the copy of the scene that a rendered sequence carries. It is known to be complete.</summary>
    IRayCaster OpenRayCaster(SceneCopy copy, Setup setup, string scratchFolder);
}
