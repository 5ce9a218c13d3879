using System.Text.RegularExpressions;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

/// <summary>A sequence of a batch. One without a setup exists already.</summary>
internal sealed record PlannedSequence(string Folder, Setup? Setup);

/// <summary>A run of a batch.</summary>
/// <param name="Folder">Its log.</param>
/// <param name="Variables">What tells it from the others.</param>
/// <param name="Experiment">With the system's label as its name.</param>
/// <param name="System">The bundled system, or null for a command.</param>
/// <param name="Command">The command's words.</param>
internal sealed record PlannedRun(
    string Folder,
    IReadOnlyList<(string Name, string Value)> Variables,
    Experiment Experiment,
    string? System,
    IReadOnlyList<string> Command
);

/// <summary>All that a batch file asks for, checked and spelt out.</summary>
internal sealed partial class BatchPlan
{
    private const int MaxRuns = 100_000;
    private const string SensorPrefix = "sensor.";

    private static readonly string[] RunVariables = ["noise", "seed"];
    private static readonly string[] SetupParts = ["scene", "camera", "trajectory", "options", "declare"];

    private readonly Repository _repository;
    private readonly string _sequenceFolder;
    private readonly Dictionary<string, PlannedSequence> _sequences = [];
    private readonly HashSet<string> _folders = new(StringComparer.OrdinalIgnoreCase);

    public BatchPlan(string path, Repository repository, string? folder, string? sequenceFolder)
    {
        var root = XmlInput
            .Load(path, "batch")
            .Allow(
                ["version", "name", "description", "noise", "seed", "timeout"],
                ["setup", "sequence", "system", "vary", "sensor"]
            );
        Name = root.OptionalText("name") ?? Path.GetFileNameWithoutExtension(path);
        (_repository, Folder) = (repository, folder ?? Path.Combine("batches", Slug(Name)));
        _sequenceFolder = sequenceFolder ?? Path.Combine(Folder, "sequences");
        TimeLimit = root.Real("timeout", new(0.001, 2e6), ExternalSystem.DefaultTimeLimit);
        var (sources, systems) = (
            root.Children.Where(child => child.Name is "setup" or "sequence").ToList(),
            root.ChildrenNamed("system").ToList()
        );
        if (sources.Count == 0 || systems.Count == 0)
        {
            throw root.Error("a batch needs a <setup> or a <sequence>, and a <system>. Add them.");
        }

        var cells = Sweep(root);
        if (cells.Count * sources.Count * systems.Sum(system => (long)Sweep(system).Count) is > MaxRuns and var count)
        {
            throw root.Error($"this makes {count} runs, and the limit is {MaxRuns}. Split the batch.");
        }

        foreach (var (source, cell) in sources.SelectMany(source => cells.Select(cell => (source, cell))))
        {
            var settings = cell.Where(field => RunVariables.Contains(field.Name))
                .Aggregate(root, (element, field) => element.With(field));
            var (name, sequence) = PlanSequence(
                source,
                [.. cell.Where(field => !RunVariables.Contains(field.Name) && !IsOfSensor(field))]
            );
            var sensor = cell.Where(IsOfSensor)
                .Aggregate(new Sensor().With(root.Child("sensor")), (sofar, field) =>
                    sofar.With(field with { Name = field.Name[SensorPrefix.Length..] })
                );
            PlanCell(
                new(sequence.Folder)
                {
                    Noise = settings.Real("noise", Experiment.NoiseBounds, 0),
                    Seed = settings.Long("seed", fallback: 1),
                    Sensor = sensor,
                },
                name,
                cell,
                systems
            );
        }
    }

    public string Name { get; }

    public string Folder { get; }

    public double TimeLimit { get; }

    public IReadOnlyCollection<PlannedSequence> Sequences => _sequences.Values;

    /// <summary>A run comes after the one whose features it replays.</summary>
    public List<PlannedRun> Runs { get; } = [];

    /// <summary>Every combination of an element's <c>vary</c> children.</summary>
    private static List<Field[]> Sweep(Element parent) =>
        parent
            .ChildrenNamed("vary")
            .Aggregate(
                (List<Field[]>)
                    [
                        [],
                    ],
                (cells, vary) =>
                {
                    var name = vary.Allow(["name", "values"]).Text("name");
                    var values = Value()
                        .Matches(vary.Text("values"))
                        .Select(match => match.Groups[1].Success ? match.Groups[1].Value : match.Value.TrimEnd(','))
                        .ToList();
                    if (
                        Value()
                            .Matches(vary.Text("values"))
                            .FirstOrDefault(match =>
                                !match.Groups[1].Success && match.Value.TrimEnd(',').Contains(',')
                            ) is
                        { } joined
                    )
                    {
                        throw vary.Error(
                            $"\"{joined.Value}\" could be one value or several. Set values apart by spaces, write decimals with a point, or put it in single quotes."
                        );
                    }

                    return Array.Exists(cells[0], field => field.Name == name)
                        || values.Distinct().Count() < values.Count
                        || values.Count == 0
                            ? throw vary.Error(
                                $"\"{name}\" is varied twice, or has a value twice. Give it one list of different values."
                            )
                        : (long)cells.Count * values.Count > MaxRuns
                            ? throw vary.Error(
                                $"this makes more than {MaxRuns} runs, which is the limit. Split the batch."
                            )
                        :
                        [
                            .. cells.SelectMany(cell =>
                                values.Select(value => (Field[])[.. cell, new(name, value, vary.Place)])
                            ),
                        ];
                }
            );

    private static bool IsOfSensor(Field field) => field.Name.StartsWith(SensorPrefix, StringComparison.Ordinal);

    private static string Slug(string text) =>
        Unsafe().Replace(text, "-").TrimStart('.', '-') is { Length: > 0 } slug
            ? slug[..Math.Min(slug.Length, 150)]
            : "unnamed";

    private static string Describe(string name, IEnumerable<Field> fields) =>
        string.Join('_', fields.Select(field => $"{field.Name.Split('.')[^1]}={field.Value}").Prepend(name));

    /// <summary>Sets <c>camera.shutter</c> or the like, as if the setup's own element had that attribute.</summary>
    private static Element Override(Element setup, Field field)
    {
        if (field.Name.Split('.') is not [var part, var attribute] || !SetupParts.Contains(part))
        {
            throw field.Place.Error(
                $"\"{field.Name}\" cannot be varied here.{Spelling.DidYouMean(field.Name, RunVariables)} Vary noise, seed, sensor.NAME, a setup's attribute such as camera.shutter, or declare.NAME; a system's parameter is varied inside its <system>."
            );
        }

        var name = part == "declare" ? "scene" : part;
        var element = setup.Child(name) ?? new(name, field.Place, [], []);
        Element declaration = new(
            "declare",
            field.Place,
            [
                new("name", attribute, field.Place),
                field with
                {
                    Name = Number.TryParse(field.Value, out double _) ? "number" : "text",
                },
            ],
            []
        );
        var changed =
            part == "declare"
                ? element.WithChildren([
                    .. element.Children.Where(child => child.OptionalText("name") != attribute),
                    declaration,
                ])
            : attribute == "source" && part == "trajectory"
                ? element.With(field with { Name = attribute }).WithChildren([])
            : element.With(field with { Name = attribute });
        return setup.WithChildren([.. setup.Children.Where(child => child != element), changed]);
    }

    private (string Name, PlannedSequence Sequence) PlanSequence(Element source, Field[] varied)
    {
        if (source.Name == "sequence")
        {
            var loaded = varied is [var field, ..]
                ? throw field.Place.Error(
                    $"\"{field.Name}\" cannot be varied, since a <sequence> is rendered already. Use a <setup>."
                )
                : Sequence.Load(source.Allow(["source", "name"]).FilePath("source"));
            _sequences.TryAdd(loaded.Folder, new(loaded.Folder, null));
            return (source.OptionalText("name") ?? loaded.Name, _sequences[loaded.Folder]);
        }

        var setup = Setup.Read(varied.Aggregate(_repository.Resolve(ItemKind.Setup, source), Override), _repository);

        // Two spellings of one setup share their frames.
        var key = ContentHash.Of([
            XmlOutput.ToText(xml => setup.Scene.Write(xml, "/")),
            $"{setup.Camera}",
            $"{setup.Options}",
            $"{setup.Trajectory.IsSpline}",
            .. setup.Trajectory.Keyframes.Select(keyframe =>
                XmlOutput.ToText(xml =>
                    xml.Start("keyframe").Set("time", keyframe.Time.Nanoseconds).SetPose(keyframe.WorldFromCamera).End()
                )
            ),
        ]);
        if (!_sequences.TryGetValue(key, out var sequence))
        {
            var name = Describe(setup.Name, varied);
            _sequences[key] = sequence = new(NewFolder(_sequenceFolder, name), setup with { Name = Slug(name) });
        }

        return (source.OptionalText("name") ?? setup.Name, sequence);
    }

    private void PlanCell(Experiment cell, string sequenceName, Field[] varied, List<Element> systems)
    {
        var logs = new Dictionary<string, List<string>>();
        foreach (var system in systems)
        {
            system.Allow(["name", "label", "features", "oracle"], ["parameter", "vary", "command"]);
            var command = system.Child("command") is { } element ? new CommandLine(element) : null;
            var bundled = command is null ? RunCommand.FindSystem(system.Text("name"), system.Place) : null;
            var label = system.OptionalText("label") ?? system.Text("name");
            var features =
                system.OptionalText("features") is not { } source ? null
                : logs.GetValueOrDefault(source) is [var only] ? only
                : logs.ContainsKey(source)
                    ? throw system.Error(
                        $"\"{source}\" varies its parameters, so it has several logs. Replay a system that has one."
                    )
                : File.Exists(Path.Combine(system.FilePath("features"), LogReader.FileName))
                    ? system.FilePath("features")
                : throw system.Error(
                    $"features=\"{source}\" is neither the label of a system above nor a log.{Spelling.DidYouMean(source, logs.Keys)} Correct it."
                );
            if (!logs.TryAdd(label, []))
            {
                throw system.Error($"two systems are called \"{label}\". Give each its own label.");
            }

            foreach (var parameters in Sweep(system))
            {
                var experiment = cell with
                {
                    System = label,
                    Features = features,
                    Oracle = OracleData.Parse(system),
                    Settings = [.. Experiment.ReadParameters(system), .. parameters],
                };
                experiment = bundled is null ? experiment : RunCommand.WithItsOracle(experiment, bundled);
                if (experiment is { Oracle: not Oracle.None, Features: null })
                {
                    throw system.Error(
                        "this system uses the oracle, which tells the truth about replayed features. Add features=\"LABEL\" with the label of a system above."
                    );
                }

                logs[label]
                    .Add(
                        NewFolder(
                            Path.Combine(Folder, "runs"),
                            $"{Describe(sequenceName, varied.Where(field => field.Name != "seed"))}_{Describe(label, parameters.Concat(varied.Where(field => field.Name == "seed")))}"
                        )
                    );
                Runs.Add(
                    new(
                        logs[label][^1],
                        [
                            ("sequence", sequenceName),
                            .. varied
                                .Where(field => !RunVariables.Contains(field.Name))
                                .Select(field => (field.Name, field.Value)),
                            ("noise", Number.Format(cell.Noise)),
                            ("seed", $"{cell.Seed}"),
                            ("system", label),
                            .. new Parameters(experiment.Settings).Effective.Select(pair => (pair.Key, pair.Value)),
                        ],
                        experiment,
                        bundled?.Name,
                        command is null ? [] : [command.Program, .. command.Arguments]
                    )
                );
            }
        }
    }

    private string NewFolder(string parent, string name) =>
        Enumerable
            .Range(1, MaxRuns)
            .Select(n => Path.Combine(parent, Slug(name) + (n > 1 ? $"-{n}" : "")))
            .First(_folders.Add);

    [GeneratedRegex(@"'([^']*)'|[^\s;]+")]
    private static partial Regex Value();

    [GeneratedRegex(@"[^A-Za-z0-9._=+-]+")]
    private static partial Regex Unsafe();
}
