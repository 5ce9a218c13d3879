namespace VslamEval.Tests.Cli;

public sealed class ExternalRunTests : IDisposable
{
    private readonly Sandbox _box = new();

    public ExternalRunTests() => MadeSequence.Still(_box["s"], 4);

    [Fact]
    public async Task A_program_gets_the_experiment_and_the_log_as_arguments_or_in_place_of_their_names()
    {
        await _box.JsonAsync(
            "run",
            "s",
            "--out",
            "log",
            "--noise",
            "3",
            "--set",
            "a=b c",
            "--",
            "printf",
            "[%s]",
            "$(x); --json"
        );
        var experiment = _box["log/experiment.resolved.xml"];
        Assert.Equal($"[$(x); --json][{experiment}][{_box["log"]}]", _box.Read("log/output.txt"));
        using var reader = SequenceReader.Open(experiment);
        Assert.Equal((3, "b c"), (reader.Experiment.Noise, reader.Parameters.GetString("a", "")));
        await _box.JsonAsync("run", "s", "--out", "log", "--", "printf", "[%s]", "--to={log}");
        Assert.Equal($"[--to={_box["log"]}]", _box.Read("log/output.txt"));
    }

    [Fact]
    public async Task A_crash_is_a_result_that_evaluates_up_to_the_last_whole_frame_and_can_be_run_again()
    {
        const string Script =
            """printf '<slamLog sequence="../s"><frame index="0"><pose x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/></frame><fra' > "$VSLAMEVAL_LOG/log.xml"; kill -SEGV $$""";
        for (var run = 0; run < 2; run++)
        {
            Assert.Equal(
                139,
                (await _box.JsonAsync("run", "s", "--out", "log", "--", "sh", "-c", Script)).Number("exitCode")
            );
        }

        var summary = await _box.JsonAsync("evaluate", "log", "--align", "none");
        Assert.Equal(
            ("crashed", 0.25),
            ((string?)summary["process"]!["status"], summary.Number("trajectory.coverage"))
        );
        Assert.Equal(["crashed", "log-cut-off", "low-coverage"], summary.WarningCodes().Order());
    }

    [Fact]
    public async Task A_program_that_clears_its_folder_still_leaves_its_output_its_experiment_and_a_log()
    {
        await _box.JsonAsync(
            "run",
            "s",
            "--noise",
            "5",
            "--out",
            "log",
            "--",
            "sh",
            "-c",
            "echo said; rm -r log; exit 3"
        );
        var summary = await _box.JsonAsync("evaluate", "log");
        Assert.Equal(
            (3, 5, "said\n"),
            (summary.Number("process.exitCode"), summary.Number("experiment.noise"), _box.Read("log/output.txt"))
        );
    }

    [Fact]
    public async Task The_time_limit_ends_a_program_and_all_that_it_started_and_its_empty_log_evaluates()
    {
        var run = await _box.JsonAsync(
            "run",
            "s",
            "--out",
            "log",
            "--timeout",
            "1",
            "--",
            "sh",
            "-c",
            "(sleep 987 &); sleep 987"
        );
        Assert.Equal(("timed-out", null), ((string?)run["status"], run["exitCode"]));
        Assert.Contains("timed-out", (await _box.JsonAsync("evaluate", "log")).WarningCodes());
        Assert.DoesNotContain("\nsleep 987", await _box.Command("ps", "-A", "-o", "args").OutputAsync());
    }

    [Theory]
    [InlineData(1, 30)]
    [InlineData(300, 340)]
    public async Task The_peak_memory_is_the_programs_own(int megabytes, int most)
    {
        var run = await _box.JsonAsync(
            "run",
            "s",
            "--out",
            "log",
            "--",
            Peers.Python,
            "-c",
            $"import time; data = b'x' * {megabytes}000000; time.sleep(1)"
        );
        Assert.InRange(run.Number("peakMemory") / 1e6, megabytes, most);
        Assert.InRange(run.Number("seconds"), 1, double.MaxValue);
    }

    [Theory]
    [InlineData("-- ./nothing", "there is no program \"./nothing\"")]
    [InlineData("--nois 2", "Did you mean \"--noise\"?")]
    public async Task What_cannot_start_is_bad_input_and_leaves_no_log(string arguments, string expected)
    {
        Assert.Contains(
            expected,
            (await _box.Tool(["run", "s", "--out", "log", .. arguments.Split(' ')]).EndsWithAsync(2)).StandardError
        );
        Assert.False(Directory.Exists(_box["log"]));
    }

    public void Dispose() => _box.Dispose();
}
