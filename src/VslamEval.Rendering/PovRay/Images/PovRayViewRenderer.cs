using VslamEval.Files;
using VslamEval.Rendering.PovRay.Batching;
using VslamEval.Rendering.PovRay.Cameras;
using VslamEval.Rendering.PovRay.Copying;
using VslamEval.Rendering.PovRay.Depth;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Images;

/// <summary>Renders the colour and depth images of a setup with a pool of POV-Ray processes.</summary>
internal sealed class PovRayViewRenderer(PovRayScene scene, Setup setup, ViewRendererOptions options, WorkFolder work)
    : IViewRenderer
{
    // How many pixels a ray may stray in a mesh camera. At a grazing angle, a hundredth of a pixel is already a
    // millimetre of depth.
    private const double ColourTolerance = 0.025;
    private const double DepthTolerance = 0.008;

    /// <summary>
    /// The survey's findings decide the encoding, unless views share a parse. They also decide about lighting, unless
    /// the scene's text rules that out.
    /// </summary>
    public bool CanStartBeforeCheck => options.SharesParse && !Survey.Stage.Mentions("radiosity", "photons");

    private SceneSurvey Survey => scene.Survey;

    /// <summary>Linear light spares POV-Ray a power for every sample, a tenth of a plain view's time.</summary>
    private bool ViewsAreLinear => !options.SharesParse && Survey.KnowsItsGamma;

    public async Task PrepareAsync(bool forColour, CancellationToken cancellation)
    {
        var renderer = await OpenColourRendererAsync(cancellation);
        if (forColour)
        {
            await WithSharedLightingAsync(renderer, cancellation);
        }
    }

    public async Task RenderColourAsync(
        IReadOnlyList<FramePlan> frames,
        Action<int, FrameImage> store,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var renderer = await OpenColourRendererAsync(cancellation);
        renderer = await WithSharedLightingAsync(renderer, cancellation);

        var loadsRadiosity = options.SequenceFolder is not null && Survey.HasRadiosity;
        var pool = new ProcessPool(renderer, options.Jobs, progress)
        {
            NeedsOneThreadEach = loadsRadiosity && !options.SharesParse,
        };
        await pool.RunAsync(frames, new ColourPass(setup.Camera, ViewsAreLinear, store), cancellation);
    }

    public async Task RenderDepthAsync(
        IReadOnlyList<FramePlan> frames,
        Action<int, float[]> store,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var stage = scene.Stage(StagePurpose.Depth, setup.Camera);
        var caster = scene.OpenRayCaster(setup.Options, neededFor: "depth");
        var renderer = await OpenRendererAsync(stage, DepthTolerance, DepthByFog.Options, cancellation);
        renderer = renderer with { SourceBeforeCamera = DepthByFog.Ending(stage.Axes, setup.Options.Quality) };
        await new DepthRenderer(setup, renderer, caster, options).RenderAsync(frames, store, progress, cancellation);
    }

    private Task<BatchRenderer> OpenColourRendererAsync(CancellationToken cancellation)
    {
        var encoding = ViewsAreLinear ? PovRayOptions.LinearOutput : PovRayOptions.SrgbOutput;
        var stage = scene.Stage(StagePurpose.Images, setup.Camera);
        return OpenRendererAsync(stage, ColourTolerance, [.. setup.Options.ForPovRay(), encoding], cancellation);
    }

    private async Task<BatchRenderer> OpenRendererAsync(
        SceneStage stage,
        double tolerance,
        string[] povRayOptions,
        CancellationToken cancellation
    )
    {
        // POV-Ray's own camera makes one view of a plain pinhole. Anything else needs a mesh camera.
        MeshCamera? mesh = null;
        if (options.SharesParse || !RayGrid.IsPlainPinhole(setup.Camera))
        {
            var lookupOffset = await MeshCameraProbe.OffsetAsync(cancellation);
            mesh = new MeshCamera(setup.MovingCamera, stage.Axes, lookupOffset, tolerance);
        }

        return new BatchRenderer(setup.MovingCamera, stage, mesh, options.SharesParse, povRayOptions);
    }

    /// <summary>Gathers the lighting that the sequence's folder lacks, and returns a renderer that loads it.</summary>
    private async Task<BatchRenderer> WithSharedLightingAsync(BatchRenderer renderer, CancellationToken cancellation)
    {
        if (options.SequenceFolder is not { } folder || !(Survey.HasRadiosity || Survey.HasPhotons))
        {
            return renderer;
        }

        // The first worker through the gate gathers the lighting, and the others find it there.
        using var gate = work.EnterGate(cancellation, "lighting");
        var lighting = new SharedLighting(setup, Survey, folder, options.Note);
        return await lighting.LoadIntoAsync(renderer, cancellation);
    }
}
