using System.Diagnostics;
using System.Text.Json.Nodes;
using CliWrap;
using CliWrap.Buffered;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Benchmarks;

/// <summary>One run of the tool. The peak is of its own resident memory, and the CPU time that of the programs it started.</summary>
internal sealed record ToolRun(JsonNode Json, double Seconds, double PeakMegabytes, double ChildCpuSeconds);

/// <summary>A benchmark's scratch folder, its runs of the real executable, and its verdicts.</summary>
internal sealed class Bench : IDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("vslameval-bench-").FullName;

    public int Missed { get; private set; }

    public string this[string name] => Path.Combine(_root, name);

    public static void Note(string what, string figure) => Console.WriteLine($"          {what}: {figure}");

    public static double Number(JsonNode json, string path) =>
        (double?)path.Split('.').Aggregate((JsonNode?)json, (node, key) => node?[key]) ?? double.NaN;

    public static JsonNode Summary(string log) => JsonNode.Parse(File.ReadAllText($"{log}/evaluation/summary.json"))!;

    /// <summary>Runs the tool, calling <paramref name="watch"/> ten times a second meanwhile.</summary>
    public static async Task<ToolRun> ToolAsync(string[] arguments, Action? watch = null)
    {
        var (clock, cpuBefore, peak, ownCpu) = (Stopwatch.StartNew(), ChildProcess.CpuSeconds, 0L, 0.0);
        var running = CliWrap
            .Cli.Wrap("dotnet")
            .WithArguments([Path.Combine(AppContext.BaseDirectory, "vslameval.dll"), .. arguments, "--json"])
            .ExecuteBufferedAsync();
        using var process = Process.GetProcessById(running.ProcessId);
        while (await Task.WhenAny(running.Task, Task.Delay(100)) != running.Task)
        {
            try
            {
                process.Refresh();
                (peak, ownCpu) = (
                    Math.Max(peak, Math.Max(process.PeakWorkingSet64, process.WorkingSet64)),
                    process.TotalProcessorTime.TotalSeconds
                );
                watch?.Invoke();
            }
            catch (Exception e)
                when (e is InvalidOperationException or IOException or System.ComponentModel.Win32Exception)
            {
                // The process, or a file that was being watched, has just gone.
            }
        }

        return new(
            JsonNode.Parse((await running).StandardOutput)!,
            clock.Elapsed.TotalSeconds,
            peak / 1e6,
            ChildProcess.CpuSeconds - cpuBefore - ownCpu
        );
    }

    /// <summary>A bundled setup's sequence, rendered where it is missing, and kept.</summary>
    public static async Task<string> SequenceAsync(string setup) =>
        (string)(await ToolAsync(["render", setup])).Json["sequence"]!;

    public string Write(string name, string text)
    {
        AtomicFile.WriteText(this[name], text);
        return this[name];
    }

    public void AtLeast(string what, double figure, double target) =>
        Judge(what, figure, figure >= target, $"at least {target}");

    public void AtMost(string what, double figure, double target) =>
        Judge(what, figure, figure <= target, $"at most {target}");

    public void Dispose() => Directory.Delete(_root, recursive: true);

    private void Judge(string what, double figure, bool met, string target)
    {
        Missed += met ? 0 : 1;
        Console.WriteLine($"  {(met ? "met   " : "MISSED")}  {what}: {figure:G3} (target: {target})");
    }
}
