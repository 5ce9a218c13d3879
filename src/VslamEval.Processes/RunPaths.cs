using VslamEval.Logs;

namespace VslamEval.Processes;

/// <summary>The full paths that an external system needs for a run, and how they are handed to it.</summary>
/// <remarks>
/// The placeholders <c>{experiment}</c>, <c>{log}</c> and <c>{sequence}</c> are replaced in its arguments. If it has
/// none of them, the experiment file and the log folder are appended. All three are also in its environment.
/// </remarks>
internal sealed class RunPaths(string logFolder, string sequenceFolder)
{
    public string ExperimentFile => Path.GetFullPath(Path.Combine(logFolder, ProcessRecord.ExperimentFileName));

    public string LogFolder => Path.GetFullPath(logFolder);

    public string SequenceFolder => Path.GetFullPath(sequenceFolder);

    /// <summary>Returns the user's arguments with the paths filled in or appended.</summary>
    public string[] AddTo(string[] arguments)
    {
        var filledIn = Array.ConvertAll(arguments, ReplacePlaceholders);
        var hadPlaceholders = !filledIn.SequenceEqual(arguments);
        return hadPlaceholders ? filledIn : [.. arguments, ExperimentFile, LogFolder];
    }

    public Dictionary<string, string?> EnvironmentVariables() =>
        new()
        {
            ["VSLAMEVAL_EXPERIMENT"] = ExperimentFile,
            ["VSLAMEVAL_LOG"] = LogFolder,
            ["VSLAMEVAL_SEQUENCE"] = SequenceFolder,
        };

    private string ReplacePlaceholders(string argument) =>
        argument
            .Replace("{experiment}", ExperimentFile, StringComparison.Ordinal)
            .Replace("{log}", LogFolder, StringComparison.Ordinal)
            .Replace("{sequence}", SequenceFolder, StringComparison.Ordinal);
}
