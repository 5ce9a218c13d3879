using VslamEval.Files;
using VslamEval.Rendering.Frames;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Sequences;

/// <summary>Turns a setup into a sequence, and renders only the frames that its folder lacks.</summary>
internal sealed class SequenceRenderer
{
    /// <summary>A longer path would hold up the start of each render. The preview checks any length.</summary>
    private const int MaxCheckedFrames = 10_000;

    private readonly Setup _setup;
    private readonly RenderRequest _request;
    private readonly FrameSpan _range;
    private readonly SequenceFolder _folder;
    private readonly WorkFolder _work;

    private SequenceRenderer(
        Setup setup,
        RenderRequest request,
        FrameSpan range,
        SequenceFolder folder,
        WorkFolder work
    )
    {
        _setup = setup;
        _request = request;
        _range = range;
        _folder = folder;
        _work = work;
    }

    /// <summary>The wanted frames, without those that are left to other shards.</summary>
    private IEnumerable<int> OwnFrames => _range.Indices.Where(frame => _request.Shard?.Has(frame) ?? true);

    public static async Task<RenderResult> RenderAsync(
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        var range = request.RangeIn(setup);
        Report(setup.Warnings, request);

        var folder = SequenceFolder.Open(request.Folder, setup);
        var backend = await RenderBackends.ForAsync(setup.Scene, cancellation);
        var hasOtherWorkers = request.Shard is not null || request.Cluster is not null;
        using var work = new WorkFolder(request.Folder, shared: hasOtherWorkers);
        var loader = backend.OpenLoader(setup.Camera, request.TrustScene, work);

        var renderer = new SequenceRenderer(setup, request, range, folder, work);
        try
        {
            while (true)
            {
                var truth = TruthDraft.Write(work.CreateScratchFolder(), setup, loader, backend.Version);
                if (await renderer.TryAsync(truth, cancellation) is { } result)
                {
                    return result;
                }
            }
        }
        catch (Exception e) when (e is not IOException)
        {
            // The render may have stopped between gathering the lighting and storing its first image.
            folder.RecordLighting();
            throw;
        }
        finally
        {
            // Also a render that fails must say where the user's files have gone.
            Report(folder.Kept.TakeWarnings(), request);
        }
    }

    private static void Report(IEnumerable<Warning> warnings, RenderRequest request)
    {
        foreach (var warning in warnings)
        {
            request.Notice($"{warning.Code}: {warning.Message}");
        }
    }

    /// <summary>The stages of a render. Returns null where they must start again from a new draft.</summary>
    private async Task<RenderResult?> TryAsync(TruthDraft truth, CancellationToken cancellation)
    {
        // 1. Start to check the scene and the path. Nothing in the sequence changes before the scene has passed.
        var path = PathToCheck();
        var checking = truth.Scene.CheckAsync(path.Lines, cancellation);

        // 2. Meanwhile, start on the colour images where that is possible.
        var keptSharing = _folder.SharesParse(truth.Identity);
        var plannedSharing = keptSharing ?? await truth.Scene.ChooseSharedParseAsync(_setup.Options, _request.Note);
        var store = new FrameStore(_folder, truth.Identity, _setup.Camera, _work.CreateScratchFolder());
        var plannedSource = OpenSource(truth, plannedSharing);
        var earlyFrames = FramesToStartEarly(plannedSource, isResuming: keptSharing is not null);
        await using var early = new EarlyRender(plannedSource, earlyFrames, store.StoreColour, cancellation);

        // 3. Wait for the check. It may find that the scene needs files that the draft lacks.
        if (await checking is not { } check)
        {
            return null;
        }

        Report(path.Warnings(check), _request);

        // 4. Take the folder over. If another worker was first and chose otherwise, the early images would not match.
        // And if that has set images aside, the early ones would be too few.
        var adoption = AdoptFolder(truth, plannedSharing, cancellation);
        var sharesParse = adoption.SharesParse;
        var hasMoreToRender = keptSharing is not null && adoption.HasVacatedFrames;
        if (early.HasFrames && (sharesParse != plannedSharing || hasMoreToRender))
        {
            return null;
        }

        // 5. Render what is missing.
        var missing = FindMissingFrames(early);
        if (missing.Colour.Count > 0)
        {
            using var gate = _work.EnterGate(cancellation);
            _folder.MarkUnfinished();
        }

        early.Release();
        await RenderMissingAsync(missing, OpenSource(truth, sharesParse), early, store, cancellation);

        // 6. List the frames in sequence.xml.
        return Finish(truth.Identity, store, missing.All.Count, cancellation);
    }

    /// <summary>A shard checks no frame, or each of many workers would repeat the same work and warning.</summary>
    private PathCheck PathToCheck()
    {
        var end = _request.Shard is null ? Math.Min(_range.End, _range.First + MaxCheckedFrames) : _range.First;
        return new PathCheck(_setup, _range.First, end);
    }

    private FrameSource OpenSource(TruthDraft truth, bool sharesParse)
    {
        var options = new ViewRendererOptions
        {
            SharesParse = sharesParse,
            Jobs = _request.Jobs,
            SequenceFolder = _request.Folder,
            Note = _request.Note,
        };
        return new FrameSource(_setup, truth.Scene, options, _request);
    }

    private List<int> FramesToStartEarly(FrameSource source, bool isResuming)
    {
        if (_request.Cluster is not null || !source.CanStartBeforeCheck)
        {
            return [];
        }

        // Unless this render resumes an earlier one, any images in the folder are about to be deleted.
        return isResuming ? FramesWithoutColour() : OwnFrames.ToList();
    }

    /// <summary>Puts the truth into the folder, in place of any other setup's.</summary>
    private Adoption AdoptFolder(TruthDraft truth, bool plannedSharing, CancellationToken cancellation)
    {
        using var gate = _work.EnterGate(cancellation);
        if (!_work.TryClaim(truth.Identity.Claim))
        {
            throw new Place(_request.Folder).Error(
                "other workers are rendering another setup here, or with another POV-Ray. "
                    + "Give all the same, or use another folder."
            );
        }

        if (_request.TrustScene && truth.Scene.MayWriteFiles)
        {
            SceneTrust.Give(truth.Scene.Copy.Folder);
        }

        var adoption = _folder.Adopt(truth, plannedSharing, _request.Shard, cancellation);
        if (adoption.StaleFrames > 0)
        {
            _request.Notice(
                "the setup, the scene or POV-Ray has changed, "
                    + $"so the {adoption.StaleFrames} frames rendered before are replaced"
            );
        }

        Report(adoption.Warnings, _request);
        return adoption;
    }

    private MissingFrames FindMissingFrames(EarlyRender early)
    {
        var colour = early.HasFrames ? early.Frames : FramesWithoutColour();
        var depth = OwnFrames.Where(frame => _setup.Options.Depth && !_folder.HasDepth(frame)).ToList();
        return new MissingFrames(colour, depth);
    }

    private List<int> FramesWithoutColour() => OwnFrames.Where(frame => !_folder.HasImage(frame)).ToList();

    private async Task RenderMissingAsync(
        MissingFrames missing,
        FrameSource source,
        EarlyRender early,
        FrameStore store,
        CancellationToken cancellation
    )
    {
        if (_request.Cluster is { } cluster)
        {
            await source.PrepareAsync(forColour: missing.Colour.Count > 0, cancellation);
            _folder.RecordLighting();
            var job = new ClusterRender(cluster, _setup, _request);
            await job.RunAsync(missing.All, _folder.HasFrame, _work.CreateScratchFolder(), cancellation);
            return;
        }

        if (early.HasFrames)
        {
            await early.Completion;
        }
        else
        {
            await source.RenderColourAsync(missing.Colour, store.StoreColour, cancellation);
        }

        await source.RenderDepthAsync(missing.Depth, store.StoreDepth, cancellation);
    }

    /// <summary>Saves the sequence, unless other shards have frames to go. The last of them saves it then.</summary>
    private RenderResult Finish(RenderIdentity identity, FrameStore store, int rendered, CancellationToken cancellation)
    {
        using var gate = _work.EnterGate(cancellation);

        // The last frames are the likeliest to be missing, so the search starts with them.
        var isComplete = _request.Shard is null || _range.Indices.Reverse().All(_folder.HasFrame);
        var listed = isComplete ? WithNeighbouringFrames(_range) : _range;
        var sequence = listed.ToSequence(_request.Folder, _setup, identity.Id);
        if (isComplete)
        {
            store.StoreSequence(sequence);
        }

        var counted = _request.Shard is null ? sequence.Frames.Count : OwnFrames.Count();
        return new RenderResult(sequence, rendered, Reused: counted - rendered, isComplete);
    }

    /// <summary>Extends a range by the frames that earlier renders have left on either side of it.</summary>
    private FrameSpan WithNeighbouringFrames(FrameSpan range)
    {
        var first = range.First;
        while (first > 0 && _folder.HasFrame(first - 1))
        {
            first--;
        }

        var end = range.End;
        while (end < _setup.FrameCount && _folder.HasFrame(end))
        {
            end++;
        }

        return new FrameSpan(first, end);
    }

    /// <summary>The frames of this process that lack their colour image, and those that lack their depth.</summary>
    private sealed record MissingFrames(List<int> Colour, List<int> Depth)
    {
        public List<int> All => Colour.Union(Depth).ToList();
    }
}
