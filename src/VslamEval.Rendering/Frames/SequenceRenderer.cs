namespace VslamEval.Rendering;

/// <param name="Folder">Where the sequence goes.</param>
internal sealed record RenderRequest(string Folder)
{
    /// <summary>POV-Ray processes at once, of one thread each; by default as many as keep all cores busy and fit in memory.</summary>
    public int? Jobs { get; init; }

    public int FirstFrame { get; init; }

    /// <summary>The frame after the last one wanted.</summary>
    public int EndFrame { get; init; } = int.MaxValue;

    /// <summary>Gets the views done and the views to do, from any thread.</summary>
    public Action<long, long> Progress { get; init; } = (_, _) => { };

    public Action<string> Notice { get; init; } = _ => { };
}

internal sealed record RenderResult(Sequence Sequence, int Rendered, int Reused);

/// <summary>Turns a setup into a sequence, rendering only the frames that are missing.</summary>
internal static class SequenceRenderer
{
    // POV-Ray sleeps for about as long between images as a plain one takes, so a core needs several processes.
    private const int JobsPerCore = 4;
    private const int MaxViewsPerBatch = 48;

    public static async Task<RenderResult> RenderAsync(Setup setup, RenderRequest request, CancellationToken cancellation)
    {
        var (first, end) = (request.FirstFrame, Math.Min(request.EndFrame, setup.FrameCount));
        if (first >= end)
        {
            throw new InputException($"--frames picks no frame: the setup has frames 0 to {setup.FrameCount - 1}. A:B means from A up to, but not including, B.");
        }

        foreach (var warning in setup.Warnings)
        {
            request.Notice($"{warning.Code}: {warning.Message}");
        }

        var folder = new SequenceFolder(request.Folder);
        var povRay = await PovRay.FindAsync(cancellation);
        using var work = new WorkFolder(request.Folder);
        var truth = work.Create();
        var copy = await SceneCopy.CaptureAsync(setup.Scene, setup.Camera, povRay, Path.Combine(truth, SceneCopy.FolderName), work, cancellation);
        var stage = new SceneStage(copy, setup.Camera, povRay, work.Create(), StagePurpose.Images);
        var tracer = new RayTracer(copy, setup.Camera, povRay, work.Create());

        // The name decides no pixel, so it stays out of the fingerprint.
        (setup with { Scene = copy.Scene, Name = "unnamed" }).Save(truth);
        var id = ContentHash.OfFolder(truth);
        (setup with { Scene = copy.Scene }).Save(truth);
        if (folder.Adopt(truth, id, povRay) is > 0 and var stale)
        {
            request.Notice($"the setup, the scene or POV-Ray has changed, so the {stale} frames rendered before are replaced");
        }

        var missing = new Queue<int>(Enumerable.Range(first, end - first).Where(index => !folder.HasFrame(index)));
        var rendered = missing.Count;
        if (rendered > 0)
        {
            folder.Withdraw();
            var drafts = work.Create();
            void Store(int index, FrameImage image) => AtomicFile.Write(folder.ImagePath(index), stream => PngWriter.Write(stream, image), drafts);
            await Task.WhenAll(RenderFramesAsync(setup, stage, missing, request, Store, cancellation), WarnIfUntraceableAsync(tracer, request, cancellation));
        }

        // Earlier renders of neighbouring frames join this one.
        while (first > 0 && folder.HasFrame(first - 1))
        {
            first--;
        }

        while (end < setup.FrameCount && folder.HasFrame(end))
        {
            end++;
        }

        var rows = Enumerable.Range(first, end - first).Select(index => new FrameRow(index, setup.FrameTime(index), Sequence.ImageName(index)));
        var sequence = new Sequence(request.Folder, setup.Name, id, setup.Camera, [.. rows]);
        sequence.Save();
        return new(sequence, rendered, sequence.Frames.Count - rendered);
    }

    private static async Task WarnIfUntraceableAsync(RayTracer tracer, RenderRequest request, CancellationToken cancellation)
    {
        try
        {
            await tracer.TraceAsync([new(Vector3d.Zero, Vector3d.UnitY)], cancellation);
        }
        catch (InputException e)
        {
            request.Notice($"evaluation will have no truth for features. {e.Message}");
        }
    }

    private static async Task RenderFramesAsync(
        Setup setup, SceneStage stage, Queue<int> missing, RenderRequest request, Action<int, FrameImage> store, CancellationToken cancellation)
    {
        var viewsPerFrame = Exposure.Samples(setup) * setup.Camera.Eyes;
        var jobs = Math.Min(request.Jobs ?? JobsThatFit(setup.Camera), missing.Count);
        var threads = request.Jobs is null ? (Environment.ProcessorCount + jobs - 1) / jobs : 1;
        long total = (long)missing.Count * viewsPerFrame, done = 0;
        request.Progress(0, total);

        // Batches shrink towards the end, so that the workers finish together.
        int[] NextBatch()
        {
            lock (missing)
            {
                var size = Math.Clamp((missing.Count + jobs) / (jobs + 1), 1, Math.Max(1, MaxViewsPerBatch / viewsPerFrame));
                return [.. Enumerable.Range(0, Math.Min(size, missing.Count)).Select(_ => missing.Dequeue())];
            }
        }

        var parallel = new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = cancellation };
        await Parallel.ForAsync(0, jobs, parallel, async (_, token) =>
        {
            var worker = new FrameWorker(setup, stage, threads, () => request.Progress(Interlocked.Increment(ref done), total), store);
            while (NextBatch() is { Length: > 0 } batch)
            {
                await worker.RenderAsync(batch, token);
            }
        });
    }

    // The parse that checked the scene has shown what a process needs; the image buffers of both sides come on top.
    private static int JobsThatFit(Camera camera)
    {
        var perJob = 1.5 * ChildProcess.PeakMemory + 80.0 * camera.Width * camera.Height;
        var budget = 0.6 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return (int)Math.Clamp(budget / perJob, 1, JobsPerCore * Environment.ProcessorCount);
    }
}
