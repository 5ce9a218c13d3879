using VslamEval.Experiments.Runs;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Processes;

namespace VslamEval.Experiments.Batches;

/// <summary>
/// Reads a batch file into a <see cref="BatchPlan"/>: every system, on every sequence, with every combination of the
/// varied values. It checks the whole file and writes nothing, so a mistake is found before anything is rendered.
/// </summary>
internal static class BatchPlanner
{
    /// <param name="path">The batch file.</param>
    /// <param name="repository">Finds the setups that the file names.</param>
    /// <param name="folder">The batch's folder, or null for <c>batches/NAME</c>.</param>
    /// <param name="sequenceFolder">The folder of all sequences, or null for <c>sequences</c> in the batch's.</param>
    public static BatchPlan Plan(string path, Repository repository, string? folder, string? sequenceFolder)
    {
        var root = XmlInput.Load(path, "batch");
        root.Allow(
            ["version", "name", "description", "noise", "seed", "timeout"],
            ["setup", "sequence", "system", "vary", "sensor"]
        );
        var name = root.OptionalText("name") ?? Path.GetFileNameWithoutExtension(path);
        var timeLimit = root.Real("timeout", SystemRunner.TimeLimitBounds, ExternalSystem.DefaultTimeLimit);

        var sources = root.Children.Where(child => child.Name is "setup" or "sequence").ToList();
        var systems = root.ChildrenNamed("system").ToList();
        if (sources.Count == 0 || systems.Count == 0)
        {
            throw root.Error("a batch needs a <setup> or a <sequence>, and a <system>. Add them.");
        }

        var points = Sweep.Expand(root);
        CheckRunCount(root, points.Count * sources.Count, systems);

        folder ??= Path.Combine("batches", FolderNames.Slug(name));
        sequenceFolder ??= Path.Combine(folder, "sequences");
        var folderNames = new FolderNames();
        var sequencePlanner = new SequencePlanner(repository, sequenceFolder, folderNames);
        var runPlanner = new RunPlanner(systems, Path.Combine(folder, "runs"), folderNames);

        var runs = new List<PlannedRun>();
        foreach (var source in sources)
        {
            foreach (var point in points)
            {
                var sequence = sequencePlanner.Plan(source, point.SetupFields);
                var experiment = ExperimentAt(point, root, sequence.Folder);
                runs.AddRange(runPlanner.Plan(new BatchCell(sequence.Name, point, experiment)));
            }
        }

        return new BatchPlan(name, folder, timeLimit, sequencePlanner.Sequences, runs);
    }

    private static void CheckRunCount(Element root, int cellCount, List<Element> systems)
    {
        var runsPerCell = systems.Sum(system => (long)Sweep.Expand(system).Count);
        var runCount = cellCount * runsPerCell;
        if (runCount > Sweep.MaxRuns)
        {
            throw root.Error($"this makes {runCount} runs, and the limit is {Sweep.MaxRuns}. Split the batch.");
        }
    }

    /// <summary>The batch's own noise, seed and sensor, each replaced by the varied value where there is one.</summary>
    private static Experiment ExperimentAt(SweepPoint point, Element root, string sequenceFolder)
    {
        var sensor = new Sensor().With(root.Child("sensor"));
        foreach (var effect in point.SensorEffects)
        {
            sensor = sensor.With(effect);
        }

        var attributes = root;
        foreach (var field in point.NoiseAndSeed)
        {
            attributes = attributes.With(field);
        }

        return new Experiment(sequenceFolder)
        {
            Noise = attributes.Real("noise", Experiment.NoiseBounds, fallback: 0),
            Seed = attributes.Long("seed", fallback: 1),
            Sensor = sensor,
        };
    }
}
