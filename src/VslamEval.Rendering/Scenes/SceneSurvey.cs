namespace VslamEval.Rendering;

/// <summary>
/// A copy of a user's scene, and the one parse that shows its mistakes before anything is rendered or replaced, what it uses, and whether it can be traced.
/// A file whose name the scene computes shows as missing or asked about; the copy then lacks it, and a new survey is needed.
/// </summary>
internal sealed class SceneSurvey
{
    // Beyond this much CPU time, views had better share a parse.
    private const double SlowSeconds = 2;

    private readonly SceneFiles _files;
    private readonly Func<StagePurpose, SceneStage> _stage;
    private readonly TaskCompletionSource<bool> _isSlow = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private IReadOnlyList<string> _lines = [];

    public SceneSurvey(SceneFiles files, bool trusted, Camera camera, PovRay povRay, string folder, WorkFolder work)
    {
        (_files, Copy) = (files, files.CopyTo(folder) with { IsTrusted = trusted });
        _stage = purpose => new(Copy, camera, povRay, work.Create(), purpose);
        Stage = _stage(StagePurpose.Survey);
    }

    public SceneCopy Copy { get; }

    public SceneStage Stage { get; }

    /// <summary>Known as soon as the parse has ended or has taken long.</summary>
    public Task<bool> IsSlow => _isSlow.Task;

    /// <summary>Without <c>assumed_gamma</c>, POV-Ray may write the same numbers whatever encoding it is asked for.</summary>
    public bool KnowsItsGamma => _lines.Contains(SceneRewriter.GammaMark);

    public bool HasRadiosity => _lines.Contains(SceneRewriter.RadiosityMark);

    public bool HasPhotons => _lines.Contains(SceneRewriter.PhotonMark);

    /// <summary>Of the rays that it was given; null where it cannot be traced.</summary>
    public Hit?[]? Hits { get; private set; }

    /// <summary>Why not.</summary>
    public Exception? TraceFailure { get; private set; }

    /// <summary>Surveys until the copy is whole.</summary>
    public static async Task<SceneSurvey> OfAsync(
        Scene scene,
        bool trusted,
        Camera camera,
        IReadOnlyList<Ray> rays,
        WorkFolder work,
        CancellationToken cancellation
    )
    {
        var povRay = await PovRay.FindAsync(cancellation);
        for (var files = new SceneFiles(scene, povRay.Libraries); ; )
        {
            if (
                new SceneSurvey(files, trusted, camera, povRay, work.Create(), work) is var survey
                && await survey.RunAsync(rays, cancellation)
            )
            {
                return survey;
            }
        }
    }

    /// <summary>False where the copy lacks a file.</summary>
    public async Task<bool> RunAsync(IReadOnlyList<Ray> rays, CancellationToken cancellation)
    {
        try
        {
            using var traced = Stage.OpenJob();
            (var messages, Hits) = await RayTracer.TraceAsync(
                traced,
                rays,
                SceneRewriter.EndNoting,
                new(Running: seconds => _ = seconds > SlowSeconds && _isSlow.TrySetResult(true)),
                cancellation
            );
            if (await FindsFilesAsync(traced, messages, cancellation))
            {
                return false;
            }

            if (Hits is null)
            {
                // Only the scene as it stands tells its own mistakes from those that the union has made.
                TraceFailure = RayTracer.Explain(Stage, messages);
                var plain = _stage(StagePurpose.Check);
                using var job = plain.OpenJob();
                messages = await job.ParseAsync($"camera {{}} {SceneRewriter.EndNoting}", null, cancellation);
                if (await FindsFilesAsync(job, messages, cancellation))
                {
                    return false;
                }

                _ = messages.ReachedEnd ? messages : throw plain.Explain(messages);
            }

            _lines = messages.Lines;
            return true;
        }
        finally
        {
            _isSlow.TrySetResult(false);
        }
    }

    private async Task<bool> FindsFilesAsync(
        SceneStage.Job job,
        PovRayMessages messages,
        CancellationToken cancellation
    )
    {
        var asked =
            job.FileFor(SceneRewriter.Questions) is var questions && File.Exists(questions)
                ? await File.ReadAllLinesAsync(questions, cancellation)
                : [];
        return asked.Concat(messages.MissingFiles).Select(_files.Include).ToList().Contains(true);
    }
}
