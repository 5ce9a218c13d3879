namespace VslamEval;

/// <summary>The truth that an experiment hands to its system about replayed features. A log made with any is marked as oracle-assisted.</summary>
[Flags]
public enum Oracle
{
    /// <summary>None.</summary>
    None = 0,

    /// <summary>Each feature's true normal.</summary>
    Normals = 1,

    /// <summary>Where a perfect matcher would have found what the replayed log measured.</summary>
    Measurements = 2,
}

/// <summary>What a frame holds of the truth.</summary>
internal sealed record OracleFrame(Dictionary<long, Vector3d> Normals, List<Measurement> Measurements);

/// <summary>Reads the truth of replayed features from their log's evaluation, where it has been traced.</summary>
internal static class OracleData
{
    public static string[] Names(Oracle oracle) =>
        [
            .. ((Oracle[])[Oracle.Normals, Oracle.Measurements])
                .Where(kind => oracle.HasFlag(kind))
                .Select(kind => kind.ToString().ToLowerInvariant()),
        ];

    /// <summary>An attribute's value; null for none.</summary>
    public static string? Format(Oracle oracle) => oracle == Oracle.None ? null : string.Join(' ', Names(oracle));

    public static Oracle Parse(Element element, string attribute = "oracle") =>
        (element.OptionalText(attribute) ?? "")
            .Split([' ', ','], StringSplitOptions.RemoveEmptyEntries)
            .Select(word =>
                new Element(element.Name, element.Place, [new(attribute, word, element.PlaceOf(attribute))], [])
                    .OptionalChoice<Oracle>(attribute)!
                    .Value
            )
            .Aggregate(Oracle.None, (all, kind) => all | kind);

    public static Warning Warning(Oracle oracle) =>
        new(
            "oracle-assisted",
            $"The system was given the true {string.Join(" and ", Names(oracle))} of its features. Its figures do not compare with an unaided system's."
        );

    /// <summary>Whether the log as it is now has its truth beside it.</summary>
    public static bool IsTraced(string log) =>
        LogReader.FileOf(log) is var file
        && File.Exists(Result(file, ResultFiles.TrueMeasurements))
        && XmlInput.RootOf(Result(file, ResultFiles.TrueFeatures))?.OptionalText("log") == ContentHash.OfFile(file);

    public static Dictionary<int, OracleFrame> Load(Experiment experiment, Sequence sequence)
    {
        var log = LogReader.FileOf(
            experiment.Features
                ?? throw new InputException(
                    "the oracle tells the truth about replayed features, and the experiment replays none. Name an earlier log with --features."
                )
        );
        if (!IsTraced(log))
        {
            throw new Place(log).Error(
                "the truth of this log's features has not been traced. Run `vslameval evaluate` on it first."
            );
        }

        using var features = new XmlInput(Result(log, ResultFiles.TrueFeatures), "features");
        if (features.Root.OptionalText("sequenceId") != sequence.Id || !features.Root.Flag("traced"))
        {
            throw new Place(log).Error(
                $"this log has no truth in {sequence.Folder}: it was made on another sequence, or there is no scene to trace. Replay a log of the same rendered sequence."
            );
        }

        var frames = new Dictionary<int, OracleFrame>();
        OracleFrame Frame(int index) => frames.TryGetValue(index, out var frame) ? frame : frames[index] = new([], []);
        var (ideal, first) = (experiment.Oracle.HasFlag(Oracle.Measurements), new HashSet<(int, long)>());
        foreach (var feature in features.Children().Where(feature => feature.Has("depth")))
        {
            var (index, id, pixel) = (feature.Integer("frame", 0, int.MaxValue), feature.Long("id"), feature.Pixel());
            if (experiment.Oracle.HasFlag(Oracle.Normals))
            {
                Frame(index).Normals[id] = feature.Vector("normalInCamera");
            }

            if (ideal && first.Add((index, id)))
            {
                Frame(index).Measurements.Add(new(id, pixel, feature.OptionalReal("uRight", Bounds.Any)));
            }
        }

        using var measurements = new XmlInput(Result(log, ResultFiles.TrueMeasurements), "measurements");
        foreach (
            var (index, row) in ideal
                ? measurements
                    .Children()
                    .SelectMany(frame => frame.Children.Select(row => (frame.Integer("index", 0, int.MaxValue), row)))
                : []
        )
        {
            if (row.Has("u") && !row.Flag("occluded") && !first.Contains((index, row.Long("id"))))
            {
                Frame(index).Measurements.Add(new(row.Long("id"), row.Pixel(), row.OptionalReal("uRight", Bounds.Any)));
            }
        }

        return frames;
    }

    private static string Result(string logFile, string name) =>
        new Place(logFile).Resolve($"{LogFolder.Evaluation}/{name}");
}
