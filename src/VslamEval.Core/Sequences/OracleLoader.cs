using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Steps;

namespace VslamEval.Sequences;

/// <summary>
/// Loads the truth about replayed features. Nothing is traced here: the evaluation of the replayed log has done that,
/// and has left it in <see cref="ResultFiles.TrueFeatures"/> and <see cref="ResultFiles.TrueMeasurements"/>.
/// </summary>
internal sealed class OracleLoader
{
    private readonly Oracle _oracle;
    private readonly Dictionary<int, OracleFrame> _frames = [];

    /// <summary>The features that have an ideal measurement from their initialisation, and get no second one.</summary>
    private readonly HashSet<(int Frame, long Id)> _initialisations = [];

    private OracleLoader(Oracle oracle) => _oracle = oracle;

    /// <summary>The truth that the experiment asks for, by frame index. A frame without any has no entry.</summary>
    public static Dictionary<int, OracleFrame> Load(Experiment experiment, Sequence sequence)
    {
        if (experiment.Oracle == Oracle.None)
        {
            return [];
        }

        var logFile = FindReplayedLog(experiment);
        var truthFolder = OracleData.FindTruthFolder(logFile, experiment.OracleTruth)
            ?? throw new Place(logFile).Error(
                "the truth of this log's features has not been traced. Run `vslameval evaluate` on it first."
            );
        using var features = new XmlInput(Path.Combine(truthFolder, ResultFiles.TrueFeatures), "features");
        if (features.Root.OptionalText("sequenceId") != sequence.Id || !features.Root.Flag("traced"))
        {
            throw new Place(logFile).Error(
                $"this log has no truth in {sequence.Folder}: it was made on another sequence, "
                    + "or there is no scene to trace. Replay a log of the same rendered sequence."
            );
        }

        var loader = new OracleLoader(experiment.Oracle);
        foreach (var feature in features.Children())
        {
            loader.AddFeature(feature);
        }

        var measurementsFile = Path.Combine(truthFolder, ResultFiles.TrueMeasurements);
        using var measurements = new XmlInput(measurementsFile, "measurements");
        if (experiment.Oracle.HasFlag(Oracle.Measurements))
        {
            foreach (var frame in measurements.Children())
            {
                loader.AddMeasurements(frame);
            }
        }

        return loader._frames;
    }

    private static string FindReplayedLog(Experiment experiment)
    {
        if (experiment.Features is null)
        {
            throw new InputException(
                "the oracle tells the truth about replayed features, and the experiment replays none. "
                    + "Name an earlier log with --features."
            );
        }

        return LogReader.FileOf(experiment.Features);
    }

    private static Measurement ReadMeasurement(Element element) =>
        new(element.Long("id"), element.Pixel(), element.OptionalReal("uRight", Bounds.Any));

    /// <summary>Adds what is known of a feature in the frame that initialised it.</summary>
    private void AddFeature(Element feature)
    {
        var liesOnSurface = feature.Has("depth");
        if (!liesOnSurface)
        {
            return;
        }

        var frameIndex = feature.Integer("frame", min: 0, max: int.MaxValue);
        var id = feature.Long("id");
        if (_oracle.HasFlag(Oracle.Normals))
        {
            FrameAt(frameIndex).Normals[id] = feature.Vector("normalInCamera");
        }

        if (_oracle.HasFlag(Oracle.Measurements) && _initialisations.Add((frameIndex, id)))
        {
            FrameAt(frameIndex).Measurements.Add(ReadMeasurement(feature));
        }
    }

    /// <summary>Adds the ideal position of each feature that the log measured in a frame, if it was visible.</summary>
    private void AddMeasurements(Element frame)
    {
        var frameIndex = frame.Integer("index", min: 0, max: int.MaxValue);
        foreach (var measurement in frame.Children)
        {
            var isVisible = measurement.Has("u") && !measurement.Flag("occluded");
            if (isVisible && !_initialisations.Contains((frameIndex, measurement.Long("id"))))
            {
                FrameAt(frameIndex).Measurements.Add(ReadMeasurement(measurement));
            }
        }
    }

    private OracleFrame FrameAt(int index)
    {
        if (!_frames.TryGetValue(index, out var frame))
        {
            frame = new OracleFrame(Normals: [], Measurements: []);
            _frames.Add(index, frame);
        }

        return frame;
    }
}
