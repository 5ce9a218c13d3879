namespace VslamEval.Tests.Core;

public sealed class WorkFolderTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Workers_that_come_and_go_keep_their_scratch_and_the_last_leaves_nothing()
    {
        void ComeAndGo(int seed)
        {
            var random = new Random(seed);
            for (var visit = 0; visit < 40; visit++)
            {
                Thread.SpinWait(random.Next(20_000));
                using var work = new WorkFolder(_box.Root, shared: true);
                var file = Path.Combine(work.Create(), "mine");
                File.WriteAllText(file, $"{seed}");
                Assert.Throws<InputException>(() => new WorkFolder(_box.Root).Dispose());
                Assert.Equal($"{seed}", File.ReadAllText(file));
            }
        }

        await Task.WhenAll(
            Enumerable
                .Range(0, 3)
                .Select(seed =>
                    Task.Factory.StartNew(
                        () => ComeAndGo(seed),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
        );
        Assert.Empty(Directory.GetFileSystemEntries(_box.Root));
    }

    public void Dispose() => _box.Dispose();
}
