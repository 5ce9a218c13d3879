namespace VslamEval;

/// <summary>The noise, seed and parameters of the run that wrote a log.</summary>
internal sealed record LoggedExperiment(
    double Noise,
    long Seed,
    string? Features,
    IReadOnlyList<Field> Parameters,
    Sensor Sensor
);

/// <summary>Reads a log one frame at a time. It throws <see cref="InputException"/> for a missing or malformed log.</summary>
public sealed class LogReader : IDisposable
{
    internal const string FileName = "log.xml";

    private static readonly string[] FinalPoseAttributes =
    [
        "frame",
        "map",
        .. GeometryXml.PoseAttributes,
        "covariance",
    ];

    private readonly XmlInput _input;
    private readonly List<FinalPose> _finalPoses = [];
    private readonly List<Landmark> _finalLandmarks = [];
    private readonly List<Warning> _carried = [];
    private readonly List<Place> _invalidPoses = [];
    private int? _lastIndex;
    private bool _started;

    private LogReader(XmlInput input)
    {
        _input = input;
        var root = input.Root.Allow(["version", "system", "sequence", "sequenceId", "scale", "oracle", "writer"]);

        // A program that writes its own log cannot leave the mark out.
        Oracle = OracleData.Parse(root) | (ProcessRecord.Load(root.Place.Resolve("."))?.Oracle ?? Oracle.None);
        System = root.OptionalText("system") ?? "unnamed";
        Scale =
            root.Has("scale") && root.Choice("scale", "metric", "unknown") == "unknown"
                ? MapScale.Unknown
                : MapScale.Metric;
    }

    /// <summary>The name of the system that wrote the log.</summary>
    public string System { get; }

    /// <summary>Whether its lengths are metres; metric where it does not say.</summary>
    public MapScale Scale { get; }

    /// <summary>The truth that the system was given.</summary>
    public Oracle Oracle { get; }

    /// <summary>Whether the log stops without its end, as after a crash. Known once the frames are read.</summary>
    public bool IsCutOff => _input.WasCutOff;

    /// <summary>The poses optimised after the run. Known once the frames are read.</summary>
    public IReadOnlyList<FinalPose> FinalPoses => _finalPoses;

    /// <summary>The landmarks of the last map as optimised after the run. Known once the frames are read.</summary>
    public IReadOnlyList<Landmark> FinalLandmarks => _finalLandmarks;

    internal Element Root => _input.Root;

    /// <summary>Known once the frames are read.</summary>
    internal LoggedExperiment? Experiment { get; private set; }

    /// <summary>What a reader of its figures must know of the log itself. Known once the frames are read.</summary>
    internal IEnumerable<Warning> Warnings =>
        _carried
            .Concat(Oracle == Oracle.None ? [] : [OracleData.Warning(Oracle)])
            .Concat(_invalidPoses.Take(1).Select(first => PoseFile.Invalid(first, _invalidPoses.Count)))
            .Concat(
                !IsCutOff
                    ? []
                    :
                    [
                        new(
                            "log-cut-off",
                            $"{Root.Place.File} stops without its end, as after a crash. {(_lastIndex is null ? "It has no whole frame" : $"It is evaluated up to frame {_lastIndex}, and later frames count as lost")}."
                        ),
                    ]
            );

    internal Place FinalPlace { get; private set; }

    /// <summary>Opens a log's folder, or its <c>log.xml</c>.</summary>
    public static LogReader Open(string path)
    {
        var input = new XmlInput(FileOf(path), "slamLog");
        try
        {
            return new(input);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>Every whole frame, in order. It can be enumerated once.</summary>
    public IEnumerable<LogFrame> ReadFrames()
    {
        _started = _started
            ? throw new InvalidOperationException("The frames have been read. Open the log again to start over.")
            : true;
        LogFrame? previous = null;
        var initialised = new HashSet<long>();
        foreach (var element in _input.Children(mayBeCutOff: true))
        {
            switch (element.Name)
            {
                case "frame":
                    var frame = LogFrameXml.Read(element, previous?.Map ?? 0);
                    if (frame.Index <= previous?.Index)
                    {
                        throw element.Error(
                            $"frame {frame.Index} comes after frame {previous.Index}. Log frames in rising order, each once."
                        );
                    }

                    if (frame.FeatureList.FindIndex(feature => !initialised.Add(feature.Id)) is >= 0 and var repeated)
                    {
                        throw element
                            .ChildrenNamed("feature")
                            .ElementAt(repeated)
                            .Error(
                                $"feature {frame.Features[repeated].Id} is initialised a second time. Give each feature its own id, also after a reset."
                            );
                    }

                    _invalidPoses.AddRange(frame.InvalidPose is { } place ? [place] : []);
                    _lastIndex = frame.Index;
                    yield return previous = frame;
                    break;
                case "warning":
                    _carried.Add(new(element.Allow(["code", "message"]).Text("code"), element.Text("message")));
                    break;
                case "experiment":
                    element.Allow(["noise", "seed", "features"], ["parameter", "sensor"]);
                    Experiment = new(
                        element.Real("noise", Bounds.NotNegative, 0),
                        element.Long("seed", fallback: 1),
                        element.OptionalText("features"),
                        VslamEval.Experiment.ReadParameters(element),
                        new Sensor().With(element.Child("sensor"))
                    );
                    break;
                case "final":
                    ReadFinal(element);
                    break;
                default:
                    throw element.Misplaced("slamLog", "frame", "final", "experiment", "warning");
            }
        }
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => _input.Dispose();

    /// <summary>A log that does not say has the scale that its camera can give.</summary>
    internal MapScale ScaleWith(Camera camera) => Root.Has("scale") || camera.IsStereo ? Scale : MapScale.Unknown;

    /// <summary>Landmarks are most of a log, and most steps have no use for them.</summary>
    internal LogReader WithoutLandmarks()
    {
        _input.Ignored = "landmark";
        return this;
    }

    /// <summary>The log's sequence: at <paramref name="chosen"/>, or else where the log says.</summary>
    internal Sequence FindSequence(string? chosen)
    {
        string[] candidates = chosen is not null
            ? [chosen]
            : [new Place(Paths.Real(Root.Place.File)).Resolve(Root.Text("sequence")), Root.FilePath("sequence")];
        var folder = chosen
            ?? candidates.LastOrDefault(Directory.Exists)
            ?? throw Root.Error(
                $"the sequence \"{candidates[^1]}\" is not there. If it has moved, name it with --sequence.",
                "sequence"
            );
        var sequence = Sequence.Load(folder);
        return Root.OptionalText("sequenceId") is { } id && id != sequence.Id
            ? throw Root.Error(
                $"the log was made on another sequence than {folder} now holds, so the truth there is not its truth. Run the system again, or name the right one with --sequence."
            )
            : sequence;
    }

    internal static string FileOf(string path)
    {
        var file = Directory.Exists(path) ? Path.Combine(path, FileName) : path;
        return File.Exists(file)
            ? file
            : throw new Place(path).Error(
                $"no log here. Name a folder that holds a {FileName}, as `vslameval run` and LogWriter write it."
            );
    }

    private void ReadFinal(Element final)
    {
        FinalPlace =
            FinalPlace.Line == 0 ? final.Place : throw final.Error("the log has a second <final>. Keep one of them.");
        var frames = new HashSet<int>();
        foreach (var pose in final.Allow([], ["pose", "landmark"]).ChildrenNamed("pose"))
        {
            var frame = pose.Allow(FinalPoseAttributes).Integer("frame", 0, int.MaxValue);
            if (pose.IsLostPose())
            {
                _invalidPoses.Add(pose.Place);
                continue;
            }

            LogFrameXml.ReadCovariance(pose, 6);
            _finalPoses.Add(
                frames.Add(frame)
                    ? new(frame, pose.Pose(), pose.Has("map") ? pose.Integer("map", 0, int.MaxValue) : null)
                    : throw pose.Error($"frame {frame} has a second final pose. Keep one of them.")
            );
        }

        _finalLandmarks.AddRange(final.ChildrenNamed("landmark").Select(LogFrameXml.ReadLandmark));
    }
}
