using CliWrap;
using VslamEval.Files;

namespace VslamEval.Tests.Processes;

/// <summary>Runs workers that neither take nor see any file lock, as on a network file system without them.</summary>
public sealed class NoFileLockTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Shards_complete_all_frames_and_keep_the_scratch_of_another_worker()
    {
        TinySetup.WriteTo(_box);
        string[] render = ["render", TinySetup.File, "--out", "s"];

        await BesideAnotherWorkerAsync("s", render);

        Assert.Equal(TinySetup.FrameCount, Directory.GetFiles(_box["s/images"]).Length);
        Assert.True(File.Exists(_box["s/sequence.xml"]));
    }

    [Fact]
    public async Task Shards_of_a_batch_make_all_runs_and_keep_the_scratch_of_another_worker()
    {
        MadeSequence.Still(_box["s"], 2);
        _box.Write(
            "batch.xml",
            """
            <batch>
              <sequence source="s"/>
              <vary name="seed" values="1 2"/>
              <system label="idle"><command program="true"/></system>
            </batch>
            """
        );

        await BesideAnotherWorkerAsync("b", ["batch", "batch.xml", "--out", "b"]);

        var preview = await _box.JsonAsync("batch", "batch.xml", "--out", "b", "--dry-run");
        Assert.Equal([true, true], preview["runs"]!.AsArray().Select(run => (bool)run!["done"]!));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Runs two shards at once, and the whole command, which must be kept out.</summary>
    private async Task BesideAnotherWorkerAsync(string folder, string[] command)
    {
        using (var other = new WorkFolder(_box[folder], shared: true))
        {
            var scratchFolder = other.CreateScratchFolder();

            var refused = await WithoutLocks(command).EndsWithAsync(exitCode: 2);
            await Task.WhenAll(
                WithoutLocks([.. command, "--shard", "0/2"]).OutputAsync(),
                WithoutLocks([.. command, "--shard", "1/2"]).OutputAsync()
            );

            Assert.Contains("another vslameval is writing here", refused.StandardError);
            Assert.True(Directory.Exists(scratchFolder));
        }

        Assert.False(Directory.Exists(_box[$"{folder}/.vslameval-work"]));
    }

    private Command WithoutLocks(string[] arguments) =>
        _box.Tool(arguments)
            .WithEnvironmentVariables(variables => variables.Set("DOTNET_SYSTEM_IO_DISABLEFILELOCKING", "1"));
}
