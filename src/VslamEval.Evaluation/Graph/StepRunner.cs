using System.Collections.Concurrent;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>An input that no step makes.</summary>
internal sealed record StepSource(string Path, string Hash);

internal sealed record StepOutcome(
    string Name,
    bool Skipped,
    IReadOnlyList<string> Files,
    IReadOnlyList<Warning> Warnings
);

/// <summary>Runs steps as soon as their inputs stand, and keeps the evaluation's folder free of results that their inputs have left behind.</summary>
internal sealed class StepRunner(
    StepGraph graph,
    string folder,
    IReadOnlyDictionary<string, StepSource> sources,
    Sequence sequence,
    WorkFolder work
)
{
    private readonly ConcurrentDictionary<string, StepRecord> _records = new(
        StepRecord
            .LoadAll(folder)
            .DistinctBy(record => record.Name)
            .Select(record => KeyValuePair.Create(record.Name, record))
    );
    private readonly Lock _publishing = new();

    /// <summary>Gets a step's name as it starts.</summary>
    public Action<string> Starting { get; init; } = _ => { };

    /// <summary>A failed step stops those that depend on it; the others finish, and then its error is thrown.</summary>
    public async Task<StepOutcome[]> RunAsync(IReadOnlyList<IEvaluationStep> plan, CancellationToken cancellation)
    {
        using var slots = new SemaphoreSlim(Math.Max(2, Environment.ProcessorCount));
        var tasks = new Dictionary<string, Task<StepOutcome>>();
        foreach (var step in plan)
        {
            var before = graph.Before(step).Select(earlier => tasks[earlier.Name]).ToList();
            tasks[step.Name] = Task.Run(
                async () =>
                {
                    await Task.WhenAll(before);
                    await slots.WaitAsync(cancellation);
                    try
                    {
                        return await RunOrSkipAsync(step, cancellation);
                    }
                    finally
                    {
                        slots.Release();
                    }
                },
                cancellation
            );
        }

        try
        {
            return await Task.WhenAll(tasks.Values);
        }
        finally
        {
            DropOutdated();
        }
    }

    private async Task<StepOutcome> RunOrSkipAsync(IEvaluationStep step, CancellationToken cancellation)
    {
        var made = graph.Before(step).SelectMany(earlier => _records[earlier.Name].Outputs);
        var inputs = sources
            .Select(source => KeyValuePair.Create(source.Key, source.Value.Hash))
            .Concat(made)
            .Where(file => step.Needs.Any(need => StepContext.Matches(need, file.Key)))
            .ToDictionary();
        var earlier = graph
            .Plan([step.Name])
            .SkipLast(1)
            .SelectMany(ancestor => _records[ancestor.Name].Warnings)
            .Distinct()
            .ToList();
        var settings = ContentHash.Of([
            Product.Build,
            step.Settings,
            .. step.Produces,
            .. earlier.Select(warning => warning.ToString()),
        ]);
        var old = _records.GetValueOrDefault(step.Name);
        if (
            old?.Settings == settings
            && old.Inputs.Count == inputs.Count
            && !old.Inputs.Except(inputs).Any()
            && old.Outputs.All(file =>
                File.Exists(PathOf(file.Key)) && ContentHash.OfFile(PathOf(file.Key)) == file.Value
            )
        )
        {
            return new(step.Name, Skipped: true, [.. old.Outputs.Keys], old.Warnings);
        }

        Starting(step.Name);
        Drop(step.Name);
        var paths = inputs.Keys.ToDictionary(
            name => name,
            name => sources.GetValueOrDefault(name)?.Path ?? PathOf(name)
        );
        var context = new StepContext(step, paths, sequence, work.Create(), work.Create())
        {
            EarlierWarnings = earlier,
        };
        await step.RunAsync(context, cancellation);
        var outputs = Paths
            .FilesBelow(context.DraftFolder)
            .Where(name =>
                StepContext.IsPlainName(name) && step.Produces.Any(pattern => StepContext.Matches(pattern, name))
            )
            .ToDictionary(name => name, name => ContentHash.OfFile(Path.Combine(context.DraftFolder, name)));
        foreach (var missing in step.Produces.Where(name => !name.Contains('*') && !outputs.ContainsKey(name)))
        {
            throw new ToolException(
                $"the step \"{step.Name}\" ended without writing \"{missing}\". Make it write that file, or take the file out of what it produces."
            );
        }

        Publish(new(step.Name, settings, inputs, outputs, context.Warnings), context.DraftFolder);
        Directory.Delete(context.ScratchFolder, recursive: true);
        return new(step.Name, Skipped: false, [.. outputs.Keys], context.Warnings);
    }

    private void Publish(StepRecord record, string drafts)
    {
        lock (_publishing)
        {
            foreach (var name in record.Outputs.Keys)
            {
                // The file of a step that has since been renamed.
                _records
                    .Values.Where(other => other.Outputs.ContainsKey(name))
                    .ToList()
                    .ForEach(other => Drop(other.Name));
                if (Path.Exists(PathOf(name)) || !Paths.IsInside(Paths.Real(PathOf(name)), Paths.Real(folder)))
                {
                    throw new Place(PathOf(name)).Error(
                        "`evaluate` did not write what is at this place, so it leaves it alone. Move it away, and evaluate again."
                    );
                }
            }

            // The record first: whenever this dies, every file of ours is known as ours.
            _records[record.Name] = record;
            StepRecord.SaveAll(folder, _records.Values);
            foreach (var name in record.Outputs.Keys)
            {
                Paths.CreateParent(PathOf(name));
                File.Move(Path.Combine(drafts, name), PathOf(name));
            }
        }
    }

    /// <summary>Deletes what was made from inputs that no longer stand, so that no old figure lies beside new ones.</summary>
    private void DropOutdated()
    {
        string? Current(string name) =>
            sources.GetValueOrDefault(name)?.Hash
            ?? _records
                .Values.Select(record => record.Outputs.GetValueOrDefault(name))
                .FirstOrDefault(hash => hash is not null);
        while (
            _records.Values.FirstOrDefault(record => record.Inputs.Any(input => Current(input.Key) != input.Value))
                is { } outdated
        )
        {
            Drop(outdated.Name);
        }
    }

    private void Drop(string step)
    {
        lock (_publishing)
        {
            if (_records.TryRemove(step, out var record))
            {
                record.DeleteOutputs(folder);
                StepRecord.SaveAll(folder, _records.Values);
            }
        }
    }

    private string PathOf(string name) => Path.Combine(folder, name);
}
