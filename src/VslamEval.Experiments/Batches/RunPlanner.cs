using VslamEval.Experiments.Runs;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Processes;
using VslamEval.Reporting.Comparisons;
using VslamEval.Sequences;
using VslamEval.Slam.Systems;

namespace VslamEval.Experiments.Batches;

/// <summary>One sequence at one point of the batch's sweep. Every system of the batch runs on every cell.</summary>
/// <param name="SequenceName">The sequence's name in tables.</param>
/// <param name="Point">The values of the batch's own <c>vary</c> elements.</param>
/// <param name="Experiment">The sequence with its noise, seed and sensor, but without a system.</param>
internal sealed record BatchCell(string SequenceName, SweepPoint Point, Experiment Experiment);

/// <summary>Turns the <c>system</c> elements of a batch into runs.</summary>
internal sealed class RunPlanner(IReadOnlyList<Element> systemElements, string parentFolder, FolderNames folderNames)
{
    /// <summary>The runs of all systems on one cell, each with every combination of its varied parameters.</summary>
    public List<PlannedRun> Plan(BatchCell cell)
    {
        var runs = new List<PlannedRun>();
        var logsByLabel = new Dictionary<string, List<string>>();
        foreach (var element in systemElements)
        {
            var system = ReadSystem(element, logsByLabel);
            if (logsByLabel.ContainsKey(system.Label))
            {
                throw element.Error($"two systems are called \"{system.Label}\". Give each its own label.");
            }

            var logs = new List<string>();
            foreach (var parameters in Sweep.Expand(element))
            {
                var run = PlanRun(cell, system, parameters);
                runs.Add(run);
                logs.Add(run.Folder);
            }

            logsByLabel.Add(system.Label, logs);
        }

        return runs;
    }

    private static BatchSystem ReadSystem(Element element, Dictionary<string, List<string>> earlierLogs)
    {
        element.Allow(["name", "label", "features", "oracle"], ["parameter", "vary", "command"]);

        ReferenceSystem? bundled = null;
        string[] command = [];
        if (element.Child("command") is { } commandElement)
        {
            var commandLine = new UserCommand(commandElement);
            command = [commandLine.Program, .. commandLine.Arguments];
        }
        else
        {
            bundled = BundledSystems.Find(element.Text("name"), element.Place);
        }

        var label = element.OptionalText("label") ?? element.Text("name");
        var replayedLog = FindReplayedLog(element, earlierLogs);
        return new BatchSystem(element, label, bundled, command, replayedLog);
    }

    /// <summary>Resolves <c>features</c>: the label of an earlier system on the same cell, or a log's path.</summary>
    private static string? FindReplayedLog(Element system, Dictionary<string, List<string>> earlierLogs)
    {
        var source = system.OptionalText("features");
        if (source is null)
        {
            return null;
        }

        if (earlierLogs.TryGetValue(source, out var logs))
        {
            if (logs.Count != 1)
            {
                throw system.Error(
                    $"\"{source}\" varies its parameters, so it has several logs. Replay a system that has one."
                );
            }

            return logs[0];
        }

        var logFolder = system.FilePath("features");
        if (!File.Exists(Path.Combine(logFolder, LogReader.FileName)))
        {
            var hint = Spelling.DidYouMean(source, earlierLogs.Keys);
            throw system.Error(
                $"features=\"{source}\" is neither the label of a system above nor a log.{hint} Correct it."
            );
        }

        return logFolder;
    }

    private PlannedRun PlanRun(BatchCell cell, BatchSystem system, SweepPoint parameters)
    {
        var experiment = ExperimentOf(cell, system, parameters);
        var folder = folderNames.Reserve(parentFolder, RunName(cell, system, parameters));
        var variables = VariablesOf(cell, system, experiment);
        return new PlannedRun(folder, variables, experiment, system.Bundled?.Name, system.Command);
    }

    private static Experiment ExperimentOf(BatchCell cell, BatchSystem system, SweepPoint parameters)
    {
        var experiment = cell.Experiment with
        {
            System = system.Label,
            Features = system.ReplayedLog,
            Oracle = OracleData.Parse(system.Element),
            ParameterFields = [.. Experiment.ReadParameters(system.Element), .. parameters.Fields],
        };
        if (system.Bundled is not null)
        {
            experiment = BundledSystems.WithRequiredOracle(experiment, system.Bundled);
        }

        if (experiment.Oracle != Oracle.None && experiment.Features is null)
        {
            throw system.Element.Error(
                "this system uses the oracle, which tells the truth about replayed features. "
                    + "Add features=\"LABEL\" with the label of a system above."
            );
        }

        return experiment;
    }

    /// <summary>As in <c>room-loop_shutter=0.01_stereo-ekf_features=50_seed=2</c>, with the seed last.</summary>
    private static string RunName(BatchCell cell, BatchSystem system, SweepPoint parameters)
    {
        var seed = cell.Point.Fields.Where(field => field.Name == SweepPoint.SeedName);
        var allButSeed = cell.Point.Fields.Where(field => field.Name != SweepPoint.SeedName);
        var sequencePart = FolderNames.WithValues(cell.SequenceName, allButSeed);
        var systemPart = FolderNames.WithValues(system.Label, parameters.Fields.Concat(seed));
        return $"{sequencePart}_{systemPart}";
    }

    /// <summary>
    /// The noise and the seed are listed even where they are not varied, so that the runs of different batches can be
    /// told apart in one comparison.
    /// </summary>
    private static List<RunVariable> VariablesOf(BatchCell cell, BatchSystem system, Experiment experiment)
    {
        var setupAndSensor = cell.Point.Fields.Where(field => !SweepPoint.IsNoiseOrSeed(field));
        var parameters = new Parameters(experiment.ParameterFields).Effective;
        return
        [
            new RunVariable(RunVariable.Sequence, cell.SequenceName),
            .. setupAndSensor.Select(field => new RunVariable(field.Name, field.Value)),
            new RunVariable(RunVariable.Noise, Number.Format(experiment.Noise)),
            new RunVariable(RunVariable.Seed, $"{experiment.Seed}"),
            new RunVariable(RunVariable.System, system.Label),
            .. parameters.Select(parameter => new RunVariable(parameter.Key, parameter.Value)),
        ];
    }

    /// <summary>A <c>system</c> element, read for one cell. It has either a bundled system or a command.</summary>
    private sealed record BatchSystem(
        Element Element,
        string Label,
        ReferenceSystem? Bundled,
        string[] Command,
        string? ReplayedLog
    );
}
