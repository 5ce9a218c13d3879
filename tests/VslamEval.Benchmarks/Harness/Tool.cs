using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using CliWrap.Buffered;
using VslamEval.Processes;

namespace VslamEval.Benchmarks.Harness;

/// <summary>One run of the tool.</summary>
/// <param name="Json">Its result.</param>
/// <param name="Seconds">The wall time of the whole command.</param>
/// <param name="PeakMegabytes">Its own largest resident size.</param>
/// <param name="ChildCpuSeconds">The CPU time of the programs that it started, such as POV-Ray.</param>
internal sealed record ToolRun(JsonNode Json, double Seconds, double PeakMegabytes, double ChildCpuSeconds);

/// <summary>Runs the real executable, so that a benchmark times what a user waits for.</summary>
internal static class Tool
{
    private const int PollMilliseconds = 100;

    /// <summary>Runs a command, and calls <paramref name="watch"/> ten times a second meanwhile.</summary>
    /// <remarks>The executable is this build's <c>vslameval.dll</c>, unless another is given.</remarks>
    public static async Task<ToolRun> RunAsync(string[] arguments, Action? watch = null, string? executable = null)
    {
        var clock = Stopwatch.StartNew();
        var cpuSecondsBefore = ChildProcess.CpuSeconds;
        executable ??= Path.Combine(AppContext.BaseDirectory, "vslameval.dll");
        var running = CliWrap
            .Cli.Wrap("dotnet")
            .WithArguments([executable, .. arguments, "--json"])
            .ExecuteBufferedAsync();

        using var process = Process.GetProcessById(running.ProcessId);
        var peakBytes = 0L;
        var ownCpuSeconds = 0.0;
        while (await Task.WhenAny(running.Task, Task.Delay(PollMilliseconds)) != running.Task)
        {
            try
            {
                process.Refresh();
                peakBytes = Math.Max(peakBytes, Math.Max(process.PeakWorkingSet64, process.WorkingSet64));
                ownCpuSeconds = process.TotalProcessorTime.TotalSeconds;
                watch?.Invoke();
            }
            catch (Exception e) when (e is InvalidOperationException or IOException or Win32Exception)
            {
                // The process, or a file that was being watched, has just gone.
            }
        }

        var result = await running;
        var json = JsonNode.Parse(result.StandardOutput)!;
        var childCpuSeconds = ChildProcess.CpuSeconds - cpuSecondsBefore - ownCpuSeconds;
        return new ToolRun(json, clock.Elapsed.TotalSeconds, peakBytes / 1e6, childCpuSeconds);
    }

    /// <summary>Runs a command for its result alone.</summary>
    public static async Task<JsonNode> JsonAsync(params string[] arguments)
    {
        var run = await RunAsync(arguments);
        return run.Json;
    }

    /// <summary>Gives the folder of a setup's sequence, which is rendered where it is missing, and kept.</summary>
    public static async Task<string> SequenceAsync(string setup)
    {
        var result = await JsonAsync("render", setup);
        return (string)result["sequence"]!;
    }

    /// <summary>Evaluates a log without its plots and report.</summary>
    public static Task<JsonNode> EvaluateAsync(string log) => JsonAsync("evaluate", log, "--only", "summary");

    /// <summary>
    /// Runs or resumes a bundled batch on the kept sequences, and gives the groups of its comparison.
    /// </summary>
    public static async Task<List<JsonNode>> BatchAsync(string name)
    {
        var comparison = await JsonAsync("batch", name, "--sequences", "sequences", "--out", $"batches/{name}");
        return comparison.Items("groups");
    }
}
