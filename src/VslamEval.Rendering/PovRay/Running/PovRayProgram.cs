using System.Text.RegularExpressions;
using CliWrap;
using VslamEval.Files;
using VslamEval.Processes;

namespace VslamEval.Rendering.PovRay.Running;

/// <summary>The POV-Ray that is installed on this machine.</summary>
/// <param name="Program">The path of the executable.</param>
/// <param name="Version">The version, as it prints it.</param>
/// <param name="Libraries">The folders of its standard includes.</param>
internal sealed partial record PovRayProgram(string Program, string Version, IReadOnlyList<string> Libraries)
{
    /// <summary>The environment variable with which a user chooses the executable.</summary>
    public const string Variable = "VSLAMEVAL_POVRAY";

    private const string HowToInstall =
        "Install it with `apt install povray povray-includes`, `dnf install povray` or `brew install povray`, "
        + $"or set {Variable} to its path.";

    private static readonly Version OldestVersion = new(3, 7);

    private static readonly Lazy<Task<PovRayProgram>> Installed = new(IdentifyAsync);

    /// <summary>Finds POV-Ray, which is asked for its version only once in a process.</summary>
    /// <exception cref="ToolException">It is missing or too old.</exception>
    public static Task<PovRayProgram> FindAsync(CancellationToken cancellation) =>
        Installed.Value.WaitAsync(cancellation);

    public Task<PovRayMessages> RunAsync(PovRayRun run, CancellationToken cancellation) =>
        run.ExecuteAsync(Program, cancellation);

    private static async Task<PovRayProgram> IdentifyAsync()
    {
        var program = FindExecutable();
        var messages = await RunOnEmptySceneAsync(program);
        var version = VersionLine().Match(string.Join(' ', messages.Lines));
        if (!version.Success || System.Version.Parse(version.Groups["number"].Value) < OldestVersion)
        {
            throw new ToolException(
                $"{program} does not answer as POV-Ray 3.7 or later does. {HowToInstall} It said:\n{messages.LastWords}"
            );
        }

        return new PovRayProgram(program, version.Groups["whole"].Value, ReadLibraries(messages.Lines));
    }

    private static string FindExecutable()
    {
        var chosen = Environment.GetEnvironmentVariable(Variable);
        if (string.IsNullOrEmpty(chosen))
        {
            return ChildProcess.Find("povray") ?? throw new ToolException($"POV-Ray is not installed. {HowToInstall}");
        }

        return ChildProcess.Find(chosen)
            ?? throw new ToolException(
                $"{Variable} is \"{chosen}\", and there is no such program. Correct or unset it."
            );
    }

    /// <summary>POV-Ray prints its version and its library folders before it finds that it has no scene.</summary>
    private static async Task<PovRayMessages> RunOnEmptySceneAsync(string program)
    {
        var folder = Directory.CreateTempSubdirectory("vslameval-");
        using var leftover = Leftovers.Track(folder.FullName);
        try
        {
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, "empty.pov"), PovRayMessages.StopHere);
            var run = new PovRayRun(["+Iempty.pov", PovRayOptions.NoOutputFile], folder.FullName, PipeTarget.Null);
            return await run.ExecuteAsync(program, CancellationToken.None);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Each folder is indented by four spaces, and a long one is wrapped onto the next line.</summary>
    private static List<string> ReadLibraries(IReadOnlyList<string> lines)
    {
        var section = lines
            .SkipWhile(line => line.Trim() != "Library paths:")
            .Skip(1)
            .TakeWhile(line => !line.Contains("Clock value", StringComparison.Ordinal));
        var folders = string.Concat(section).Split("    ", StringSplitOptions.TrimEntries);
        return folders.Where(Directory.Exists).ToList();
    }

    [GeneratedRegex(@"Ray Tracer Version\s+(?<whole>(?<number>\d+\.\d+)\S*)")]
    private static partial Regex VersionLine();
}
