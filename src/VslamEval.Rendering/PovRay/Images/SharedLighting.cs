using VslamEval.Files;
using VslamEval.Rendering.PovRay.Batching;
using VslamEval.Rendering.PovRay.Copying;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Images;

/// <summary>
/// Gathers photons and radiosity once for a whole sequence, and has every view load them. By itself POV-Ray samples
/// radiosity where each view needs it, so that a wall's light would change from frame to frame.
/// </summary>
/// <param name="setup">The setup, along whose whole path the light is gathered.</param>
/// <param name="survey">Tells which of the two the scene has.</param>
/// <param name="sequenceFolder">Keeps the <see cref="LightingFiles"/>.</param>
/// <param name="note">Is told when gathering starts.</param>
internal sealed class SharedLighting(Setup setup, SceneSurvey survey, string sequenceFolder, Action<string> note)
{
    private const string RadiosityFile = "vslameval.rca";

    // POV-Ray's options for its file of radiosity samples.
    private const string NameRadiosityFile = $"+RF{RadiosityFile}";
    private const string ReadRadiosityFile = "+RFI";
    private const string WriteRadiosityFile = "+RFO";
    private const string LeaveRadiosityFile = "-RFO";

    // Radiosity is gathered from one view in so many frames, within these limits.
    private const int FramesPerView = 8;
    private const int MinViews = 4;
    private const int MaxViews = 200;

    /// <summary>Gathers what the sequence's folder lacks, and returns a renderer that loads it all.</summary>
    public async Task<BatchRenderer> LoadIntoAsync(BatchRenderer renderer, CancellationToken cancellation)
    {
        if (setup.Options.Quality < PovRayOptions.FullQuality)
        {
            return renderer;
        }

        // Photons come first, so that radiosity is gathered with their light.
        if (survey.HasPhotons)
        {
            renderer = await LoadPhotonsAsync(renderer, cancellation);
        }

        if (survey.HasRadiosity)
        {
            renderer = await LoadRadiosityAsync(renderer, cancellation);
        }

        return renderer;
    }

    private async Task<BatchRenderer> LoadPhotonsAsync(BatchRenderer renderer, CancellationToken cancellation)
    {
        // Photons are shot before rendering and whatever the view, so the first rows of any view will do.
        string[] options = [PovRayOptions.Declare(SteadyLight.SavePhotons), PovRayOptions.FirstRows(2)];
        var gathering = new Gathering(
            LightingFiles.Photons,
            SteadyLight.PhotonFile,
            options,
            [new View(setup.FrameTime(0))]
        );
        await PutOnStageAsync(gathering, renderer, cancellation);

        // A scene may shoot its photons at nothing.
        var isEmpty = new FileInfo(renderer.Stage.SharedFile(SteadyLight.PhotonFile)).Length == 0;
        return isEmpty ? renderer : renderer.WithOptions(PovRayOptions.Declare(SteadyLight.LoadPhotons));
    }

    private async Task<BatchRenderer> LoadRadiosityAsync(BatchRenderer renderer, CancellationToken cancellation)
    {
        // Each view reads the samples of those before it, and adds its own.
        string[] options = [NameRadiosityFile, ReadRadiosityFile, WriteRadiosityFile];
        var gathering = new Gathering(LightingFiles.Radiosity, RadiosityFile, options, ViewsAlongPath());
        await PutOnStageAsync(gathering, renderer, cancellation);

        var stopSampling = PovRayOptions.Declare(SteadyLight.LoadRadiosity);
        return renderer.WithOptions(NameRadiosityFile, ReadRadiosityFile, LeaveRadiosityFile, stopSampling);
    }

    /// <summary>Views at even distances from the first frame to the last, by each camera in turn.</summary>
    private List<View> ViewsAlongPath()
    {
        var wanted = Math.Clamp(setup.FrameCount / FramesPerView, MinViews, MaxViews);
        var count = Math.Min(setup.FrameCount * setup.Camera.CameraCount, wanted);
        long lastFrame = setup.FrameCount - 1;

        var views = new List<View>();
        for (var index = 0; index < count; index++)
        {
            var frame = (int)(index * lastFrame / Math.Max(1, count - 1));
            views.Add(new View(setup.FrameTime(frame), CameraIndex: index % setup.Camera.CameraCount));
        }

        return views;
    }

    /// <summary>Copies the sequence's file onto the renderer's stage, and gathers it first if it is missing.</summary>
    private async Task PutOnStageAsync(Gathering gathering, BatchRenderer renderer, CancellationToken cancellation)
    {
        var keptFile = Path.Combine(sequenceFolder, gathering.NameInSequence);
        if (!File.Exists(keptFile))
        {
            await GatherAsync(gathering, renderer, keptFile, cancellation);
        }

        File.Copy(keptFile, renderer.Stage.SharedFile(gathering.NameOnStage), overwrite: true);
    }

    private async Task GatherAsync(
        Gathering gathering,
        BatchRenderer renderer,
        string keptFile,
        CancellationToken cancellation
    )
    {
        note($"gathering the scene's {Path.GetFileNameWithoutExtension(keptFile)}");
        await File.WriteAllBytesAsync(renderer.Stage.SharedFile(gathering.NameOnStage), [], cancellation);

        // All batches run in one job, so that each finds the file of those before it. They run on one thread, since
        // only then is the result the same each time.
        using var job = renderer.Stage.OpenJob();
        var gatherer = renderer.WithOptions([PovRayOptions.NoAntialiasing, .. gathering.Options]);
        foreach (var batch in renderer.Batches(gathering.Views))
        {
            var sink = ViewSink.Discarding(renderer.NewReader());
            await gatherer.RenderBatchAsync(job, batch, threads: 1, sink, cancellation);
        }

        using var gathered = File.OpenRead(job.PathOf(gathering.NameOnStage));
        AtomicFile.Write(keptFile, gathered.CopyTo);
    }

    /// <summary>How one kind of light is gathered.</summary>
    /// <param name="NameInSequence">The name of its file in the sequence's folder.</param>
    /// <param name="NameOnStage">The name under which POV-Ray writes and reads that file.</param>
    /// <param name="Options">The options that make POV-Ray write it.</param>
    /// <param name="Views">The views that are rendered for it.</param>
    private sealed record Gathering(string NameInSequence, string NameOnStage, string[] Options, List<View> Views);
}
