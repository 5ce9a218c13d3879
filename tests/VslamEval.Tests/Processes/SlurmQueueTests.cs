using System.Collections.Concurrent;
using CliWrap;
using CliWrap.Buffered;
using VslamEval.Processes.Slurm;

namespace VslamEval.Tests.Processes;

/// <summary>Follows jobs through the queue of a <see cref="MockSlurm"/>.</summary>
public sealed class SlurmQueueTests : IDisposable
{
    private const int Interrupted = 130;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task The_users_variables_choose_resources_but_hide_no_job_and_each_reason_is_given_once()
    {
        var slurm = new MockSlurm(_box, "PENDING Priority", "PENDING Resources", "PENDING Priority");
        var variables = new Dictionary<string, string?>
        {
            ["SQUEUE_STATES"] = "RUNNING",
            ["SQUEUE_PARTITION"] = "gpu",
            ["SBATCH_WAIT"] = "",
            ["SBATCH_ARRAY_INX"] = "1-9",
            ["SBATCH_ERROR"] = "elsewhere.txt",
            ["SBATCH_ACCOUNT"] = "lab",
            ["SBATCH_PARTITION"] = "long",
            ["SBATCH_TIMELIMIT"] = "90",
        };

        var result = await slurm.Render(variables, "--sbatch=--wait").EndsWithAsync(exitCode: 0);

        Assert.DoesNotContain("--wait", Assert.Single(slurm.Lines("submitted")));
        Assert.Equal(TinySetup.FrameCount, Directory.GetFiles(_box["s/images"]).Length);
        Assert.Equal(
            ["SBATCH_ACCOUNT=lab", "SBATCH_PARTITION=long", "SBATCH_TIMELIMIT=90"],
            slurm.Lines("sbatch.env").Where(line => line.StartsWith("SBATCH_", StringComparison.Ordinal)).Order()
        );
        Assert.Equal(
            ["job 41 waits behind jobs of higher priority (Priority)", "job 41 waits for free nodes (Resources)"],
            result.StandardError.Split('\n').Where(line => line.StartsWith("job", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task A_held_job_is_explained_and_a_signal_cancels_it_whatever_scancel_is_set_to_skip()
    {
        var slurm = new MockSlurm(_box, "PENDING JobHeldUser");
        slurm.KeepJobWaiting();
        var render = slurm.Render(new() { ["SCANCEL_STATE"] = "RUNNING" }).ExecuteBufferedAsync();
        await Waiting.UntilAsync(() => slurm.Lines("looks").Length >= 2 || render.Task.IsCompleted);

        // A controller that no longer answers the polls must not keep the job from being cancelled.
        slurm.Block("squeue");
        var lookCount = slurm.Lines("looks").Length;
        await Waiting.UntilAsync(() => slurm.Lines("looks").Length > lookCount || render.Task.IsCompleted);
        await Signals.SendAsync("TERM", render.ProcessId);
        var result = await render;

        Assert.Equal(Interrupted, result.ExitCode);
        Assert.Contains("job 41 is held at your request", result.StandardError);
        Assert.Contains("Release it with `scontrol release 41`", result.StandardError);
        Assert.False(slurm.HasJob);
        Assert.False(Directory.Exists(_box["s/.vslameval-work"]));
    }

    [Fact]
    public async Task A_signal_during_a_slow_submission_waits_for_the_id_and_a_further_one_gives_the_remedy()
    {
        var slurm = new MockSlurm(_box, "PENDING Priority");
        slurm.Block("sbatch");
        slurm.Block("scancel");
        var lines = new ConcurrentQueue<string>();
        var render = slurm.Render([]).WithStandardErrorPipe(PipeTarget.ToDelegate(lines.Enqueue)).ExecuteAsync();
        await Waiting.UntilAsync(() => slurm.Has("submitted") || render.Task.IsCompleted);

        await Signals.SendAsync("TERM", render.ProcessId);
        await Waiting.UntilAsync(() => lines.Any(line => line.Contains("waiting for sbatch")));
        slurm.Unblock("sbatch");
        await Waiting.UntilAsync(() => slurm.Has("cancelling"));
        await Signals.SendAsync("TERM", render.ProcessId);
        var result = await render;

        Assert.Equal(Interrupted, result.ExitCode);
        Assert.Contains("warning: job 41 may still be in the queue. Cancel it with `scancel 41`.", lines);
    }

    [Theory]
    [InlineData("PENDING", "JobHeldAdmin", "Ask one to release it")]
    [InlineData("PENDING", "launch failed requeued held", "scontrol release 7")]
    [InlineData("PENDING", "JobHoldMaxRequeue", "scontrol release 7")]
    [InlineData("SPECIAL_EXIT", "None", "scontrol release 7")]
    [InlineData("RESV_DEL_HOLD", "Reservation night was deleted", "--reservation")]
    [InlineData("PENDING", "DependencyNeverSatisfied", "--dependency")]
    [InlineData("PENDING", "PartitionTimeLimit", "shorter --sbatch=--time")]
    [InlineData("PENDING", "QOSMaxWallDurationPerJobLimit", "shorter --sbatch=--time")]
    [InlineData("PENDING", "AssocMaxCpuPerJobLimit", "other --sbatch options")]
    [InlineData("PENDING", "PartitionConfig", "other --sbatch options")]
    [InlineData("PENDING", "InvalidAccount", "--account")]
    [InlineData("PENDING", "PartitionDown", "--partition")]
    [InlineData("PENDING", "AssocGrpCPUMinutesLimit", "more budget")]
    [InlineData("PENDING", "QOSUsageThreshold", "more budget")]
    public void A_job_that_cannot_start_by_itself_gets_a_remedy(string state, string reason, string remedy)
    {
        var line = WaitReason.Of(state, reason)!.Explain("7", "scontrol release 7");

        Assert.Contains("will not start by itself", line);
        Assert.Contains(remedy, line);
    }

    [Theory]
    [InlineData("Dependency")]
    [InlineData("QOSMaxJobsPerUserLimit")]
    [InlineData("AssocGrpCPURunMinutesLimit")]
    [InlineData("ReqNodeNotAvail, Reserved for maintenance")]
    [InlineData("ReqNodeNotAvail, UnavailableNodes:sheldon[1-4]")]
    [InlineData("SomethingNew")]
    public void A_job_that_only_has_to_wait_gets_its_reason_and_no_warning(string reason)
    {
        var line = WaitReason.Of("PENDING", reason)!.Explain("7", "scontrol release 7");

        Assert.StartsWith("job 7 waits", line);
        Assert.EndsWith($"({reason})", line);
    }

    public void Dispose() => _box.Dispose();
}
