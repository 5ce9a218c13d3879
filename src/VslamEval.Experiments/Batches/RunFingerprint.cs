using VslamEval.Files;
using VslamEval.Logs;
using VslamEval.Sequences;

namespace VslamEval.Experiments.Batches;

/// <summary>
/// Hashes everything that a run's result depends on. A batch keeps a run whose <see cref="BatchMark"/> holds the same
/// hash, so any change to the parts, their order or their spelling makes users repeat all their finished runs.
/// </summary>
internal static class RunFingerprint
{
    /// <param name="run">The run as it is planned.</param>
    /// <param name="outcome">How the run in its folder ended.</param>
    /// <param name="timeLimit">The batch's limit in seconds.</param>
    public static string Of(PlannedRun run, ProcessRecord outcome, double timeLimit)
    {
        var experiment = run.Experiment;
        var parts = new List<string>
        {
            ContentHash.OfFile(Path.Combine(experiment.Sequence, Sequence.FileName)),
            $"{experiment.System} {experiment.Noise} {experiment.Seed} {experiment.Oracle} {experiment.Sensor}",
        };

        var parameters = new Parameters(experiment.ParameterFields).Effective;
        parts.AddRange(parameters.Select(parameter => $"[{parameter.Key}, {parameter.Value}]"));
        parts.AddRange(run.Variables.Select(variable => $"({variable.Name}, {variable.Value})"));

        // A bundled system changes with the build of this tool, and a user's program with its files.
        parts.Add(run.BundledSystem is null ? "" : run.BundledSystem + Product.Build);
        parts.AddRange(run.Command);
        parts.AddRange(InputFiles(run).Select(ContentHash.OfFile));

        // A longer limit gives a run that timed out another chance, and changes nothing for one that ended.
        var timedOut = outcome.ExitCode is null;
        parts.Add(timedOut ? $"{timeLimit}" : "");

        return ContentHash.Of(parts);
    }

    /// <summary>The files that the command names by absolute paths, and the replayed log, if they exist.</summary>
    private static IEnumerable<string> InputFiles(PlannedRun run)
    {
        var files = run.Command.Where(word => Path.IsPathRooted(word)).ToList();
        if (run.ReplayedLog is not null)
        {
            files.Add(Path.Combine(run.ReplayedLog, LogReader.FileName));
        }

        return files.Where(File.Exists);
    }
}
