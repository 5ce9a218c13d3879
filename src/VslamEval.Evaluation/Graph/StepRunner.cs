using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Graph;

/// <summary>
/// Runs each step of a plan as soon as its inputs stand, and skips those that are up to date. A step writes into a
/// draft folder, and its files reach the evaluation's folder only once it has succeeded.
/// </summary>
/// <param name="graph">Says which step waits for which.</param>
/// <param name="folder">The evaluation's folder.</param>
/// <param name="sources">The inputs that no step produces, by the names that steps need them under.</param>
/// <param name="sequence">The sequence that the log was made on.</param>
/// <param name="work">Provides the draft and scratch folders.</param>
internal sealed class StepRunner(
    StepGraph graph,
    string folder,
    IReadOnlyDictionary<string, StepSource> sources,
    Sequence sequence,
    WorkFolder work
)
{
    private static readonly int MaxStepsAtOnce = Math.Max(2, Environment.ProcessorCount);

    private readonly StepStore _store = new(folder);

    /// <summary>Is called with each step's name as it starts.</summary>
    public Action<string> Starting { get; init; } = _ => { };

    /// <summary>
    /// A step that fails stops those that depend on it. The others finish before its error is thrown.
    /// </summary>
    public async Task<StepOutcome[]> RunAsync(IReadOnlyList<IEvaluationStep> plan, CancellationToken cancellation)
    {
        using var slots = new SemaphoreSlim(MaxStepsAtOnce);
        var tasks = new Dictionary<string, Task<StepOutcome>>();
        foreach (var step in plan)
        {
            var dependencies = graph.DependenciesOf(step).Select(dependency => tasks[dependency.Name]).ToList();
            tasks[step.Name] = Task.Run(() => RunWhenReadyAsync(step, dependencies, slots, cancellation), cancellation);
        }

        try
        {
            return await Task.WhenAll(tasks.Values);
        }
        finally
        {
            _store.DropOutdated(sources);
        }
    }

    /// <summary>The outcomes of the last run if every step is up to date, and else null. It writes nothing.</summary>
    public List<StepOutcome>? FindUpToDate(IReadOnlyList<IEvaluationStep> plan)
    {
        var outcomes = new List<StepOutcome>();
        foreach (var step in plan)
        {
            var settings = HashOfSettings(step, WarningsBefore(step));
            if (_store.FindUpToDate(step.Name, settings, HashInputs(step)) is not { } lastRun)
            {
                return null;
            }

            outcomes.Add(new StepOutcome(step.Name, Skipped: true, [.. lastRun.Outputs.Keys], lastRun.Warnings));
        }

        return outcomes;
    }

    /// <summary>All but its inputs that a step's files can depend on, as one hash.</summary>
    private static string HashOfSettings(IEvaluationStep step, List<Warning> earlierWarnings) =>
        ContentHash.Of([
            Product.Build,
            step.Settings,
            .. step.Produces,
            .. earlierWarnings.Select(warning => warning.ToString()),
        ]);

    /// <summary>The hash of each declared file that a step has written, by name. All other files are ignored.</summary>
    private static Dictionary<string, string> HashOutputs(IEvaluationStep step, string draftFolder)
    {
        var outputs = Paths
            .FilesBelow(draftFolder)
            .Where(file => StepContext.IsPlainName(file) && MatchesAny(step.Produces, file))
            .ToDictionary(file => file, file => ContentHash.OfFile(Path.Combine(draftFolder, file)));

        // A pattern may match no file at all, but a name is a promise.
        var promised = step is BuiltInStep { MayOmitFiles: true }
            ? []
            : step.Produces.Where(file => !file.Contains('*'));
        if (promised.FirstOrDefault(file => !outputs.ContainsKey(file)) is { } missing)
        {
            throw new ToolException(
                $"the step \"{step.Name}\" ended without writing \"{missing}\". Make it write that file, or take the "
                    + "file out of what it produces."
            );
        }

        return outputs;
    }

    private static bool MatchesAny(IEnumerable<string> patterns, string file) =>
        patterns.Any(pattern => StepContext.Matches(pattern, file));

    private async Task<StepOutcome> RunWhenReadyAsync(
        IEvaluationStep step,
        List<Task<StepOutcome>> dependencies,
        SemaphoreSlim slots,
        CancellationToken cancellation
    )
    {
        await Task.WhenAll(dependencies);
        await slots.WaitAsync(cancellation);
        try
        {
            return await RunOrSkipAsync(step, cancellation);
        }
        finally
        {
            slots.Release();
        }
    }

    private async Task<StepOutcome> RunOrSkipAsync(IEvaluationStep step, CancellationToken cancellation)
    {
        var inputs = HashInputs(step);
        var earlierWarnings = WarningsBefore(step);
        var settings = HashOfSettings(step, earlierWarnings);
        if (_store.FindUpToDate(step.Name, settings, inputs) is { } lastRun)
        {
            return new StepOutcome(step.Name, Skipped: true, [.. lastRun.Outputs.Keys], lastRun.Warnings);
        }

        Starting(step.Name);
        _store.Drop(step.Name);
        var inputPaths = inputs.Keys.ToDictionary(input => input, PathOfInput);
        var draftFolder = work.CreateScratchFolder();
        var scratchFolder = work.CreateScratchFolder();
        var context = new StepContext(step, inputPaths, sequence, draftFolder, scratchFolder)
        {
            EarlierWarnings = earlierWarnings,
        };
        await step.RunAsync(context, cancellation);

        var outputs = HashOutputs(step, draftFolder);
        _store.Publish(new StepRecord(step.Name, settings, inputs, outputs, context.Warnings), draftFolder);
        Directory.Delete(scratchFolder, recursive: true);
        return new StepOutcome(step.Name, Skipped: false, [.. outputs.Keys], context.Warnings);
    }

    /// <summary>The hash of each source and each file that the step needs, by name.</summary>
    private Dictionary<string, string> HashInputs(IEvaluationStep step)
    {
        var sourceHashes = sources.Select(source => KeyValuePair.Create(source.Key, source.Value.Hash));
        var fileHashes = graph.DependenciesOf(step).SelectMany(dependency => _store.RecordOf(dependency).Outputs);
        return sourceHashes.Concat(fileHashes).Where(input => MatchesAny(step.Needs, input.Key)).ToDictionary();
    }

    private List<Warning> WarningsBefore(IEvaluationStep step) =>
        [.. graph.AncestorsOf(step).SelectMany(ancestor => _store.RecordOf(ancestor).Warnings).Distinct()];

    private string PathOfInput(string input) =>
        sources.TryGetValue(input, out var source) ? source.Path : _store.PathOf(input);
}
