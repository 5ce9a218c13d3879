using System.Diagnostics;
using CliWrap;
using CliWrap.Buffered;
using VslamEval.Processes;

namespace VslamEval.Tests.Rendering;

/// <summary>A real Slurm of one node, and the frames of a local render to compare with.</summary>
public sealed class TestCluster : IAsyncLifetime
{
    private readonly string _folder = Directory.CreateTempSubdirectory("vslameval-").FullName;
    private Process? _daemons;

    public Sandbox Box { get; } = new();

    public Command With(Command command) =>
        command.WithEnvironmentVariables(variables =>
            variables.Set("PATH", $"{_folder}/bin:{Environment.GetEnvironmentVariable("PATH")}")
        );

    public Task<string> SlurmAsync(string program, params string[] arguments) =>
        Box.Command($"{_folder}/bin/{program}", arguments).OutputAsync();

    public async Task InitializeAsync()
    {
        _daemons = Process.Start(
            new ProcessStartInfo(Path.Combine(Sandbox.Checkout, "tests/slurm/cluster"), [_folder])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        Box.Write(
            "setup.xml",
            """
            <setup name="s"><scene source="cube"/><camera source="bumblebee" width="64" height="48" frameRate="11.5"/><trajectory source="sideways-pass"/><options antialiasing="off"/></setup>
            """
        );
        await Box.Tool("render", "setup.xml", "--out", "local").OutputAsync();
        if (await _daemons.StandardOutput.ReadLineAsync() != "ready")
        {
            Assert.Fail(await _daemons.StandardError.ReadToEndAsync());
        }
    }

    public async Task DisposeAsync()
    {
        _daemons!.StandardInput.Close();
        await _daemons.WaitForExitAsync();
        _daemons.Dispose();
        Directory.Delete(_folder, recursive: true);
        Box.Dispose();
    }
}

public class ClusterTests(TestCluster cluster) : IClassFixture<TestCluster>
{
    private Sandbox Box => cluster.Box;

    [Fact]
    public async Task Slurm_gives_the_same_bytes_and_gets_again_only_the_task_that_was_killed_halfway()
    {
        var render = cluster
            .With(
                Box.Tool(
                    "render",
                    "setup.xml",
                    "--out",
                    "100% slurm",
                    "--executor",
                    "slurm",
                    "--tasks",
                    "3",
                    "--jobs",
                    "1",
                    "--sbatch=--job-name=it's $mine"
                )
            )
            .ExecuteBufferedAsync();
        await Waiting.UntilAsync(() => File.Exists(Box["100% slurm/images/000004.png"]) || render.Task.IsCompleted);
        var job = (await cluster.SlurmAsync("squeue", "--noheader", "--format=%F", "--name=it's $mine")).Split('\n')[0];
        await cluster.SlurmAsync("scancel", "--full", "--signal=KILL", $"{job}_1");
        var result = await render;
        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Matches(
            "submitted job \\d+ with 3 of 3 tasks(.|\n)*resubmitted job \\d+ with 1 of 3 tasks",
            result.StandardError
        );
        Assert.Equal(ContentHash.OfFolder(Box["local"]), ContentHash.OfFolder(Box["100% slurm"]));
    }

    [Fact]
    public async Task Ctrl_C_cancels_the_job_and_a_wrong_option_is_explained()
    {
        string[] arguments = ["render", "setup.xml", "--out", "stopped", "--executor", "slurm"];
        var render = cluster.With(Box.Tool([.. arguments, "--sbatch=--begin=now+1hour"])).ExecuteBufferedAsync();
        await Waiting.UntilAsync(() =>
            cluster.SlurmAsync("squeue", "--noheader").Result.Length > 0 || render.Task.IsCompleted
        );
        await Box.Command("/bin/sh", "-c", $"kill -INT {render.ProcessId}").OutputAsync();
        Assert.Equal((130, ""), ((await render).ExitCode, await cluster.SlurmAsync("squeue", "--noheader")));
        Assert.Contains(
            "invalid partition",
            (await cluster.With(Box.Tool([.. arguments, "--sbatch=--partition=none"])).EndsWithAsync(1)).StandardError
        );
    }

    [Fact]
    public async Task A_batch_makes_its_runs_on_Slurm_and_keeps_them()
    {
        Box.Write(
            "b.xml",
            """<batch noise="2"><sequence source="local"/><vary name="seed" values="1 2"/><system name="stereo-ekf"/><system name="keyframe-ba" features="stereo-ekf"/></batch>"""
        );
        var said = (
            await cluster.With(Box.Tool("batch", "b.xml", "--executor", "slurm")).EndsWithAsync(0)
        ).StandardError;
        Assert.Contains("with 2 of 2 tasks", said);
        Assert.Contains("4 runs made", said);
        Assert.Contains("0 runs made, 4 kept", (await Box.Tool("batch", "b.xml").EndsWithAsync(0)).StandardError);
    }

    [Fact]
    public async Task A_batch_is_sharded_in_three_stages()
    {
        Box.Write(
            "staged.xml",
            """
            <batch name="staged"><setup><scene source="cube"/><camera source="bumblebee" width="64" height="48"/><trajectory source="sideways-pass" to="0.1"/></setup>
            <vary name="seed" values="1 2"/><system name="keyframe-ba"/></batch>
            """
        );
        Assert.Contains(
            "--render-only",
            (await Box.Tool("batch", "staged.xml", "--shard", "1/2").EndsWithAsync(2)).StandardError
        );
        Assert.False(
            (bool)(await Box.JsonAsync("batch", "staged.xml", "--render-only", "--shard", "1/2"))["complete"]!
        );
        Assert.True((bool)(await Box.JsonAsync("batch", "staged.xml", "--render-only", "--shard", "2/2"))["complete"]!);
        Assert.Equal(1, (await Box.JsonAsync("batch", "staged.xml", "--shard", "1/2")).Number("made"));
        Assert.Contains("1 runs made, 1 kept", (await Box.Tool("batch", "staged.xml").EndsWithAsync(0)).StandardError);
    }

    [Fact]
    public async Task Shards_share_a_folder_also_when_two_do_the_same_work_and_another_setup_is_kept_out()
    {
        Command Shard(string share, string setup = "setup.xml") =>
            Box.Tool("render", setup, "--out", "shards", "--shard", share, "--jobs", "1", "--json");
        Assert.Contains("\"complete\": false", await Shard("1/4").OutputAsync());
        Assert.False(File.Exists(Box["shards/sequence.xml"]));

        using (var rival = new WorkFolder(Box["shards"], shared: true))
        {
            Assert.True(rival.TryClaim("another setup"));
            Assert.Contains(
                "other workers are rendering another setup",
                (await Shard("2/4").EndsWithAsync(2)).StandardError
            );
            Assert.Contains(
                "another vslameval is writing here",
                (await Box.Tool("render", "setup.xml", "--out", "shards").EndsWithAsync(2)).StandardError
            );
        }

        await Task.WhenAll(((string[])["2/4", "3/4", "4/4", "0/4"]).Select(share => Shard(share).OutputAsync()));
        Assert.Equal(ContentHash.OfFolder(Box["local"]), ContentHash.OfFolder(Box["shards"]));
    }

    [Fact]
    public async Task A_full_disk_is_named_and_the_render_resumes()
    {
        const string Script = """
            mkdir disk && mount -t tmpfs -o size=260k none disk || exit 9
            "$@"
            echo "first $?"
            mount -o remount,size=9m disk && "$@" && cp -r disk/s resumed
            """;
        var result = await Box.Command(
                "unshare",
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                Script,
                "sh",
                "dotnet",
                Path.Combine(AppContext.BaseDirectory, "vslameval.dll"),
                "render",
                "setup.xml",
                "--out",
                "disk/s"
            )
            .EndsWithAsync(0);
        Assert.Contains("error: the disk is full", result.StandardError);
        Assert.Matches("first 1\n.* rendered and \\d+ kept", result.StandardOutput);
        Assert.Equal(ContentHash.OfFolder(Box["local"]), ContentHash.OfFolder(Box["resumed"]));
    }
}
