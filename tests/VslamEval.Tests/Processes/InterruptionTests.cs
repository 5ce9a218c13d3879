using CliWrap.Buffered;
using VslamEval.Files;

namespace VslamEval.Tests.Processes;

/// <summary>
/// Interrupts commands that cannot stop by themselves. They are blocked on a named pipe, so they would run for ever
/// unless the process is ended around them.
/// </summary>
public sealed class InterruptionTests : IDisposable
{
    private const int Interrupted = 130;

    /// <summary>Only a failing test waits this out.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly string[] ToolWords = ["dotnet", Path.Combine(AppContext.BaseDirectory, "vslameval.dll")];

    private readonly Sandbox _box = new();

    /// <summary>The render reads this pipe inside the gate, with its scratch files written.</summary>
    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_ends_a_command_that_is_reading_and_only_its_own_scratch_goes(string signal)
    {
        TinySetup.WriteTo(_box);
        _box.Write("s/notes.txt", "mine");
        var temporaryFolder = Directory.CreateDirectory(_box["tmp"]).FullName;
        var render = _box.Tool("render", TinySetup.File, "--out", "s", "--shard", "0/2")
            .WithEnvironmentVariables(variables => variables.Set("TMPDIR", temporaryFolder));

        using (var other = new WorkFolder(_box["s"], shared: true))
        {
            var pipe = Path.GetFullPath(Path.Combine(other.CreateScratchFolder(), "../claim"));
            await _box.Command("mkfifo", pipe).OutputAsync();
            var entriesBefore = Directory.GetFileSystemEntries(_box["s/.vslameval-work"]);

            var result = await InterruptWhileReadingAsync(render, pipe, signal);

            Assert.Equal(Interrupted, result.ExitCode);
            Assert.Equal("", result.StandardOutput);
            Assert.EndsWith("interrupted; the same command resumes\n", result.StandardError);
            Assert.Equal(entriesBefore.Order(), Directory.GetFileSystemEntries(_box["s/.vslameval-work"]).Order());
        }

        Assert.Equal([_box["s/notes.txt"]], Directory.GetFileSystemEntries(_box["s"]));
        Assert.Empty(Directory.GetFileSystemEntries(temporaryFolder));
    }

    [Fact]
    public async Task A_signal_ends_a_command_whose_output_nobody_reads_and_that_is_no_success()
    {
        // The script fills a pipe, and then becomes the tool with both outputs going there.
        const string Script = """
            mkfifo pipe && exec 3<>pipe || exit 9
            yes >&3 &
            echo $! > filler
            exec "$@" >&3 2>&3
            """;
        _box.Write("poses.txt", "0 0 0 0 0 0 0 1\n1 1 0 0 0 0 0 1\n2 1 1 0 0 0 0 1\n3 1 1 1 0 0 0 1\n");
        string[] score = [.. ToolWords, "score", "poses.txt", "poses.txt", "--out", "result"];
        using var limit = new CancellationTokenSource(Patience);
        var running = _box.Command("/bin/sh", ["-c", Script, "sh", .. score]).ExecuteAsync(limit.Token);
        await Waiting.UntilAsync(() => File.Exists(_box["result/summary.json"]) || running.Task.IsCompleted);

        await _box.Command("/bin/sh", "-c", $"kill $(cat filler) {running.ProcessId}").OutputAsync();
        var result = await running;

        Assert.Equal(Interrupted, result.ExitCode);
    }

    /// <summary>A batch starts its systems in this way, through a second process of the tool.</summary>
    [Theory]
    [InlineData("TERM", "sleep 985")]
    [InlineData("KILL", "sleep 986")]
    public async Task No_program_outlives_the_tool_even_below_another_one(string signal, string sleep)
    {
        MadeSequence.Still(_box["s"], 2);
        string[] program = ["sh", "-c", $"touch started; exec {sleep}"];
        string[] inner = [.. ToolWords, "run", "s", "--out", "{log}/inner", "--", .. program];
        var run = _box.Tool(["run", "s", "--out", "log", "--", .. inner]).ExecuteAsync();
        await Waiting.UntilAsync(() => IsRunning(sleep) || run.Task.IsCompleted);

        await Signals.SendAsync(signal, run.ProcessId);
        await run;

        Assert.True(File.Exists(_box["started"]));
        await Waiting.UntilAsync(() => !IsRunning(sleep));
    }

    public void Dispose() => _box.Dispose();

    private static bool IsRunning(string command) => RunningProcesses.CommandLines().Contains($"\n{command}");

    private async Task<BufferedCommandResult> InterruptWhileReadingAsync(
        CliWrap.Command command,
        string pipe,
        string signal
    )
    {
        using var limit = new CancellationTokenSource(Patience);
        var running = command.ExecuteBufferedAsync(limit.Token);

        // Opening a named pipe returns once the tool has opened its other end.
        var opening = Task.Run(() => File.Open(_box[pipe], FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
        if (await Task.WhenAny(opening, running.Task) != opening)
        {
            return await running;
        }

        await using var writeEnd = await opening;
        await Signals.SendAsync(signal, running.ProcessId);
        return await running;
    }
}
