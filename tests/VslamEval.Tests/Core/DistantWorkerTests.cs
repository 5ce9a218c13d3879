using VslamEval.Files;
using VslamEval.Files.Sharing;

namespace VslamEval.Tests.Core;

/// <summary>
/// Meets workers whose file locks cannot be seen. The files that such a worker would put into the folder stand in for
/// it, with the time of its last heartbeat.
/// </summary>
public sealed class DistantWorkerTests : IDisposable
{
    private static readonly ProcessIdentity OnAnotherMachine = new(Machine: "elsewhere", Id: 77, StartTime: 1);

    private readonly Sandbox _box = new();

    private string ScratchSpace => _box[".vslameval-work"];

    [Theory]
    [InlineData(0, true)]
    [InlineData(10, true)]
    [InlineData(120, false)]
    public void A_shard_keeps_the_scratch_of_a_distant_worker_until_that_has_long_been_silent(int minutes, bool isKept)
    {
        var worker = Plant(OnAnotherMachine, silence: TimeSpan.FromMinutes(minutes));

        new WorkFolder(_box.Root, shared: true).Dispose();

        Assert.Equal(isKept, File.Exists(worker.ScratchFile));
        Assert.Equal(isKept, Directory.Exists(ScratchSpace));
    }

    [Fact]
    public async Task A_distant_worker_whose_heart_beats_keeps_out_a_sole_owner_and_another_setup()
    {
        var worker = Plant(OnAnotherMachine, silence: TimeSpan.Zero);
        var arrivals = Task.Run(() =>
        {
            var refusal = Assert.Throws<InputException>(() => new WorkFolder(_box.Root).Dispose());
            Assert.Contains("another vslameval is writing here (process 77 of another machine", refusal.Message);

            using var shard = new WorkFolder(_box.Root, shared: true);
            Assert.False(shard.TryClaim("another setup"));
            Assert.True(shard.TryClaim("its setup"));
        });

        await Waiting.UntilAsync(() =>
        {
            File.SetLastWriteTimeUtc(worker.PresenceFile, DateTime.UtcNow);
            return arrivals.IsCompleted;
        });

        await arrivals;
        Assert.True(File.Exists(worker.ScratchFile));
    }

    [Fact]
    public void A_distant_worker_whose_lock_is_seen_lives_however_long_it_is_suspended()
    {
        var worker = Plant(OnAnotherMachine, silence: TimeSpan.FromDays(1));
        using var itsLock = File.Open(worker.PresenceFile, FileMode.Open, FileAccess.ReadWrite, FileShare.None);

        Assert.Throws<InputException>(() => new WorkFolder(_box.Root).Dispose());
        new WorkFolder(_box.Root, shared: true).Dispose();

        Assert.True(File.Exists(worker.ScratchFile));
    }

    [Fact]
    public void A_distant_worker_that_died_inside_the_gate_blocks_nobody_once_its_heartbeat_is_overdue()
    {
        var worker = Plant(OnAnotherMachine, silence: Roster.MaxSilence - TimeSpan.FromSeconds(0.5));
        _box.Write($".vslameval-work/gates/{worker.Name}.1.gate", "");

        using (var shard = new WorkFolder(_box.Root, shared: true))
        {
            using var gate = shard.EnterGate(CancellationToken.None);
            Assert.True(shard.TryClaim("another setup"));
        }

        new WorkFolder(_box.Root).Dispose();
        Assert.Empty(Directory.GetFileSystemEntries(_box.Root));
    }

    [Fact]
    public void A_worker_of_this_machine_is_known_to_have_ended_although_its_process_id_is_in_use_again()
    {
        Plant(ProcessIdentity.Own with { StartTime = 1 }, silence: TimeSpan.Zero);

        new WorkFolder(_box.Root, shared: true).Dispose();

        Assert.Empty(Directory.GetFileSystemEntries(_box.Root));
    }

    [Fact]
    public void Scratch_that_is_named_after_no_worker_is_cleared()
    {
        _box.Write(".vslameval-work/lock", "");
        _box.Write(".vslameval-work/1/draft.png", "");

        new WorkFolder(_box.Root).Dispose();

        Assert.Empty(Directory.GetFileSystemEntries(_box.Root));
    }

    [Fact]
    public async Task A_worker_shows_a_heartbeat()
    {
        using var work = new WorkFolder(_box.Root);
        var presenceFile = Assert.Single(Directory.GetFiles(ScratchSpace));
        var arrival = File.GetLastWriteTimeUtc(presenceFile);

        await Waiting.UntilAsync(() => File.GetLastWriteTimeUtc(presenceFile) > arrival);
    }

    [Fact]
    public void No_two_workers_are_ever_inside_a_gate_together()
    {
        const int WorkerCount = 4;
        const int TurnsPerWorker = 25;
        var counter = _box.Write("counter", "0");

        // An increment would be lost if another came between its reading and its writing.
        Parallel.For(0, WorkerCount, _ =>
        {
            using var work = new WorkFolder(_box.Root, shared: true);
            for (var turn = 0; turn < TurnsPerWorker; turn++)
            {
                using var gate = work.EnterGate(CancellationToken.None);
                var count = Convert.ToInt32(File.ReadAllText(counter), provider: null);
                Thread.Sleep(1);
                File.WriteAllText(counter, $"{count + 1}");
            }
        });

        Assert.Equal($"{WorkerCount * TurnsPerWorker}", _box.Read("counter"));
    }

    public void Dispose() => _box.Dispose();

    private PlantedWorker Plant(ProcessIdentity process, TimeSpan silence)
    {
        var name = new WorkerName(IsSole: false, process, Visit: 1);
        var scratchFile = _box.Write($".vslameval-work/{name}/1/draft.png", "");
        _box.Write($".vslameval-work/{name}/claim", "its setup");

        var presenceFile = _box.Write(Presence.PathOf(ScratchSpace, name), "");
        File.SetLastWriteTimeUtc(presenceFile, DateTime.UtcNow - silence);
        return new PlantedWorker(name, presenceFile, scratchFile);
    }

    private sealed record PlantedWorker(WorkerName Name, string PresenceFile, string ScratchFile);
}
