using CliWrap;

namespace VslamEval.Rendering;

/// <summary>
/// Renders batches of frames, each batch as one POV-Ray animation: starting a process costs more than a plain image does.
/// The views come back through a pipe, so they need no scratch space.
/// </summary>
internal sealed class FrameWorker(Setup setup, SceneStage stage, int threads, Action viewDone, Action<int, FrameImage> frameDone)
{
    private readonly PpmReader _views = new(setup.Camera.Width, setup.Camera.Height);
    private readonly Exposure _exposure = new(setup.Camera, Exposure.Samples(setup), stage.IsLinear);

    /// <summary>
    /// The options that decide the pixels.
    /// Method 2 samples a pixel's square symmetrically, where method 1 smears towards the neighbours it compares; jitter would move rays.
    /// A scene's own bounds are kept, since <c>trace()</c> honours them.
    /// </summary>
    public static string[] PictureOptions(RenderOptions options) =>
    [
        $"+Q{options.Quality}", "-UA", "-UR", "Dither=off", "-J",
        .. options.Antialiasing == "off"
            ? ["-A"]
            : (string[])[FormattableString.Invariant($"+A{(options.Antialiasing == "full" ? 0 : options.AntialiasingThreshold):F6}"), "+AM2", $"+R{options.AntialiasingDepth}"],
    ];

    public async Task RenderAsync(IReadOnlyList<int> frames, CancellationToken cancellation)
    {
        var views = frames.SelectMany(frame => Exposure.Views(setup, frame)).ToList();
        var cases = views.Select((view, i) => $"#case ({i}) {PovSource.Camera(setup.Camera, view, stage.Axes)} #break\n");
        string[] options = [.. PictureOptions(setup.Options), stage.IsLinear ? "File_Gamma=1.0" : "File_Gamma=sRGB", "+FP16", "+O-", "+KFI0", $"+KFF{views.Count - 1}", "+KI0", "+KF0", $"+WT{threads}"];
        var done = 0;

        // CliWrap waits for the process before it looks at the pipe, so a failed write must end the process itself.
        using var abort = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Exception? failure = null;
        var images = PipeTarget.Create(async (stream, token) =>
        {
            try
            {
                for (; await _views.NextAsync(stream, token); viewDone())
                {
                    if (_exposure.Add(_views.Samples))
                    {
                        frameDone(frames[done++], _exposure.Image);
                    }
                }
            }
            catch (Exception e) when (e is not OperationCanceledException)
            {
                failure = e;
                await abort.CancelAsync();
            }
        });

        try
        {
            using var job = stage.OpenJob();
            var messages = await job.RunAsync($"#switch (frame_number)\n{string.Concat(cases)}#end", options, images, abort.Token);
            failure ??= done < frames.Count ? stage.Explain(messages) : null;
        }
        catch (OperationCanceledException) when (failure is not null)
        {
        }

        if (failure is not null)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failure);
        }
    }
}
