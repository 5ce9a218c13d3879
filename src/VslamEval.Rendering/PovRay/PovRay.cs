using System.Text.RegularExpressions;
using CliWrap;
using VslamEval.Processes;

namespace VslamEval.Rendering;

/// <param name="Running">Gets the CPU seconds so far, several times a second.</param>
/// <param name="Rendered">Gets the share of the image that is done.</param>
internal sealed record PovRayWatch(Action<double>? Running = null, Action<double>? Rendered = null);

/// <summary>The POV-Ray of this machine.</summary>
/// <param name="Program">Its path.</param>
/// <param name="Version">As it prints it.</param>
/// <param name="Libraries">The folders of its standard includes.</param>
internal sealed partial record PovRay(string Program, string Version, IReadOnlyList<string> Libraries)
{
    public const string Variable = "VSLAMEVAL_POVRAY";

    private const int MaxStarts = 5;

    private const string HowToInstall =
        $"Install it with `apt install povray povray-includes`, `dnf install povray` or `brew install povray`, or set {Variable} to its path.";

    // No display, no pause, no continuing, no progress: whatever the user's povray.ini says.
    private static readonly string[] Quiet = ["-D", "-P", "-C", "-V", "+GF"];

    private static readonly Lazy<Task<PovRay>> Installed = new(AskAsync);

    public static Task<PovRay> FindAsync(CancellationToken cancellation) => Installed.Value.WaitAsync(cancellation);

    public Task<PovRayMessages> RunAsync(
        IEnumerable<string> options,
        string folder,
        PipeTarget images,
        PovRayWatch? watch,
        CancellationToken cancellation
    ) => RunAsync(Program, options, folder, images, watch, cancellation);

    /// <summary>A start that timed out has read no scene and written no image, so it is safe to repeat.</summary>
    private static async Task<PovRayMessages> RunAsync(
        string program,
        IEnumerable<string> options,
        string folder,
        PipeTarget images,
        PovRayWatch? watch,
        CancellationToken cancellation
    )
    {
        for (var start = 1; ; start++)
        {
            var messages = await RunOnceAsync(program, options, folder, images, watch, cancellation);
            if (!messages.StartTimedOut)
            {
                return messages;
            }

            if (start == MaxStarts)
            {
                throw new ToolException(
                    $"POV-Ray timed out as it started, {MaxStarts} times in a row. Lower --jobs, or wait until the machine is less busy. Its last words:\n{messages.LastWords}"
                );
            }
        }
    }

    private static async Task<PovRayMessages> RunOnceAsync(
        string program,
        IEnumerable<string> options,
        string folder,
        PipeTarget images,
        PovRayWatch? watch,
        CancellationToken cancellation
    )
    {
        var lines = new RecentLines(200);
        void Take(string line)
        {
            if (watch?.Rendered is not null && ProgressLine().Match(line) is { Success: true } match)
            {
                watch.Rendered(double.Parse(match.Groups[1].Value, null) / double.Parse(match.Groups[2].Value, null));
                return;
            }

            lines.Add(line);
        }

        var running = ChildProcess
            .Wrap(
                program,
                [.. Quiet, .. options, .. watch?.Rendered is null ? [] : (string[])["+V"]],
                folder,
                startsOthers: false
            )
            .WithStandardOutputPipe(images)
            .WithStandardErrorPipe(PipeTarget.ToDelegate(Take, TextFile.Utf8))
            .ExecuteAsync(cancellation);
        while (
            watch?.Running is not null
            && await Task.WhenAny(running.Task, Task.Delay(200, CancellationToken.None)) != running.Task
        )
        {
            watch.Running(ProcessTree.CpuSeconds(running.ProcessId));
        }

        var result = await running;
        var messages = new PovRayMessages(result.ExitCode, lines.Lines);
        if (result.ExitCode != 0 && messages.Error is null)
        {
            // Ctrl-C reaches POV-Ray and us in either order, and is no failure of POV-Ray's.
            await Task.Delay(TimeSpan.FromSeconds(0.3), cancellation);
        }

        return messages;
    }

    /// <summary>POV-Ray prints its version and library folders before it finds that it has no scene.</summary>
    private static async Task<PovRay> AskAsync()
    {
        var chosen = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path ? path : null;
        var program = ChildProcess.Find(chosen ?? "povray")
            ?? throw new ToolException(
                chosen is null
                    ? $"POV-Ray is not installed. {HowToInstall}"
                    : $"{Variable} is \"{chosen}\", and there is no such program. Correct or unset it."
            );
        var folder = Directory.CreateTempSubdirectory("vslameval-");
        try
        {
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, "empty.pov"), PovRayMessages.StopHere);
            var messages = await RunAsync(
                program,
                ["+Iempty.pov", "-F"],
                folder.FullName,
                PipeTarget.Null,
                null,
                CancellationToken.None
            );
            var version = VersionLine().Match(string.Join(' ', messages.Lines));
            if (!version.Success || System.Version.Parse(version.Groups[2].Value) < new Version(3, 7))
            {
                throw new ToolException(
                    $"{program} does not answer as POV-Ray 3.7 or later does. {HowToInstall} It said:\n{messages.LastWords}"
                );
            }

            var libraries = messages
                .Lines.SkipWhile(line => line.Trim() != "Library paths:")
                .Skip(1)
                .TakeWhile(line => !line.Contains("Clock value", StringComparison.Ordinal));
            return new(
                program,
                version.Groups[1].Value,
                [.. string.Concat(libraries).Split("    ", StringSplitOptions.TrimEntries).Where(Directory.Exists)]
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [GeneratedRegex(@"Rendered (\d+) of (\d+) pixels")]
    private static partial Regex ProgressLine();

    [GeneratedRegex(@"Ray Tracer Version\s+((\d+\.\d+)\S*)")]
    private static partial Regex VersionLine();
}
