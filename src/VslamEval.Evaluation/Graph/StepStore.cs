using System.Collections.Concurrent;
using VslamEval.Files;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Graph;

/// <summary>
/// The files in an evaluation's folder, with the record of which step made each, and from what. Those records decide
/// which steps are up to date, and which files are ours to replace. Steps on several threads may use it at once.
/// </summary>
internal sealed class StepStore
{
    private readonly string _folder;
    private readonly ConcurrentDictionary<string, StepRecord> _records = new();

    /// <summary>
    /// Held while the folder changes, so that the saved records and the files always change together.
    /// </summary>
    private readonly Lock _changing = new();

    public StepStore(string folder)
    {
        _folder = folder;
        foreach (var record in StepRecord.LoadAll(folder))
        {
            _records.TryAdd(record.Name, record);
        }
    }

    /// <summary>The record of a step that has run, or has been found up to date.</summary>
    public StepRecord RecordOf(IEvaluationStep step) => _records[step.Name];

    public string PathOf(string file) => Path.Combine(_folder, file);

    /// <summary>The record of the step's last run, if a new run would make the same files. Otherwise null.</summary>
    /// <param name="step">The step's name.</param>
    /// <param name="settings">The hash of its code and settings.</param>
    /// <param name="inputs">The hash of each of its inputs, by name.</param>
    public StepRecord? FindUpToDate(string step, string settings, Dictionary<string, string> inputs)
    {
        if (!_records.TryGetValue(step, out var last) || last.Settings != settings)
        {
            return null;
        }

        var hasSameInputs = last.Inputs.Count == inputs.Count && !last.Inputs.Except(inputs).Any();
        var isUpToDate = hasSameInputs && last.Outputs.All(output => IsUnchanged(output.Key, output.Value));
        return isUpToDate ? last : null;
    }

    /// <summary>Copies the intact results of some steps into an empty folder, where they count as its own.</summary>
    public void CopyTo(string folder, IEnumerable<IEvaluationStep> steps)
    {
        var intact = steps
            .Select(step => _records.GetValueOrDefault(step.Name))
            .OfType<StepRecord>()
            .Where(record => record.Outputs.All(output => IsUnchanged(output.Key, output.Value)))
            .ToList();
        StepRecord.SaveAll(folder, intact);
        foreach (var file in intact.SelectMany(record => record.Outputs.Keys))
        {
            // File.Copy would also copy the permissions of a read-only file.
            var path = Path.Combine(folder, file);
            Paths.CreateParent(path);
            using var original = File.OpenRead(PathOf(file));
            using var copy = File.Create(path);
            original.CopyTo(copy);
        }
    }

    /// <summary>Moves the files of a step that has succeeded from its draft folder into place.</summary>
    public void Publish(StepRecord record, string draftFolder)
    {
        lock (_changing)
        {
            foreach (var file in record.Outputs.Keys)
            {
                MakeRoomFor(file);
            }

            // The record goes first, so that whenever this process dies, every file of ours is known as ours.
            _records[record.Name] = record;
            StepRecord.SaveAll(_folder, _records.Values);
            foreach (var file in record.Outputs.Keys)
            {
                Paths.CreateParent(PathOf(file));
                File.Move(Path.Combine(draftFolder, file), PathOf(file));
            }
        }
    }

    /// <summary>Deletes the files and the record of a step, if it has any.</summary>
    public void Drop(string step)
    {
        lock (_changing)
        {
            if (_records.TryRemove(step, out var record))
            {
                record.DeleteOutputs(_folder);
                StepRecord.SaveAll(_folder, _records.Values);
            }
        }
    }

    /// <summary>
    /// Deletes whatever was made from inputs that have changed or gone, so that no old result lies beside new ones.
    /// Dropping one step makes those after it outdated in turn.
    /// </summary>
    public void DropOutdated(IReadOnlyDictionary<string, StepSource> sources)
    {
        while (_records.Values.FirstOrDefault(record => IsOutdated(record, sources)) is { } outdated)
        {
            Drop(outdated.Name);
        }
    }

    private bool IsUnchanged(string file, string hash) =>
        File.Exists(PathOf(file)) && ContentHash.OfFile(PathOf(file)) == hash;

    private void MakeRoomFor(string file)
    {
        // Another step can own the file only if it is the same step under a former name.
        var formerOwners = _records.Values.Where(record => record.Outputs.ContainsKey(file)).ToList();
        foreach (var owner in formerOwners)
        {
            Drop(owner.Name);
        }

        // What is still there is the user's, and so is any place that a link leads to outside the folder.
        var path = PathOf(file);
        if (Path.Exists(path) || !Paths.IsInside(Paths.FollowLinks(path), Paths.FollowLinks(_folder)))
        {
            throw new Place(path).Error(
                "`evaluate` did not write what is at this place, so it leaves it alone. Move it away, and evaluate "
                    + "again."
            );
        }
    }

    private bool IsOutdated(StepRecord record, IReadOnlyDictionary<string, StepSource> sources) =>
        record.Inputs.Any(input => CurrentHashOf(input.Key, sources) != input.Value);

    /// <summary>Null for a file that no record lists.</summary>
    private string? CurrentHashOf(string input, IReadOnlyDictionary<string, StepSource> sources)
    {
        if (sources.TryGetValue(input, out var source))
        {
            return source.Hash;
        }

        var producer = _records.Values.FirstOrDefault(record => record.Outputs.ContainsKey(input));
        return producer?.Outputs[input];
    }
}
