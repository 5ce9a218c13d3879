using System.Text.RegularExpressions;
using CliWrap;

namespace VslamEval.Rendering;

/// <summary>The POV-Ray of this machine.</summary>
/// <param name="Program">Its path.</param>
/// <param name="Version">As it prints it.</param>
/// <param name="Libraries">The folders of its standard includes.</param>
internal sealed partial record PovRay(string Program, string Version, IReadOnlyList<string> Libraries)
{
    public const string Variable = "VSLAMEVAL_POVRAY";

    private const string HowToInstall =
        $"Install it with `apt install povray povray-includes`, `dnf install povray` or `brew install povray`, or set {Variable} to its path.";

    // No display, no pause, no continuing, no progress: whatever the user's povray.ini says.
    private static readonly string[] Quiet = ["-D", "-P", "-C", "-V", "+GF"];

    private static readonly Lazy<Task<PovRay>> Installed = new(AskAsync);

    public static Task<PovRay> FindAsync(CancellationToken cancellation) => Installed.Value.WaitAsync(cancellation);

    public Task<PovRayMessages> RunAsync(IEnumerable<string> options, string folder, PipeTarget images, CancellationToken cancellation) =>
        RunAsync(Program, options, folder, images, cancellation);

    private static async Task<PovRayMessages> RunAsync(string program, IEnumerable<string> options, string folder, PipeTarget images, CancellationToken cancellation)
    {
        var lines = new RecentLines(200);
        var result = await ChildProcess.Wrap(program, [.. Quiet, .. options], folder, startsOthers: false)
            .WithStandardOutputPipe(images).WithStandardErrorPipe(PipeTarget.ToDelegate(lines.Add, TextFile.Utf8)).ExecuteAsync(cancellation);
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
            ?? throw new ToolException(chosen is null ? $"POV-Ray is not installed. {HowToInstall}" : $"{Variable} is \"{chosen}\", and there is no such program. Correct or unset it.");
        var folder = Directory.CreateTempSubdirectory("vslameval-");
        try
        {
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, "empty.pov"), PovRayMessages.StopHere);
            var messages = await RunAsync(program, ["+Iempty.pov", "-F"], folder.FullName, PipeTarget.Null, CancellationToken.None);
            var version = VersionLine().Match(string.Join(' ', messages.Lines));
            if (!version.Success || System.Version.Parse(version.Groups[2].Value) < new Version(3, 7))
            {
                throw new ToolException($"{program} does not answer as POV-Ray 3.7 or later does. {HowToInstall} It said:\n{messages.LastWords}");
            }

            var libraries = messages.Lines.SkipWhile(line => line.Trim() != "Library paths:").Skip(1).TakeWhile(line => !line.Contains("Clock value", StringComparison.Ordinal));
            return new(program, version.Groups[1].Value, [.. string.Concat(libraries).Split("    ", StringSplitOptions.TrimEntries).Where(Directory.Exists)]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [GeneratedRegex(@"Ray Tracer Version\s+((\d+\.\d+)\S*)")]
    private static partial Regex VersionLine();
}
