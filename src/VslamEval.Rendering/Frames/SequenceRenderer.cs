using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <param name="Folder">Where the sequence goes.</param>
internal sealed record RenderRequest(string Folder)
{
    /// <summary>POV-Ray processes at once, of one thread each; by default as many as keep all cores busy and fit in memory.</summary>
    public int? Jobs { get; init; }

    public int FirstFrame { get; init; }

    /// <summary>The frame after the last one wanted.</summary>
    public int EndFrame { get; init; } = int.MaxValue;

    /// <summary>The frames of this process, where others render the rest into the same folder.</summary>
    public Shard? Shard { get; init; }

    /// <summary>Renders in our place.</summary>
    public SlurmExecutor? Cluster { get; init; }

    public bool TrustScene { get; init; }

    /// <summary>Gets the views done and the views to do, from any thread.</summary>
    public Action<long, long> Progress { get; init; } = (_, _) => { };

    public Action<long, long> DepthProgress { get; init; } = (_, _) => { };

    /// <summary>Gets warnings.</summary>
    public Action<string> Notice { get; init; } = _ => { };

    /// <summary>Gets what is going on, where that takes long.</summary>
    public Action<string> Note { get; init; } = _ => { };

    public (int First, int End) RangeIn(Setup setup) =>
        FirstFrame < Math.Min(EndFrame, setup.FrameCount)
            ? (FirstFrame, Math.Min(EndFrame, setup.FrameCount))
            : throw new InputException(
                $"--frames picks no frame: the setup has frames 0 to {setup.FrameCount - 1}. A:B means from A up to, but not including, B."
            );
}

/// <param name="Sequence">It has been saved if it is complete.</param>
/// <param name="Rendered">Frames whose colour or depth was missing.</param>
/// <param name="Reused">The others, or those of this shard.</param>
/// <param name="IsComplete">False while other shards have frames to go.</param>
internal sealed record RenderResult(Sequence Sequence, int Rendered, int Reused, bool IsComplete);

/// <summary>Turns a setup into a sequence, rendering only the frames that are missing.</summary>
internal sealed class SequenceRenderer
{
    // A longer path would hold up the start of each render. The preview checks any length.
    private const int MaxCheckedFrames = 10_000;

    private readonly Setup _setup;
    private readonly RenderRequest _request;
    private readonly SequenceFolder _folder;
    private readonly PovRay _povRay;
    private readonly WorkFolder _work;
    private readonly int _first;
    private readonly int _end;

    private SequenceRenderer(
        Setup setup,
        RenderRequest request,
        SequenceFolder folder,
        PovRay povRay,
        WorkFolder work
    ) =>
        (_setup, _request, _folder, _povRay, _work, (_first, _end)) = (
            setup,
            request,
            folder,
            povRay,
            work,
            request.RangeIn(setup)
        );

    private IEnumerable<int> Own =>
        Enumerable.Range(_first, _end - _first).Where(index => _request.Shard?.Has(index) ?? true);

    public static async Task<RenderResult> RenderAsync(
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        request.RangeIn(setup);
        foreach (var warning in setup.Warnings)
        {
            request.Notice($"{warning.Code}: {warning.Message}");
        }

        var folder = new SequenceFolder(request.Folder, setup);
        var povRay = await PovRay.FindAsync(cancellation);
        using var work = new WorkFolder(
            request.Folder,
            shared: request.Shard is not null || request.Cluster is not null
        );
        var (renderer, files) = (
            new SequenceRenderer(setup, request, folder, povRay, work),
            new SceneFiles(setup.Scene, povRay.Libraries)
        );
        while (true)
        {
            if (await renderer.TryAsync(files, cancellation) is { } result)
            {
                return result;
            }
        }
    }

    /// <summary>Null where the scene has turned out to need more files.</summary>
    private async Task<RenderResult?> TryAsync(SceneFiles files, CancellationToken cancellation)
    {
        var truth = _work.Create();
        var survey = new SceneSurvey(
            files,
            _request.TrustScene,
            _setup.Camera,
            _povRay,
            Path.Combine(truth, SceneCopy.FolderName),
            _work
        );

        // The name and the depth decide no pixel, so they stay out of the fingerprint.
        (
            _setup with
            {
                Scene = survey.Copy.Scene,
                Name = "unnamed",
                Options = _setup.Options with { Depth = false },
            }
        ).Save(truth);
        var identity = new RenderIdentity(ContentHash.OfFolder(truth), _povRay.Version);
        (_setup with { Scene = survey.Copy.Scene }).Save(truth);

        var path = new PathCheck(
            _setup,
            _first,
            _request.Shard is null ? Math.Min(_end, _first + MaxCheckedFrames) : _first
        );
        var surveyed = survey.RunAsync(path.Rays, cancellation);
        var kept = _folder.SharesParse(identity);
        var shares = kept ?? await ChooseSharingAsync(survey);
        FrameSource Source() => new(_setup, survey, _povRay, _work, shares, _request);

        // A slow scene is parsed for the first views while it is still being checked. They are stored only once it has passed.
        var (drafts, adopted) = (_work.Create(), new TaskCompletionSource());
        void Store(int index, FrameImage image)
        {
            adopted.Task.GetAwaiter().GetResult();
            _folder.Store(identity, Sequence.ImageName(index), stream => PngWriter.Write(stream, image), drafts);
        }

        List<int> Missing(bool areKept) => [.. Own.Where(index => !areKept || !_folder.HasImage(index))];
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var early = _request.Cluster is null && Source().NeedsNoSurvey ? Missing(kept is not null) : [];
        var rendering = Source().RenderAsync(early, _request.Folder, Store, abandon.Token);
        try
        {
            if (!await surveyed)
            {
                return null;
            }

            path.Warnings(survey).ToList().ForEach(warning => _request.Notice($"{warning.Code}: {warning.Message}"));
            (var planned, shares) = (shares, Adopt(survey, truth, identity, shares, cancellation));
            if (planned != shares && early.Count > 0)
            {
                return null;
            }

            var (images, depths) = (
                early.Count > 0 ? early : Missing(areKept: true),
                Own.Where(index => _setup.Options.Depth && !_folder.HasDepth(index)).ToList()
            );
            if (images.Count > 0)
            {
                _folder.Withdraw();
            }

            adopted.SetResult();
            if (_request.Cluster is { } cluster)
            {
                await Source().PoolAsync(images.Count > 0 ? _request.Folder : null, cancellation);
                await cluster.RenderAsync(
                    _setup,
                    _request,
                    [.. images.Union(depths)],
                    _folder.HasFrame,
                    _work.Create(),
                    cancellation
                );
            }
            else
            {
                await (
                    early.Count > 0 ? rendering : Source().RenderAsync(images, _request.Folder, Store, cancellation)
                );
                await Source()
                    .RenderDepthAsync(
                        depths,
                        (index, depth) =>
                            _folder.Store(
                                identity,
                                Sequence.DepthName(index),
                                stream => DepthFile.Write(stream, _setup.Camera, depth),
                                drafts
                            ),
                        cancellation
                    );
            }

            return Finish(identity, images.Union(depths).Count(), cancellation);
        }
        finally
        {
            await abandon.CancelAsync();
            adopted.TrySetCanceled(CancellationToken.None);
            await ((Task)rendering).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<bool> ChooseSharingAsync(SceneSurvey survey)
    {
        if (_setup.Options.Parse != "auto" || !await survey.IsSlow)
        {
            return _setup.Options.Parse == "shared";
        }

        var isSafe = !survey.Stage.Mentions("radiosity", "media");
        _request.Note(
            isSafe
                ? "the scene parses slowly, so many views share each parse"
                : "the scene parses slowly, and is parsed for each view since it has radiosity or media; see parse=\"shared\" in the manual"
        );
        return isSafe;
    }

    /// <summary>Returns whether the folder's views share parses, which its first render has decided.</summary>
    private bool Adopt(
        SceneSurvey survey,
        string truth,
        RenderIdentity identity,
        bool shares,
        CancellationToken cancellation
    )
    {
        using var gate = _work.Gate(cancellation);
        if (!_work.TryClaim($"{identity}"))
        {
            throw new Place(_request.Folder).Error(
                "other workers are rendering another setup here, or with another POV-Ray. Give all the same, or use another folder."
            );
        }

        shares = _folder.SharesParse(identity) ?? shares;
        if (_request.TrustScene && survey.Stage.MayWrite)
        {
            SceneTrust.Give(survey.Copy.Folder);
        }

        if (_folder.Adopt(truth, identity, shares) is > 0 and var stale)
        {
            _request.Notice(
                $"the setup, the scene or POV-Ray has changed, so the {stale} frames rendered before are replaced"
            );
        }

        return shares;
    }

    private RenderResult Finish(RenderIdentity identity, int rendered, CancellationToken cancellation)
    {
        using var gate = _work.Gate(cancellation);
        var (first, end) = (_first, _end);
        var isComplete = _request.Shard is null || Enumerable.Range(first, end - first).Reverse().All(_folder.HasFrame);

        // Earlier renders of neighbouring frames join this one.
        while (isComplete && first > 0 && _folder.HasFrame(first - 1))
        {
            first--;
        }

        while (isComplete && end < _setup.FrameCount && _folder.HasFrame(end))
        {
            end++;
        }

        var rows = Enumerable
            .Range(first, end - first)
            .Select(index => new FrameRow(
                index,
                _setup.FrameTime(index),
                Sequence.ImageName(index),
                _setup.Options.Depth ? Sequence.DepthName(index) : null
            ));
        var sequence = new Sequence(_request.Folder, _setup.Name, identity.Id, _setup.Camera, [.. rows]);
        if (isComplete)
        {
            _folder.Require(identity);
            sequence.Save();
        }

        return new(
            sequence,
            rendered,
            (_request.Shard is null ? sequence.Frames.Count : Own.Count()) - rendered,
            isComplete
        );
    }
}
