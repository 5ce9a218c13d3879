using VslamEval.Experiments.Runs;
using VslamEval.Files;
using VslamEval.Logs;

namespace VslamEval.Tests.Processes;

/// <summary>A program that ignores the folder that it is given has not run well, whatever its exit code.</summary>
public sealed class NoLogTests : IDisposable
{
    private const string WriteLog = """echo '<slamLog sequence="../s"/>' > "$VSLAMEVAL_LOG/log.xml" """;

    private readonly Sandbox _box = new();
    private readonly List<Warning> _warnings = [];

    public NoLogTests() => MadeSequence.Still(_box["s"], frames: 2);

    [Theory]
    [InlineData(WriteLog, "ok", "")]
    [InlineData("true", "no-log", "no-log")]
    [InlineData("rm \"$VSLAMEVAL_LOG/log.xml\"", "no-log", "no-log")]
    [InlineData("exit 3", "crashed", "crashed no-log")]
    public async Task An_earlier_log_in_the_folder_does_not_count(string script, string status, string warnings)
    {
        await RunAsync(WriteLog);

        var result = await RunAsync(script);

        Assert.Equal(status, result.Status);
        Assert.Equal(status, ProcessRecord.Load(_box["log"])!.Status);
        Assert.Equal(warnings, string.Join(' ', _warnings.Select(warning => warning.Code)));
    }

    [Fact]
    public async Task The_command_says_how_a_program_gets_its_paths_and_still_exits_with_0()
    {
        var result = await _box.JsonAsync("run", "s", "--out", "log", "--", "true");

        Assert.Equal(0, result.Number("exitCode"));
        Assert.Equal(["no-log"], result.WarningCodes());
        Assert.Contains("VSLAMEVAL_LOG", (string?)result["warnings"]![0]!["message"]);
    }

    public void Dispose() => _box.Dispose();

    private Task<ProgramRunResult> RunAsync(string script)
    {
        var runner = new SystemRunner(new Experiment(_box["s"]), _box["log"], _warnings.Add);
        return runner.RunProgramAsync(["sh", "-c", script], timeLimit: 60, CancellationToken.None);
    }
}
