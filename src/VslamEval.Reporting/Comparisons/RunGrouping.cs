using VslamEval.Files;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// Finds out which runs are seeds of one experiment, and names each such group by what sets it apart.
/// </summary>
internal sealed class RunGrouping
{
    private readonly List<DescribedRun> _runs;

    public RunGrouping(IReadOnlyList<ComparedRun> runs)
    {
        _runs = Describe(runs);
        NumberSequencesOfOneName();
        SeparateRunsThatAreNotSeeds();

        var allNames = _runs.SelectMany(described => described.Variables.Keys).Distinct();
        DifferingVariables = [.. allNames.Where(name => name == RunVariable.System || Differs(name))];

        var experiments = _runs.GroupBy(described => RunVariable.KeyOf(described.Variables));
        Groups = [.. experiments.Select(ToGroup)];
    }

    /// <summary>The names of the variables that tell the groups apart. The system is always among them.</summary>
    public IReadOnlyList<string> DifferingVariables { get; }

    /// <summary>In the order of their first runs, and without ranks.</summary>
    public IReadOnlyList<RunGroup> Groups { get; }

    /// <summary>
    /// A batch knows best what it varied, but its variables cannot be compared with those from a summary. So they are
    /// used only if all runs have them.
    /// </summary>
    private static List<DescribedRun> Describe(IReadOnlyList<ComparedRun> runs)
    {
        var areAllFromBatches = runs.All(run => run.BatchVariables is not null);
        var describedRuns = new List<DescribedRun>();
        foreach (var run in runs)
        {
            var variables = areAllFromBatches
                ? run.BatchVariables!.Where(variable => variable.Name != RunVariable.Seed)
                : run.SummaryVariables();

            // A system's parameter may have the name of an earlier variable, and then gives way to it.
            var valuesByName = variables
                .DistinctBy(variable => variable.Name)
                .ToDictionary(variable => variable.Name, variable => variable.Value);
            describedRuns.Add(new DescribedRun(run, valuesByName));
        }

        return describedRuns;
    }

    /// <summary>Where different sequences go by the same name, appends #1, #2 and so on to it.</summary>
    private void NumberSequencesOfOneName()
    {
        var evaluated = _runs.Where(described => described.Run.Summary is not null);
        var tasks = evaluated.ToLookup(described => RunVariable.KeyOf(described.Variables, RunVariable.IsOfTask));
        foreach (var task in tasks)
        {
            var identities = task.Select(described => described.Run.SequenceIdentity).Distinct().ToList();
            if (identities.Count == 1)
            {
                continue;
            }

            foreach (var described in task)
            {
                var number = identities.IndexOf(described.Run.SequenceIdentity) + 1;
                described.Variables[RunVariable.Sequence] += $" #{number}";
            }
        }
    }

    /// <summary>
    /// Runs may agree in all their variables and still be different experiments, as after a change to a system's code.
    /// Those get their log's folder as one more variable.
    /// </summary>
    private void SeparateRunsThatAreNotSeeds()
    {
        foreach (var lookAlikes in _runs.ToLookup(described => RunVariable.KeyOf(described.Variables)))
        {
            if (AreSeedsOfOneExperiment([.. lookAlikes.Select(described => described.Run)]))
            {
                continue;
            }

            foreach (var described in lookAlikes)
            {
                described.Variables[RunVariable.Log] = Paths.Normalize(described.Run.Folder);
            }
        }
    }

    /// <summary>They are if each has a known seed of its own, and all had the same oracle.</summary>
    private static bool AreSeedsOfOneExperiment(List<ComparedRun> runs)
    {
        if (runs.Count == 1)
        {
            return true;
        }

        var seeds = runs.ConvertAll(SeedOf);
        var eachHasItsOwnSeed = !seeds.Contains(null) && seeds.Distinct().Count() == seeds.Count;
        var oracleCount = runs.DistinctBy(run => run.Oracle).Count(run => run.Summary is not null);
        return eachHasItsOwnSeed && oracleCount <= 1;
    }

    private static string? SeedOf(ComparedRun run)
    {
        var batchSeed = run.BatchVariables?.FirstOrDefault(variable => variable.Name == RunVariable.Seed);
        return batchSeed?.Value ?? run.Seed;
    }

    private bool Differs(string name)
    {
        if (RunVariable.IsOfTask(name))
        {
            return HasSeveralValues(_runs, name);
        }

        // A parameter that differs only between systems is told by the system's name already.
        var systems = _runs.GroupBy(described => described.Variables[RunVariable.System]);
        return systems.Any(runsOfSystem => HasSeveralValues(runsOfSystem, name));
    }

    private static bool HasSeveralValues(IEnumerable<DescribedRun> runs, string name) =>
        runs.Select(described => described.Variables.GetValueOrDefault(name)).Distinct().Count() > 1;

    private RunGroup ToGroup(IEnumerable<DescribedRun> seeds)
    {
        var variables = seeds.First().Variables;
        var runs = seeds.Select(described => described.Run).ToList();
        return new RunGroup(NameOf(variables), variables, runs);
    }

    /// <summary>As in "room-loop, shutter=0.01, stereo-ekf, features=50".</summary>
    private string NameOf(Dictionary<string, string> variables)
    {
        var parts = new List<string>();
        foreach (var name in DifferingVariables)
        {
            var value = variables.GetValueOrDefault(name);
            if (string.IsNullOrEmpty(value))
            {
                continue;
            }

            var speaksForItself =
                name is RunVariable.System or RunVariable.Sequence or RunVariable.Log or RunVariable.Replay;
            var shortName = name.Replace(RunVariable.CameraPrefix, "", StringComparison.Ordinal);
            parts.Add(speaksForItself ? value : $"{shortName}={value}");
        }

        return string.Join(", ", parts);
    }

    /// <summary>A run with the variables by which it is grouped.</summary>
    private sealed record DescribedRun(ComparedRun Run, Dictionary<string, string> Variables);
}
