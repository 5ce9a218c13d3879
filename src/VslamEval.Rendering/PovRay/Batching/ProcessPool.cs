using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Images;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.PovRay.Batching;

/// <summary>Shares frames out among as many POV-Ray processes as keep the cores busy and fit in memory.</summary>
/// <param name="renderer">Runs each process.</param>
/// <param name="jobs">How many threads may render at once, if the user has said.</param>
/// <param name="progress">Gets the views done and the views to do, from any thread.</param>
internal sealed class ProcessPool(BatchRenderer renderer, int? jobs, Action<long, long> progress)
{
    /// <summary>POV-Ray sleeps about as long between images as a plain one takes, so a core needs several.</summary>
    private const int WorkersPerCore = 4;

    /// <summary>Of two workers that share parses, one renders while the other parses.</summary>
    private const int WorkersThatShareParses = 2;

    // The estimate of a worker's memory: a factor on what the survey's parse has needed, and our own image buffers.
    private const double ParseMemoryFactor = 1.5;
    private const double OwnBytesPerPixel = 60;

    /// <summary>All workers together may take this share of the machine's memory.</summary>
    private const double MaxShareOfMemory = 0.6;

    /// <summary>Set this for a scene whose pixels depend on the order in which threads reach them.</summary>
    public bool NeedsOneThreadEach { get; init; }

    public async Task RunAsync(IReadOnlyList<FramePlan> frames, IRenderPass pass, CancellationToken cancellation)
    {
        var queue = new FrameQueue(frames, pass, progress);
        var workers = WorkerCount(frames.Count, queue.TotalViews);
        if (workers == 0)
        {
            return;
        }

        progress(0, queue.TotalViews);
        var allAtOnce = new ParallelOptions { MaxDegreeOfParallelism = workers, CancellationToken = cancellation };
        await Parallel.ForAsync(0, workers, allAtOnce, (_, token) => WorkAsync(queue, pass, workers, token));
    }

    /// <summary>Renders batch after batch, until the queue is empty.</summary>
    private async ValueTask WorkAsync(FrameQueue queue, IRenderPass pass, int workers, CancellationToken cancellation)
    {
        var threads = ThreadsPerWorker(workers);
        var reader = renderer.NewReader();
        var receive = pass.NewReceiver();
        while (true)
        {
            var batch = queue.TakeBatch(untakenViews => BatchLimit(untakenViews, workers));
            if (batch.Count == 0)
            {
                return;
            }

            // Views come back in the order in which they were asked for.
            var framesByView = batch.SelectMany(frame => Enumerable.Repeat(frame, pass.ViewCountOf(frame)));
            var awaited = new Queue<FramePlan>(framesByView);
            var sink = new ViewSink(reader, () => receive(awaited.Dequeue(), reader.Samples), queue.AddProgress);
            await renderer.RenderAsync(batch.SelectMany(pass.ViewsOf), threads, sink, cancellation);
        }
    }

    /// <summary>
    /// Batches shrink towards the end, so that the workers finish together, unless each batch costs a long parse.
    /// </summary>
    private long BatchLimit(long untakenViews, int workers)
    {
        if (renderer.SharesParse)
        {
            return renderer.MaxViews;
        }

        var shareOfRest = (untakenViews + workers) / (workers + 1);
        return Math.Min(renderer.MaxViews, shareOfRest);
    }

    private int WorkerCount(int frameCount, long viewCount)
    {
        var workers = Math.Min(jobs ?? WorkersThatFit(), frameCount);
        if (!renderer.SharesParse)
        {
            return workers;
        }

        // A worker beyond the number of full batches would only add a long parse.
        var batches = Math.Ceiling((double)viewCount / renderer.MaxViews);
        return (int)Math.Min(workers, Math.Min(jobs ?? WorkersThatShareParses, batches));
    }

    private int ThreadsPerWorker(int workers)
    {
        if (NeedsOneThreadEach)
        {
            return 1;
        }

        // Workers that share parses take turns at rendering, so each may use all cores.
        var cores = Environment.ProcessorCount;
        if (renderer.SharesParse)
        {
            return jobs is { } allowedThreads ? allowedThreads / workers : cores;
        }

        return jobs is null ? (cores + workers - 1) / workers : 1;
    }

    /// <summary>The survey's parse has shown what a process needs. Both sides' images come on top.</summary>
    private int WorkersThatFit()
    {
        var camera = renderer.Camera.Camera;
        var parseBytes = ParseMemoryFactor * ChildProcess.PeakMemory;
        var ownBytes = OwnBytesPerPixel * camera.Width * camera.Height;
        var bytesPerWorker = parseBytes + renderer.ImageBytes + ownBytes;

        var availableBytes = MaxShareOfMemory * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return (int)Math.Clamp(availableBytes / bytesPerWorker, 1, WorkersPerCore * Environment.ProcessorCount);
    }
}
