using VslamEval.Files;
using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Copying;
using VslamEval.Rendering.PovRay.Images;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay;

/// <summary>A copy of a POV-Ray scene, which is staged anew for each thing that is asked of it.</summary>
internal sealed class PovRayScene : ILoadedScene
{
    private readonly SceneStager _stager;
    private readonly Camera _camera;
    private readonly WorkFolder _work;

    public PovRayScene(SceneStager stager, SceneFiles files, Camera camera, WorkFolder work)
    {
        _stager = stager;
        _camera = camera;
        _work = work;
        Survey = new SceneSurvey(files, purpose => Stage(purpose, camera));
    }

    public SceneSurvey Survey { get; }

    public SceneCopy Copy => _stager.Copy;

    public bool MayWriteFiles => Survey.Stage.MayWriteFiles;

    public Task<bool> IsSlowToParse => Survey.IsSlow;

    public async Task<SceneCheck?> CheckAsync(IReadOnlyList<LineOfSight> path, CancellationToken cancellation)
    {
        var check = await Survey.RunAsync([.. path.Select(step => step.Ray)], cancellation);
        if (check?.Hits is not { } traced)
        {
            return check;
        }

        // A step that meets no object is free. One that does may only pass through haze, or through a hidden object.
        var suspects = Enumerable
            .Range(0, path.Count)
            .Where(step => traced[step]?.Distance <= path[step].Length)
            .ToList();
        var crossings = new Hit?[path.Count];
        if (suspects.Count > 0)
        {
            var caster = OpenRayCaster(new RenderOptions(), neededFor: "checking the path");
            var cast = await caster.CastAsync(suspects.ConvertAll(step => path[step].Ray), cancellation);
            foreach (var (step, hit) in suspects.Zip(cast.Hits))
            {
                crossings[step] = hit?.Distance <= path[step].Length ? hit : null;
            }
        }

        return check with
        {
            Hits = crossings,
        };
    }

    public async Task<bool> ChooseSharedParseAsync(RenderOptions options, Action<string> note)
    {
        if (options.Parse != RenderOptions.ParseAuto)
        {
            return options.Parse == RenderOptions.ParseShared;
        }

        if (!await IsSlowToParse)
        {
            return false;
        }

        // With a shared parse, radiosity differs a little between renders, and POV-Ray decides once for all views
        // which media the camera is inside of.
        if (Survey.Stage.Mentions("radiosity", "media"))
        {
            note(
                "the scene parses slowly, and is parsed for each view since it has radiosity or media; "
                    + "see parse=\"shared\" in the manual"
            );
            return false;
        }

        note("the scene parses slowly, so many views share each parse");
        return true;
    }

    public IViewRenderer OpenViewRenderer(Setup setup, ViewRendererOptions options) =>
        new PovRayViewRenderer(this, setup, options, _work);

    public IRayCaster OpenRayCaster(RenderOptions options, string neededFor)
    {
        if (Survey.TraceFailure is { } failure)
        {
            throw new InputException($"{neededFor} needs a scene that can be traced. {failure.Message}", failure);
        }

        return new PovRayCaster(purpose => Stage(purpose, _camera), options.Quality);
    }

    public Task<SceneCamera> FindOwnCameraAsync(CancellationToken cancellation)
    {
        // The scene's camera gets a name only in the rewriting that tracing needs.
        if (Survey.TraceFailure is { } failure)
        {
            throw new InputException($"the scene's camera cannot be found. {failure.Message}", failure);
        }

        return SceneCameraProbe.MeasureAsync(Stage(StagePurpose.Depth, _camera), cancellation);
    }

    /// <summary>Stages the scene in a new scratch folder.</summary>
    public SceneStage Stage(StagePurpose purpose, Camera camera) =>
        _stager.Stage(purpose, camera, _work.CreateScratchFolder());
}
