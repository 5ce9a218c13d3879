using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <summary>Shares frames out among as many POV-Ray processes as keep the cores busy.</summary>
/// <param name="Renderer">Makes the views.</param>
/// <param name="Jobs">Processes of one thread each, if the user says.</param>
/// <param name="Progress">Gets the views done and the views to do, from any thread.</param>
internal sealed record FramePool(ViewRenderer Renderer, int? Jobs, Action<long, long> Progress)
{
    // POV-Ray sleeps for about as long between images as a plain one takes, so a core needs several processes.
    private const int JobsPerCore = 4;

    /// <summary>For a scene whose pixels depend on the order in which threads reach them.</summary>
    public bool OneThreadEach { get; init; }

    /// <summary>Renders each frame's colour image.</summary>
    public Task RenderAsync(
        Setup setup,
        IReadOnlyList<int> frames,
        Func<int, int> samplesOf,
        bool isLinear,
        Action<int, FrameImage> store,
        CancellationToken cancellation
    ) =>
        RunAsync(
            frames,
            frame => samplesOf(frame) * setup.Camera.Eyes,
            frame => View.Of(setup.Camera, setup.FrameTime(frame), samplesOf(frame)),
            () =>
            {
                var exposure = new Exposure(setup.Camera, isLinear);
                return (frame, view) =>
                {
                    if (exposure.Add(view.Samples, samplesOf(frame)))
                    {
                        store(frame, exposure.Image);
                    }
                };
            },
            cancellation
        );

    /// <summary>Each worker makes a taker of its own, which gets a frame's views in order.</summary>
    public async Task RunAsync(
        IReadOnlyList<int> frames,
        Func<int, int> countOf,
        Func<int, IEnumerable<View>> viewsOf,
        Func<Action<int, PpmReader>> newTaker,
        CancellationToken cancellation
    )
    {
        var (missing, total) = (new Queue<int>(frames), frames.Sum(frame => (long)countOf(frame)));
        var (left, done) = (total, 0.0);

        // Of two that share parses, one renders while the other parses.
        var jobs = (int)
            Math.Min(
                Math.Min(Jobs ?? JobsThatFit(), frames.Count),
                Renderer.SharesParse
                    ? Math.Min(Jobs ?? 2, Math.Ceiling((double)total / Renderer.MaxViews))
                    : int.MaxValue
            );
        if (jobs == 0)
        {
            return;
        }

        var threads =
            OneThreadEach ? 1
            : Renderer.SharesParse ? (Jobs ?? jobs * Environment.ProcessorCount) / jobs
            : Jobs is null ? (Environment.ProcessorCount + jobs - 1) / jobs
            : 1;
        Progress(0, total);

        // Batches shrink towards the end, so that the workers finish together, unless each costs a long parse.
        List<int> NextBatch()
        {
            lock (missing)
            {
                var (batch, room) = (
                    new List<int>(),
                    Renderer.SharesParse ? Renderer.MaxViews : Math.Min(Renderer.MaxViews, (left + jobs) / (jobs + 1))
                );
                while (missing.TryPeek(out var frame) && ((room -= countOf(frame)) >= 0 || batch.Count == 0))
                {
                    batch.Add(missing.Dequeue());
                    left -= countOf(frame);
                }

                return batch;
            }
        }

        void Report(double views)
        {
            lock (missing)
            {
                Progress((long)((done += views) + 1e-6), total);
            }
        }

        await Parallel.ForAsync(
            0,
            jobs,
            new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = cancellation },
            async (_, token) =>
            {
                var (reader, take) = (Renderer.NewReader(), newTaker());
                while (NextBatch() is { Count: > 0 } batch)
                {
                    var owners = new Queue<int>(batch.SelectMany(frame => Enumerable.Repeat(frame, countOf(frame))));
                    await Renderer.RenderAsync(
                        batch.SelectMany(viewsOf),
                        reader,
                        threads,
                        () => take(owners.Dequeue(), reader),
                        Report,
                        token
                    );
                }
            }
        );
    }

    // The parse that checked the scene has shown what a process needs; the image buffers of both sides come on top.
    private int JobsThatFit()
    {
        var perJob =
            1.5 * ChildProcess.PeakMemory
            + Renderer.ImageBytes
            + 60.0 * Renderer.Camera.Camera.Width * Renderer.Camera.Camera.Height;
        return (int)
            Math.Clamp(
                0.6 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / perJob,
                1,
                JobsPerCore * Environment.ProcessorCount
            );
    }
}
