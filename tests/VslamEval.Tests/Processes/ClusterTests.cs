using CliWrap;
using CliWrap.Buffered;
using VslamEval.Files;

namespace VslamEval.Tests.Processes;

/// <summary>
/// Runs renders and batches in shards, by hand and on a real Slurm. However the work is split or interrupted, the
/// frames must equal those of a plain local render to the byte.
/// </summary>
[Trait("Category", Peers.Category)]
public class ClusterTests(TestCluster cluster) : IClassFixture<TestCluster>
{
    private const int Done = 0;
    private const int Failed = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    private Sandbox Box => cluster.Box;

    [Fact]
    public async Task Slurm_gives_the_same_bytes_and_gets_again_only_the_task_that_was_killed_halfway()
    {
        // These names have characters that Slurm's file patterns or a shell would interpret.
        const string Folder = "100% slurm";
        const string JobName = "it's $mine";
        var render = RenderOnSlurm(Folder, "--tasks", "3", "--jobs", "1", $"--sbatch=--job-name={JobName}")
            .ExecuteBufferedAsync();

        // Frame 4 is the second one of task 1.
        await Waiting.UntilAsync(() => File.Exists(Box[$"{Folder}/images/000004.png"]) || render.Task.IsCompleted);
        var queue = await cluster.SlurmAsync("squeue", "--noheader", "--format=%F", $"--name={JobName}");
        var jobId = queue.Split('\n')[0];
        await cluster.SlurmAsync("scancel", "--full", "--signal=KILL", $"{jobId}_1");
        var result = await render;

        Assert.True(result.IsSuccess, result.StandardError);
        Assert.Matches(
            "submitted job \\d+ with 3 of 3 tasks(.|\n)*resubmitted job \\d+ with 1 of 3 tasks",
            result.StandardError
        );
        AssertEqualsLocalRender(Folder);
    }

    [Fact]
    public async Task Ctrl_C_cancels_the_job_and_a_wrong_option_is_explained()
    {
        // This job would wait in the queue for an hour.
        var render = RenderOnSlurm("stopped", "--sbatch=--begin=now+1hour").ExecuteBufferedAsync();
        await Waiting.UntilAsync(() => QueueAsync().Result.Length > 0 || render.Task.IsCompleted);

        await Box.Command("/bin/sh", "-c", $"kill -INT {render.ProcessId}").OutputAsync();
        var interrupted = await render;

        Assert.Equal(Interrupted, interrupted.ExitCode);
        Assert.Equal("", await QueueAsync());

        var refused = await RenderOnSlurm("stopped", "--sbatch=--partition=none").EndsWithAsync(Failed);

        Assert.Contains("invalid partition", refused.StandardError);
    }

    [Fact]
    public async Task A_batch_makes_its_runs_on_Slurm_and_keeps_them()
    {
        // Each seed is one task, since the second system takes its features from the first.
        const string Batch = """
            <batch noise="2">
              <sequence source="local"/>
              <vary name="seed" values="1 2"/>
              <system name="stereo-ekf"/>
              <system name="keyframe-ba" features="stereo-ekf"/>
            </batch>
            """;
        Box.Write("b.xml", Batch);

        var onSlurm = await cluster
            .Tool("batch", "b.xml", "--executor", "slurm", "--rpe", "2", "--keep-start")
            .EndsWithAsync(Done);

        // The tasks have evaluated the runs under that protocol, so the comparison had none to evaluate again.
        Assert.False(Directory.Exists(Box["batches/b/comparison/evaluations"]));
        var repeatedLocally = await Box.Tool("batch", "b.xml").EndsWithAsync(Done);

        Assert.Contains("with 2 of 2 tasks", onSlurm.StandardError);
        Assert.Contains("4 runs made", onSlurm.StandardError);
        Assert.Contains("0 runs made, 4 kept", repeatedLocally.StandardError);
    }

    [Fact]
    public async Task A_batch_is_sharded_in_three_stages()
    {
        const string Batch = """
            <batch name="staged">
              <setup>
                <scene source="cube"/>
                <camera source="bumblebee" width="64" height="48"/>
                <trajectory source="sideways-pass" to="0.1"/>
              </setup>
              <vary name="seed" values="1 2"/>
              <system name="keyframe-ba"/>
            </batch>
            """;
        Box.Write("staged.xml", Batch);

        // A shard of the runs is refused until the sequence has been rendered.
        var tooEarly = await Box.Tool("batch", "staged.xml", "--shard", "1/2").EndsWithAsync(BadInput);
        Assert.Contains("--render-only", tooEarly.StandardError);

        // The first stage renders the sequence, which the last shard completes.
        var firstHalf = await Box.JsonAsync("batch", "staged.xml", "--render-only", "--shard", "1/2");
        var secondHalf = await Box.JsonAsync("batch", "staged.xml", "--render-only", "--shard", "2/2");
        Assert.False((bool)firstHalf["complete"]!);
        Assert.True((bool)secondHalf["complete"]!);

        // The second stage makes the runs, here only one of the two.
        var oneShardOfRuns = await Box.JsonAsync("batch", "staged.xml", "--shard", "1/2");
        Assert.Equal(1, oneShardOfRuns.Number("made"));

        // The third stage makes what is still missing, and compares the runs.
        var wholeBatch = await Box.Tool("batch", "staged.xml").EndsWithAsync(Done);
        Assert.Contains("1 runs made, 1 kept", wholeBatch.StandardError);
    }

    [Fact]
    public async Task Shards_share_a_folder_also_when_two_do_the_same_work_and_another_setup_is_kept_out()
    {
        const string Folder = "shards";

        var firstResult = await RenderShard(Folder, "1/4").OutputAsync();

        Assert.Contains("\"complete\": false", firstResult);
        Assert.False(File.Exists(Box[$"{Folder}/sequence.xml"]));

        // While a worker with another setup is in the folder, neither a shard nor a whole render may enter.
        using (var rival = new WorkFolder(Box[Folder], shared: true))
        {
            Assert.True(rival.TryClaim("another setup"));

            var shard = await RenderShard(Folder, "2/4").EndsWithAsync(BadInput);
            var whole = await Box.Tool("render", TestCluster.SetupFile, "--out", Folder).EndsWithAsync(BadInput);

            Assert.Contains("other workers are rendering another setup", shard.StandardError);
            Assert.Contains("another vslameval is writing here", whole.StandardError);
        }

        // The shards 4/4 and 0/4 are the same frames.
        await Task.WhenAll(
            RenderShard(Folder, "2/4").OutputAsync(),
            RenderShard(Folder, "3/4").OutputAsync(),
            RenderShard(Folder, "4/4").OutputAsync(),
            RenderShard(Folder, "0/4").OutputAsync()
        );

        AssertEqualsLocalRender(Folder);
    }

    [Fact]
    public async Task A_full_disk_is_named_and_the_render_resumes()
    {
        // The script runs its arguments on a tiny disk, enlarges the disk, and runs them again. The disk exists only in
        // the script's own mount namespace, so the result is copied out.
        const string Script = """
            mkdir disk && mount -t tmpfs -o size=260k none disk || exit 9
            "$@"
            echo "first $?"
            mount -o remount,size=9m disk && "$@" && cp -r disk/s resumed
            """;
        var tool = Path.Combine(AppContext.BaseDirectory, "vslameval.dll");
        string[] render = ["dotnet", tool, "render", TestCluster.SetupFile, "--out", "disk/s"];
        string[] shell = ["sh", "-c", Script, "sh", .. render];

        var result = await Box.Command("unshare", ["--map-root-user", "--mount", .. shell]).EndsWithAsync(Done);

        Assert.Contains("error: the disk is full", result.StandardError);
        Assert.Matches("first 1\n.* rendered and \\d+ kept", result.StandardOutput);
        AssertEqualsLocalRender("resumed");
    }

    private Command RenderOnSlurm(string folder, params string[] options) =>
        cluster.Tool(["render", TestCluster.SetupFile, "--out", folder, "--executor", "slurm", .. options]);

    private Command RenderShard(string folder, string shard) =>
        Box.Tool("render", TestCluster.SetupFile, "--out", folder, "--shard", shard, "--jobs", "1", "--json");

    /// <summary>Lists the jobs that are waiting or running, one on each line.</summary>
    private Task<string> QueueAsync() => cluster.SlurmAsync("squeue", "--noheader");

    private void AssertEqualsLocalRender(string folder) =>
        Assert.Equal(ContentHash.OfFolder(Box[TestCluster.LocalRender]), ContentHash.OfFolder(Box[folder]));
}
