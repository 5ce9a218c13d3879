using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.PovRay.Tracing;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;

namespace VslamEval.Rendering.PovRay.Copying;

/// <summary>
/// The one parse that shows a scene's mistakes before anything is rendered or replaced. It also shows what the scene
/// uses, and whether it can be traced. A file whose name the scene computes shows as missing or as asked about. The
/// copy then lacks it, and a new copy and a new survey are needed.
/// </summary>
internal sealed class SceneSurvey
{
    /// <summary>Beyond this much CPU time for a parse, views had better share one.</summary>
    private const double SlowSeconds = 2;

    private readonly SceneFiles _files;
    private readonly Func<StagePurpose, SceneStage> _stageFor;
    private readonly TaskCompletionSource<bool> _isSlow = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private IReadOnlyList<string> _printedLines = [];

    /// <param name="files">Is told of the files that the copy lacks.</param>
    /// <param name="stageFor">Stages the copy for a purpose.</param>
    public SceneSurvey(SceneFiles files, Func<StagePurpose, SceneStage> stageFor)
    {
        _files = files;
        _stageFor = stageFor;
        Stage = stageFor(StagePurpose.Survey);
    }

    /// <summary>The staged scene, which tells what its text mentions even before the parse.</summary>
    public SceneStage Stage { get; }

    /// <summary>Is known as soon as the parse has ended or has taken long.</summary>
    public Task<bool> IsSlow => _isSlow.Task;

    /// <summary>Without <c>assumed_gamma</c>, POV-Ray may write the same numbers in any encoding.</summary>
    public bool KnowsItsGamma => _printedLines.Contains(SceneNotes.GammaMark);

    public bool HasRadiosity => _printedLines.Contains(SceneNotes.RadiosityMark);

    public bool HasPhotons => _printedLines.Contains(SceneNotes.PhotonMark);

    /// <summary>Why the scene cannot be traced, if the parse has found that.</summary>
    public Exception? TraceFailure { get; private set; }

    /// <summary>
    /// Parses the scene, and traces the rays to the first object on each, seen or not. Returns null if the copy lacks a
    /// file.
    /// </summary>
    public async Task<SceneCheck?> RunAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation)
    {
        try
        {
            using var job = Stage.OpenJob();
            var watch = new PovRayWatch(CpuSeconds: NoticeSlowParse);
            var traced = await TraceScript.RunAsync(job, rays, SceneNotes.End, watch, cancellation);
            if (await IncludeMissedFilesAsync(job, traced.Messages, cancellation))
            {
                return null;
            }

            if (traced.Hits is null)
            {
                TraceFailure = TraceScript.Explain(Stage, traced.Messages);
                return await CheckWithoutTracingAsync(cancellation);
            }

            _printedLines = traced.Messages.Lines;
            return new SceneCheck(traced.Hits, TraceFailure: null);
        }
        finally
        {
            _isSlow.TrySetResult(false);
        }
    }

    private void NoticeSlowParse(double cpuSeconds)
    {
        if (cpuSeconds > SlowSeconds)
        {
            _isSlow.TrySetResult(true);
        }
    }

    /// <summary>Only the scene as it stands tells its own mistakes from those that tracing has brought in.</summary>
    private async Task<SceneCheck?> CheckWithoutTracingAsync(CancellationToken cancellation)
    {
        var plainStage = _stageFor(StagePurpose.Check);
        using var job = plainStage.OpenJob();
        var messages = await job.ParseAsync($"camera {{}} {SceneNotes.End}", watch: null, cancellation);
        if (await IncludeMissedFilesAsync(job, messages, cancellation))
        {
            return null;
        }

        if (!messages.ReachedEnd)
        {
            throw plainStage.Explain(messages);
        }

        _printedLines = messages.Lines;
        return new SceneCheck(Hits: null, TraceFailure);
    }

    /// <summary>Looks for every file that the parse has asked about or missed. Returns whether any is new.</summary>
    private async Task<bool> IncludeMissedFilesAsync(
        SceneJob job,
        PovRayMessages messages,
        CancellationToken cancellation
    )
    {
        var listFile = job.OwnFile(SceneNotes.AskedFilesEnding);
        var askedNames = File.Exists(listFile) ? await File.ReadAllLinesAsync(listFile, cancellation) : [];

        var isAnyNew = false;
        foreach (var name in askedNames.Concat(messages.MissingFiles))
        {
            isAnyNew |= _files.Include(name);
        }

        return isAnyNew;
    }
}
