using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Experiments.Batches;

/// <summary>A sequence's folder, with the name under which it appears in a batch's tables.</summary>
internal sealed record NamedSequence(string Name, string Folder);

/// <summary>Collects the distinct sequences of a batch, so that each is rendered only once.</summary>
internal sealed class SequencePlanner(Repository repository, string parentFolder, FolderNames folderNames)
{
    // The key is a setup's fingerprint, or the folder of a sequence that already exists.
    private readonly OrderedDictionary<string, PlannedSequence> _sequences = [];

    public IReadOnlyList<PlannedSequence> Sequences => _sequences.Values;

    /// <summary>Finds or adds the sequence that a source gives with the varied values.</summary>
    /// <param name="source">A <c>setup</c> or a <c>sequence</c> element of the batch file.</param>
    /// <param name="varied">The values that change the setup.</param>
    public NamedSequence Plan(Element source, IReadOnlyList<Field> varied)
    {
        if (source.Name == "sequence")
        {
            return PlanExisting(source, varied);
        }

        var setup = ReadSetup(source, varied);
        var fingerprint = Fingerprint(setup);
        if (!_sequences.TryGetValue(fingerprint, out var sequence))
        {
            var name = FolderNames.WithValues(setup.Name, varied);
            var folder = folderNames.Reserve(parentFolder, name);
            sequence = new PlannedSequence(folder, setup with { Name = FolderNames.Slug(name) });
            _sequences.Add(fingerprint, sequence);
        }

        return new NamedSequence(source.OptionalText("name") ?? setup.Name, sequence.Folder);
    }

    private NamedSequence PlanExisting(Element source, IReadOnlyList<Field> varied)
    {
        if (varied is [var field, ..])
        {
            throw field.Place.Error(
                $"\"{field.Name}\" cannot be varied, since a <sequence> is rendered already. Use a <setup>."
            );
        }

        source.Allow(["source", "name"]);
        var sequence = Sequence.Load(source.FilePath("source"));
        _sequences.TryAdd(sequence.Folder, new PlannedSequence(sequence.Folder, Setup: null));
        return new NamedSequence(source.OptionalText("name") ?? sequence.Name, sequence.Folder);
    }

    private Setup ReadSetup(Element source, IReadOnlyList<Field> varied)
    {
        var element = repository.Resolve(ItemKind.Setup, source);
        foreach (var field in varied)
        {
            element = SetupOverride.Apply(element, field);
        }

        return Setup.Read(element, repository);
    }

    /// <summary>
    /// Hashes the setup as it was read, so that two spellings of one setup, such as 0.1 and 0.10, share their frames.
    /// </summary>
    private static string Fingerprint(Setup setup)
    {
        var parts = new List<string>
        {
            XmlOutput.ToText(xml => setup.Scene.Write(xml, "/")),
            $"{setup.Camera}",
            $"{setup.Options}",
            $"{setup.Trajectory.IsSpline}",
        };
        foreach (var keyframe in setup.Trajectory.Keyframes)
        {
            var keyframeXml = XmlOutput.ToText(xml =>
                xml.Start("keyframe").Set("time", keyframe.Time.Nanoseconds).SetPose(keyframe.WorldFromCamera).End()
            );
            parts.Add(keyframeXml);
        }

        return ContentHash.Of(parts);
    }
}
