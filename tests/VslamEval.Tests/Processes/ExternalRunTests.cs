using System.Text.Json.Nodes;

namespace VslamEval.Tests.Processes;

/// <summary>
/// Runs other programs through <c>vslameval run</c>. Small shell commands stand in for a SLAM system that behaves or
/// misbehaves, on a sequence of four frames in the folder <c>s</c>.
/// </summary>
public sealed class ExternalRunTests : IDisposable
{
    private const int FrameCount = 4;

    private readonly Sandbox _box = new();

    public ExternalRunTests() => MadeSequence.Still(_box["s"], FrameCount);

    [Fact]
    public async Task A_program_gets_the_experiment_and_the_log_as_arguments_or_in_place_of_their_names()
    {
        // printf echoes each argument in brackets. The first would not survive a shell, or our own parser of options.
        await RunAsync(options: ["--noise", "3", "--set", "a=b c"], command: ["printf", "[%s]", "$(x); --json"]);

        var experimentFile = _box["log/experiment.resolved.xml"];
        Assert.Equal($"[$(x); --json][{experimentFile}][{_box["log"]}]", _box.Read("log/output.txt"));
        using var reader = SequenceReader.Open(experimentFile);
        Assert.Equal(3, reader.Experiment.Noise);
        Assert.Equal("b c", reader.Parameters.GetString("a", ""));

        // With a placeholder among the arguments, nothing is appended.
        await RunAsync(options: [], command: ["printf", "[%s]", "--to={log}"]);

        Assert.Equal($"[--to={_box["log"]}]", _box.Read("log/output.txt"));
    }

    [Fact]
    public async Task A_crash_is_a_result_that_evaluates_up_to_the_last_whole_frame_and_can_be_run_again()
    {
        const string CutOffLog =
            """<slamLog sequence="../s"><frame index="0">"""
            + """<pose x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/></frame><fra""";
        const string Script = $"""printf '{CutOffLog}' > "$VSLAMEVAL_LOG/log.xml"; kill -SEGV $$""";
        const int KilledBySegmentationFault = 128 + 11;

        var firstRun = await RunAsync(options: [], command: ["sh", "-c", Script]);
        var secondRun = await RunAsync(options: [], command: ["sh", "-c", Script]);
        var summary = await _box.JsonAsync("evaluate", "log", "--align", "none");

        Assert.Equal(KilledBySegmentationFault, firstRun.Number("exitCode"));
        Assert.Equal(KilledBySegmentationFault, secondRun.Number("exitCode"));
        Assert.Equal("crashed", (string?)summary["process"]!["status"]);
        Assert.Equal(1.0 / FrameCount, summary.Number("trajectory.coverage"));
        Assert.Equal(["crashed", "log-cut-off", "low-coverage"], summary.WarningCodes().Order());
    }

    [Fact]
    public async Task A_program_that_clears_its_folder_still_leaves_its_output_its_experiment_and_a_log()
    {
        await RunAsync(options: ["--noise", "5"], command: ["sh", "-c", "echo said; rm -r log; exit 3"]);
        var summary = await _box.JsonAsync("evaluate", "log");

        Assert.Equal(3, summary.Number("process.exitCode"));
        Assert.Equal(5, summary.Number("experiment.noise"));
        Assert.Equal("said\n", _box.Read("log/output.txt"));
    }

    [Fact]
    public async Task The_time_limit_ends_a_program_and_all_that_it_started_and_its_empty_log_evaluates()
    {
        // The first sleep loses its parent at once. The odd duration identifies both in the list of processes.
        const string Script = "(sleep 987 &); sleep 987";

        var run = await RunAsync(options: ["--timeout", "1"], command: ["sh", "-c", Script]);
        var summary = await _box.JsonAsync("evaluate", "log");
        var processList = RunningProcesses.CommandLines();

        Assert.Equal("timed-out", (string?)run["status"]);
        Assert.Null(run["exitCode"]);
        Assert.Contains("timed-out", summary.WarningCodes());
        Assert.DoesNotContain("\nsleep 987", processList);
    }

    /// <summary>The small case would fail if the size of our own process were counted.</summary>
    [Theory]
    [InlineData(1, 30)]
    [InlineData(300, 340)]
    [Trait("Category", Peers.Category)]
    public async Task The_peak_memory_is_the_programs_own(int allocatedMegabytes, int maxMegabytes)
    {
        var script = $"import time; data = b'x' * {allocatedMegabytes}000000; time.sleep(1)";

        var run = await RunAsync(options: [], command: [Peers.Python, "-c", script]);

        var peakMegabytes = run.Number("peakMemory") / 1e6;
        Assert.InRange(peakMegabytes, allocatedMegabytes, maxMegabytes);
        Assert.InRange(run.Number("seconds"), low: 1, high: double.MaxValue);
    }

    [Theory]
    [InlineData("-- ./nothing", "there is no program \"./nothing\"")]
    [InlineData("--nois 2", "Did you mean \"--noise\"?")]
    public async Task What_cannot_start_is_bad_input_and_leaves_no_log(string arguments, string expected)
    {
        var command = _box.Tool(["run", "s", "--out", "log", .. arguments.Split(' ')]);

        var result = await command.EndsWithAsync(exitCode: 2);

        Assert.Contains(expected, result.StandardError);
        Assert.False(Directory.Exists(_box["log"]));
    }

    public void Dispose() => _box.Dispose();

    /// <summary>
    /// Runs a command on the sequence, with the folder <c>log</c> for its log, and returns the result.
    /// </summary>
    private Task<JsonNode> RunAsync(string[] options, string[] command) =>
        _box.JsonAsync(["run", "s", "--out", "log", .. options, "--", .. command]);
}
