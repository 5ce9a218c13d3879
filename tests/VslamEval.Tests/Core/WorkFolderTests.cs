using VslamEval.Files;

namespace VslamEval.Tests.Core;

/// <summary>Provokes races between workers that share a folder. Threads stand in for their processes.</summary>
public sealed class WorkFolderTests : IDisposable
{
    private const int WorkerCount = 3;
    private const int VisitsPerWorker = 40;
    private const int MaxSpinsBetweenVisits = 20_000;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Workers_that_come_and_go_keep_their_scratch_and_the_last_leaves_nothing()
    {
        var workers = new List<Task>();
        for (var seed = 0; seed < WorkerCount; seed++)
        {
            workers.Add(StartWorker(seed));
        }

        await Task.WhenAll(workers);

        Assert.Empty(Directory.GetFileSystemEntries(_box.Root));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Each worker gets a thread of its own, so that they overlap however busy the thread pool is.</summary>
    private Task StartWorker(int seed) =>
        Task.Factory.StartNew(
            () => ComeAndGo(seed),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private void ComeAndGo(int seed)
    {
        var random = new Random(seed);
        for (var visit = 0; visit < VisitsPerWorker; visit++)
        {
            Thread.SpinWait(random.Next(MaxSpinsBetweenVisits));
            Visit(signature: $"{seed}");
        }
    }

    /// <summary>
    /// While a worker is in the folder, nobody can have it alone, and nobody clears its scratch file.
    /// </summary>
    private void Visit(string signature)
    {
        using var work = new WorkFolder(_box.Root, shared: true);
        var scratchFile = Path.Combine(work.CreateScratchFolder(), "mine");
        File.WriteAllText(scratchFile, signature);

        Assert.Throws<InputException>(() => new WorkFolder(_box.Root, shared: false).Dispose());
        Assert.Equal(signature, File.ReadAllText(scratchFile));
    }
}
