using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>A figure that is compared.</summary>
internal sealed record Metric(string Key, string Path, string Label, string Unit, double Factor)
{
    public static readonly Metric Ate = new("ate", "trajectory.ate.rmse", "ATE", "mm", 1000);
    public static readonly Metric Map = new("map", "map.error.mean", "map error", "mm", 1000);
    public static readonly Metric Measurement = new(
        "measurement",
        "measurements.error.mean",
        "measurement error",
        "px",
        1
    );

    public static readonly Metric[] All =
    [
        Ate,
        new("finalAte", "finalTrajectory.ate.rmse", "final ATE", "mm", 1000),
        new("rotation", "trajectory.rotation.rmse", "rotation", "deg", 1),
        new("rpe", "trajectory.rpe.translation.rmse", "RPE", "mm", 1000),
        Map,
        Measurement,
        new("seconds", "timing.seconds.mean", "time", "ms", 1000),
        new("motion", "motion.agreement", "true kind of motion", "%", 100),
        new("unbounded", "motion.unboundedBeforeTranslation", "unbounded before translation", "%", 100),
        new("searchArea", "values.searchArea", "search area", "px", 1),
    ];

    public string Heading => $"{Label} ({Unit})";
}

/// <summary>A figure over seeds. A run that has none counts as the worst, so failures push the median up instead of dropping out; null stands for that.</summary>
internal readonly record struct Spread(double? Median, double? Min, double? Max)
{
    public static Spread Of(IEnumerable<double?> values)
    {
        double[] sorted = [.. values.Select(value => value ?? double.PositiveInfinity).Order()];
        static double? Known(double value) => double.IsFinite(value) ? value : null;
        return new(Known(sorted.Median()), Known(sorted[0]), Known(sorted[^1]));
    }

    public JsonObject ToJson() =>
        new()
        {
            ["median"] = Median,
            ["min"] = Min,
            ["max"] = Max,
        };
}

/// <summary>Runs that differ in their seed alone.</summary>
internal sealed class RunGroup(IReadOnlyDictionary<string, string> variables, List<ComparedRun> runs)
{
    public IReadOnlyDictionary<string, string> Variables => variables;

    public List<ComparedRun> Runs => runs;

    public string Label { get; set; } = "";

    /// <summary>Among the groups on the same sequence and noise; null with an oracle, which is no fair race.</summary>
    public int? Rank { get; set; }

    public bool IsComplete => runs.TrueForAll(run => run.IsComplete);

    public string? Oracle => runs.Select(run => run.Oracle).FirstOrDefault(oracle => oracle is not null);

    public Spread Coverage => Spread.Of(runs.Select(run => run.Summary is null ? 0 : run["trajectory.coverage"]));

    /// <summary>The run with the median ATE, which stands for the group in plots over time.</summary>
    public ComparedRun Typical =>
        runs.OrderBy(run => run[Metric.Ate.Path] ?? double.PositiveInfinity).ElementAt((runs.Count - 1) / 2);

    public Spread this[Metric metric] => Spread.Of(runs.Select(run => run[metric.Path]));
}

/// <summary>Runs grouped over seeds, and ranked.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<ComparedRun> runs)
    {
        var fromBatch = runs.All(run => run.Swept is not null);
        var variables = runs.Select(run =>
                (fromBatch ? run.Swept!.Where(variable => variable.Name != "seed") : run.Described())
                    .DistinctBy(variable => variable.Name)
                    .ToDictionary()
            )
            .ToList();
        TellApart(runs, variables);
        var groups = runs.Zip(variables)
            .GroupBy(entry => Key(entry.Second, _ => true))
            .Select(group => new RunGroup(group.First().Second, [.. group.Select(entry => entry.First)]))
            .ToList();

        // A parameter that differs only between systems is told by the system's name already.
        bool Differs(string name) =>
            variables
                .GroupBy(own => IsOfTheTask(name) ? "" : own["system"])
                .Any(same => same.Select(own => own.GetValueOrDefault(name)).Distinct().Count() > 1);
        Differing =
        [
            .. variables.SelectMany(own => own.Keys).Distinct().Where(name => name == "system" || Differs(name)),
        ];
        foreach (var group in groups)
        {
            var parts = Differing
                .Where(name => group.Variables.GetValueOrDefault(name) is { Length: > 0 })
                .Select(name =>
                    name is "system" or "sequence" or "log" or "replay"
                        ? group.Variables[name]
                        : $"{name.Replace("camera.", "", StringComparison.Ordinal)}={group.Variables[name]}"
                );
            group.Label = string.Join(", ", parts) + (group.Oracle is null ? "" : " (oracle-assisted)");
        }

        Races =
        [
            .. groups
                .GroupBy(group => Key(group.Variables, IsOfTheTask))
                .Select(race =>
                    race.OrderBy(group => !group.IsComplete)
                        .ThenBy(group => group.Oracle is not null)
                        .ThenByDescending(group => group.IsComplete ? 1 : group.Coverage.Min)
                        .ThenBy(group => group[Metric.Ate].Median ?? double.PositiveInfinity)
                        .ToList()
                ),
        ];
        foreach (var (place, group) in Races.SelectMany(race => race.Where(group => group.Oracle is null).Index()))
        {
            group.Rank = place + 1;
        }

        // Most systems have no search area, so one that does would add a column with nothing to compare.
        Metrics =
        [
            .. Metric.All.Where(metric =>
                metric.Key == "searchArea"
                    ? runs.All(run => run[metric.Path] is not null)
                    : runs.Any(run => run[metric.Path] is not null)
            ),
        ];
    }

    /// <summary>The groups that share a sequence and its noise, the complete ones first, and those by their ATE.</summary>
    public List<List<RunGroup>> Races { get; }

    public IEnumerable<RunGroup> Groups => Races.SelectMany(race => race);

    public List<string> Differing { get; }

    public List<Metric> Metrics { get; }

    public IEnumerable<Warning> Warnings =>
        Groups
            .SelectMany(group => group.Runs)
            .Where(run => run.Failure is not null)
            .Select(run => new Warning("invalid-log", run.Failure!))
            .Concat(
                Groups
                    .Where(group => !group.IsComplete)
                    .Select(group => new Warning(
                        "incomplete",
                        $"{group.Label}: {group.Runs.Count(run => !run.IsComplete)} of {group.Runs.Count} runs crashed, reset, or covered under 95%. Its errors describe what was tracked, and it ranks last."
                    ))
            )
            .Concat(
                Groups
                    .SelectMany(group => group.Runs)
                    .Select(run => (string?)Headline.At(run.Summary, "trajectory.alignment"))
                    .OfType<string>()
                    .Distinct()
                    .ToList()
                    is { Count: > 1 } alignments
                    ?
                    [
                        new(
                            "mixed-alignments",
                            $"The runs are aligned differently ({string.Join(", ", alignments)}), and a fitted scale lowers the error. --align gives them the same."
                        ),
                    ]
                    : []
            )
            .Concat(
                Groups
                    .SelectMany(group =>
                        group
                            .Runs.SelectMany(run => run.Summary is null ? [] : Warning.FromJson(run.Summary))
                            .Select(warning => (warning.Code, group.Label))
                    )
                    .Where(found =>
                        found.Code
                            is not (
                                "oracle-assisted"
                                or "low-coverage"
                                or "crashed"
                                or "timed-out"
                                or "log-cut-off"
                                or "resets"
                                or "too-few-poses"
                            )
                    )
                    .Distinct()
                    .GroupBy(found => found.Code)
                    .Select(found => new Warning(
                        found.Key,
                        $"The evaluation warns of this for {string.Join("; ", found.Take(4).Select(one => one.Label))}{(found.Count() > 4 ? " and others" : "")}. Each run's own report says more."
                    ))
            );

    /// <summary>Each group beside one that had ideal measurements in the same race. What is left with those is the estimator's; the rest comes from matching.</summary>
    public IEnumerable<(RunGroup Real, RunGroup Ideal)> Splits =>
        Races.SelectMany(race =>
            race.Where(group => group.IsComplete).ToList() is var complete
                ? complete
                    .Where(IsIdeal)
                    .SelectMany(ideal =>
                        complete
                            .Where(real => !IsIdeal(real) && IsSameEstimator(real, ideal))
                            .Select(real => (real, ideal))
                    )
                : []
        );

    public static string Key(IReadOnlyDictionary<string, string> variables, Func<string, bool> counts) =>
        string.Join('\0', variables.Where(pair => counts(pair.Key)).OrderBy(pair => pair.Key, StringComparer.Ordinal));

    public JsonObject ToJson() =>
        new()
        {
            ["version"] = 1,
            ["tool"] = Product.Version,
            ["groups"] = new JsonArray([
                .. Groups.Select(group => new JsonObject([
                    .. new Dictionary<string, JsonNode?>
                    {
                        ["label"] = group.Label,
                        ["variables"] = new JsonObject(
                            group.Variables.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value))
                        ),
                        ["rank"] = group.Rank,
                        ["complete"] = group.IsComplete,
                        ["oracleAssisted"] = group.Oracle is not null,
                        ["runs"] = new JsonArray([
                            .. group.Runs.Select(run => new JsonObject
                            {
                                ["log"] = Path.GetFullPath(run.Folder),
                                ["seed"] = run.Seed,
                                ["status"] = run.Status,
                                ["complete"] = run.IsComplete,
                            }),
                        ]),
                        ["coverage"] = group.Coverage.ToJson(),
                    },
                    .. Metric.All.Select(metric => KeyValuePair.Create(metric.Key, (JsonNode?)group[metric].ToJson())),
                ])),
            ]),
            ["splits"] = new JsonArray([
                .. Splits.Select(split => new JsonObject
                {
                    ["label"] = split.Real.Label,
                    ["ate"] = split.Real[Metric.Ate].Median,
                    ["estimation"] = split.Ideal[Metric.Ate].Median,
                    ["matching"] = split.Real[Metric.Ate].Median - split.Ideal[Metric.Ate].Median,
                }),
            ]),
            ["warnings"] = Warning.ToJson(Warnings),
        };

    private static bool IsOfTheTask(string variable) =>
        variable is "sequence" or "noise"
        || variable.Split('.')[0] is "scene" or "camera" or "trajectory" or "options" or "declare" or "sensor";

    private static bool IsIdeal(RunGroup group) =>
        group.Oracle?.Contains("measurements", StringComparison.Ordinal) == true;

    // By the logs' own system names and parameters, since a batch's labels are free.
    private static bool IsSameEstimator(RunGroup a, RunGroup b) =>
        a.Typical.Described().Where(NotOfMatching).ToHashSet().SetEquals(b.Typical.Described().Where(NotOfMatching));

    private static bool NotOfMatching((string Name, string) variable) =>
        variable.Name is not ("matching" or "normals" or "replay");

    /// <summary>Runs that look alike are seeds of one experiment only if they have the same sequence and oracle, and different seeds.</summary>
    private static void TellApart(IReadOnlyList<ComparedRun> runs, List<Dictionary<string, string>> variables)
    {
        var entries = runs.Zip(variables, (run, own) => (Run: run, Own: own)).ToList();
        string Id(ComparedRun run) =>
            $"{Headline.At(run.Summary, "sequence.id")} {Headline.At(run.Summary, "sequence.frames")}";
        foreach (
            var race in entries
                .Where(entry => entry.Run.Summary is not null)
                .GroupBy(entry => Key(entry.Own, IsOfTheTask))
                .ToList()
        )
        {
            var ids = race.Select(entry => Id(entry.Run)).Distinct().ToList();
            race.Where(_ => ids.Count > 1)
                .ToList()
                .ForEach(entry => entry.Own["sequence"] += $" #{ids.IndexOf(Id(entry.Run)) + 1}");
        }

        foreach (var alike in entries.GroupBy(entry => Key(entry.Own, _ => true)).ToList())
        {
            var seeds = alike
                .Select(entry =>
                    entry.Run.Swept?.FirstOrDefault(variable => variable.Name == "seed").Value ?? entry.Run.Seed
                )
                .ToList();
            if (
                seeds.Count > 1
                && (
                    seeds.Contains(null)
                    || seeds.Distinct().Count() < seeds.Count
                    || alike.DistinctBy(entry => entry.Run.Oracle).Count(entry => entry.Run.Summary is not null) > 1
                )
            )
            {
                alike.ToList().ForEach(entry => entry.Own["log"] = Paths.Tidy(entry.Run.Folder));
            }
        }
    }
}
