using VslamEval.Files;
using VslamEval.Rendering.PovRay.Copying;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.PovRay;

/// <summary>Renders a scene of POV-Ray source, and casts rays against it, by running POV-Ray.</summary>
internal sealed class PovRayBackend(PovRayProgram povRay, Scene scene) : IRenderBackend
{
    public string Version => povRay.Version;

    public ISceneLoader OpenLoader(Camera camera, bool isTrusted, WorkFolder work)
    {
        var files = new SceneFiles(scene, povRay.Libraries);
        return new Loader(povRay, files, camera, isTrusted, work);
    }

    public IRayCaster OpenRayCaster(SceneCopy copy, Setup setup, string scratchFolder)
    {
        var stager = new SceneStager(povRay, copy);
        SceneStage StageFor(StagePurpose purpose) =>
            stager.Stage(purpose, setup.Camera, Path.Combine(scratchFolder, $"{purpose}"));

        return new PovRayCaster(StageFor, setup.Options.Quality);
    }

    /// <summary>All copies share one <see cref="SceneFiles"/>, to which each survey adds what it has missed.</summary>
    private sealed class Loader(PovRayProgram povRay, SceneFiles files, Camera camera, bool isTrusted, WorkFolder work)
        : ISceneLoader
    {
        public ILoadedScene Load(string copyFolder)
        {
            var copy = files.CopyTo(copyFolder) with { IsTrusted = isTrusted };
            return new PovRayScene(new SceneStager(povRay, copy), files, camera, work);
        }
    }
}
