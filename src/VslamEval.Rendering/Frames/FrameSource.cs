namespace VslamEval.Rendering;

/// <summary>Makes the colour and depth images of a setup whose scene is being surveyed, or has been.</summary>
internal sealed class FrameSource(
    Setup setup,
    SceneSurvey survey,
    PovRay povRay,
    WorkFolder work,
    bool sharesParse,
    RenderRequest request
)
{
    // In pixels. At a grazing angle, a hundredth of one is already a millimetre of depth.
    private const double ColourTolerance = 0.025;
    private const double DepthTolerance = 0.008;
    private const int CheckedPixels = 400;

    /// <summary>Whether colour images can be started before the survey has ended.</summary>
    public bool NeedsNoSurvey =>
        sharesParse
        && !survey.Stage.Mentions("radiosity", "photons")
        && setup.Options.Samples(setup.Camera) is not null;

    // Linear light spares POV-Ray a power for every sample, a tenth of a plain view's time.
    private bool IsLinear => !sharesParse && survey.KnowsItsGamma;

    /// <summary>With the lighting that a sequence's folder keeps; with none, each view gathers its own.</summary>
    public async Task<FramePool> PoolAsync(string? folder, CancellationToken cancellation)
    {
        string[] options = [.. setup.Options.ForPovRay(), IsLinear ? "File_Gamma=1.0" : "File_Gamma=sRGB"];
        var renderer = await ViewRenderer.CreateAsync(
            setup.MovingCamera,
            Stage(StagePurpose.Images),
            sharesParse,
            ColourTolerance,
            options,
            cancellation
        );
        if (folder is not null && (survey.HasRadiosity || survey.HasPhotons))
        {
            using var gate = work.Gate(cancellation, "lighting");
            renderer = await Lighting.LoadAsync(renderer, setup, survey, folder, request, cancellation);
        }

        return new(renderer, request.Jobs, request.Progress)
        {
            OneThreadEach = folder is not null && survey.HasRadiosity && !sharesParse,
        };
    }

    /// <summary>Returns how many views that took.</summary>
    public async Task<long> RenderAsync(
        IReadOnlyList<int> frames,
        string? folder,
        Action<int, FrameImage> store,
        CancellationToken cancellation
    )
    {
        if (frames.Count == 0)
        {
            return 0;
        }

        var fixedCount = setup.Options.Samples(setup.Camera);
        var counts = fixedCount is null
            ? await BlurSamples.MeasureAsync(
                setup,
                frames,
                Tracer("blurSamples=\"auto\""),
                request.Notice,
                cancellation
            )
            : [];
        int SamplesOf(int frame) => fixedCount ?? counts[frame];
        await (await PoolAsync(folder, cancellation)).RenderAsync(
            setup,
            frames,
            SamplesOf,
            IsLinear,
            store,
            cancellation
        );
        return frames.Sum(frame => (long)SamplesOf(frame) * setup.Camera.Eyes);
    }

    /// <summary>A scene can glow in ways that <see cref="DepthByFog"/> does not know, so none is stored before the first has agreed with <c>trace()</c>.</summary>
    public async Task RenderDepthAsync(
        IReadOnlyList<int> frames,
        Action<int, float[]> store,
        CancellationToken cancellation
    )
    {
        if (frames.Count == 0)
        {
            return;
        }

        var (camera, fog, stage, random, tracer) = (
            setup.Camera,
            new DepthByFog(setup.Camera),
            Stage(StagePurpose.Depth),
            new Random(1),
            Tracer("depth")
        );
        var renderer = await ViewRenderer.CreateAsync(
            setup.MovingCamera,
            stage,
            sharesParse,
            DepthTolerance,
            DepthByFog.Options,
            cancellation
        );
        var probes = Enumerable
            .Range(0, CheckedPixels)
            .Select(_ => random.Next(camera.Width * camera.Height))
            .Where(at => renderer.Mesh?.Covers(new(at % camera.Width, at / camera.Width)) ?? true)
            .Select(at =>
                (
                    At: at,
                    Ray: new View(setup.FrameTime(frames[0])).RayThrough(
                        setup.MovingCamera,
                        new(at % camera.Width, at / camera.Width)
                    )
                )
            )
            .Where(probe => probe.Ray is not null)
            .ToList();
        var hits = await tracer.TraceAsync(probes.ConvertAll(probe => probe.Ray!.Value), cancellation);
        var pool = new FramePool(
            renderer with
            {
                Ending = DepthByFog.Ending(stage.Axes),
            },
            request.Jobs,
            request.DepthProgress
        );
        void Take(int frame, PpmReader view)
        {
            var depth = fog.Decode(view.Samples);
            store(
                frame,
                frame == frames[0]
                && probes.Zip(hits).Count(pair => !fog.Agrees(depth, pair.First.At, pair.Second))
                    is > CheckedPixels / 50
                        and var wrong
                    ? throw new Place(setup.Scene.File).Error(
                        $"the depth of frame {frame} differs from trace() at {wrong} of {probes.Count} pixels, so none is written. Something in the scene glows or takes light without a finish, media or light_source block; or render without depth."
                    )
                    : depth
            );
        }

        foreach (
            var part in sharesParse
                ? [frames]
                : (IReadOnlyList<int>[])
                    [
                        [frames[0]],
                        [.. frames.Skip(1)],
                    ]
        )
        {
            await pool.RunAsync(part, _ => 1, frame => [new(setup.FrameTime(frame))], () => Take, cancellation);
        }
    }

    private SceneStage Stage(StagePurpose purpose) => new(survey.Copy, setup.Camera, povRay, work.Create(), purpose);

    private RayTracer Tracer(string need) =>
        survey.TraceFailure is { } failure
            ? throw new InputException($"{need} needs a scene that can be traced. {failure.Message}", failure)
            : new(survey.Copy, setup.Camera, povRay, work.Create());
}
