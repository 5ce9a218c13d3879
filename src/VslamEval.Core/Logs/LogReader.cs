using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Logs;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval;

/// <summary>Reads a log one frame at a time, so that a long log need not fit in memory.</summary>
/// <remarks>
/// A missing or malformed log throws <see cref="InputException"/>. A log that merely stops early, as after a crash,
/// does not: it gives its whole frames, and sets <see cref="IsCutOff"/>. The results of a last optimisation stand after
/// the frames in the file, so they are known only once <see cref="ReadFrames"/> has been enumerated to its end.
/// </remarks>
/// <example>
/// <code>
/// using var log = LogReader.Open("logs/my-run");
/// var lostFrames = log.ReadFrames().Count(frame => frame.WorldFromCamera is null);
/// </code>
/// </example>
public sealed class LogReader : IDisposable
{
    internal const string FileName = "log.xml";
    internal const string RootName = "slamLog";

    private readonly XmlInput _input;
    private readonly HashSet<long> _initialisedIds = [];
    private readonly List<Warning> _storedWarnings = [];
    private readonly List<Place> _invalidPoses = [];
    private FinalResults _final = new();
    private LogFrame? _lastFrame;
    private bool _hasStartedReading;

    private LogReader(XmlInput input)
    {
        _input = input;
        var root = input.Root.Allow(["version", "system", "sequence", "sequenceId", "scale", "oracle", "writer"]);
        Oracle = ReadOracle(root);
        System = root.OptionalText("system") ?? "unnamed";
        Scale = ReadScale(root);
    }

    /// <summary>The name of the system that wrote the log, or "unnamed".</summary>
    public string System { get; }

    /// <summary>
    /// Whether the log's lengths are metres. It is <see cref="MapScale.Metric"/> where the log does not say.
    /// </summary>
    public MapScale Scale { get; }

    /// <summary>The truth that the system was given during its run.</summary>
    public Oracle Oracle { get; }

    /// <summary>Whether the log stops without its end, as after a crash. Known once the frames are read.</summary>
    public bool IsCutOff => _input.WasCutOff;

    /// <summary>The poses that the system optimised after the run, if any. Known once the frames are read.</summary>
    public IReadOnlyList<FinalPose> FinalPoses => _final.Poses;

    /// <summary>The landmarks of the last map as optimised after the run. Known once the frames are read.</summary>
    public IReadOnlyList<Landmark> FinalLandmarks => _final.Landmarks;

    /// <summary>The root element with its attributes alone.</summary>
    internal Element Root => _input.Root;

    /// <summary>How the run was set up, or null if the log does not say. Known once the frames are read.</summary>
    internal LoggedExperiment? Experiment { get; private set; }

    /// <summary>What a reader of the metrics must know about the log itself. Known once the frames are read.</summary>
    internal IEnumerable<Warning> Warnings
    {
        get
        {
            var warnings = new List<Warning>(_storedWarnings);
            if (Oracle != Oracle.None)
            {
                warnings.Add(OracleData.Warning(Oracle));
            }

            if (_invalidPoses.Count > 0)
            {
                warnings.Add(PoseFile.InvalidPosesWarning(_invalidPoses[0], _invalidPoses.Count));
            }

            if (IsCutOff)
            {
                warnings.Add(CutOffWarning());
            }

            return warnings;
        }
    }

    /// <summary>Where the <c>final</c> element stands, for error messages. Its line is 0 until that is read.</summary>
    internal Place FinalPlace { get; private set; }

    /// <summary>Opens a log, and reads the attributes of its root.</summary>
    /// <param name="path">The log's folder, or its <c>log.xml</c>.</param>
    /// <returns>A reader that stands before the first frame.</returns>
    /// <exception cref="InputException">There is no log at the path, or its root element is wrong.</exception>
    public static LogReader Open(string path)
    {
        var input = new XmlInput(FileOf(path), RootName);
        try
        {
            return new LogReader(input);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>Reads every whole frame, in rising order. The frames can be enumerated once.</summary>
    /// <returns>
    /// The frames that the system logged. A frame of the sequence that is missing here counts as lost.
    /// </returns>
    /// <exception cref="InputException">The log is malformed.</exception>
    /// <exception cref="InvalidOperationException">The frames have been enumerated before.</exception>
    public IEnumerable<LogFrame> ReadFrames()
    {
        if (_hasStartedReading)
        {
            throw new InvalidOperationException("The frames have been read. Open the log again to start over.");
        }

        _hasStartedReading = true;
        foreach (var element in _input.Children(mayBeCutOff: true, streamedNames: ["frame", "final"]))
        {
            switch (element.Name)
            {
                case "frame":
                    if (Limits.WithinMemory(element.Place, () => ReadFrame(element)) is { } frame)
                    {
                        yield return frame;
                    }

                    break;
                case "warning":
                    ReadWarning(element);
                    break;
                case "experiment":
                    Experiment = LoggedExperiment.Read(element);
                    break;
                case "final":
                    ReadFinal(element);
                    break;
                default:
                    throw element.Misplaced(RootName, "frame", "final", "experiment", "warning");
            }
        }
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => _input.Dispose();

    /// <summary>The path of a log's file, given that file or its folder. It throws if there is none.</summary>
    internal static string FileOf(string path)
    {
        var file = Directory.Exists(path) ? Path.Combine(path, FileName) : path;
        if (!File.Exists(file))
        {
            throw new Place(path).Error(
                $"no log here. Name a folder that holds a {FileName}, as `vslameval run` and LogWriter write it."
            );
        }

        return file;
    }

    /// <summary>The log's scale. A log that does not state one has the scale that its sequence can give.</summary>
    internal MapScale ScaleWith(Sequence sequence) => Root.Has("scale") ? Scale : sequence.DefaultScale;

    /// <summary>
    /// Makes this reader skip landmarks. They are most of a log, and most steps have no use for them.
    /// </summary>
    internal LogReader WithoutLandmarks()
    {
        _input.IgnoredElementName = "landmark";
        return this;
    }

    /// <summary>
    /// Loads the sequence that the log was made on, from the folder <paramref name="chosen"/> by the user, or else from
    /// where the log says. It refuses a sequence that has been replaced since.
    /// </summary>
    internal Sequence FindSequence(string? chosen)
    {
        var folder = chosen ?? FindSequenceFolder();
        var sequence = Sequence.Load(folder);

        var loggedId = Root.OptionalText("sequenceId");
        if (loggedId is not null && loggedId != sequence.Id)
        {
            throw Root.Error(
                $"the log was made on another sequence than {folder} now holds, so the truth there is not its truth. "
                    + "Run the system again, or name the right one with --sequence."
            );
        }

        return sequence;
    }

    /// <summary>
    /// The process record counts too, so that a program that writes its own log cannot leave the mark out.
    /// </summary>
    private static Oracle ReadOracle(Element root)
    {
        var declared = OracleData.Parse(root);
        var process = ProcessRecord.Load(root.Place.Resolve("."));
        return declared | (process?.Oracle ?? Oracle.None);
    }

    private static MapScale ReadScale(Element root)
    {
        var isUnknown = root.Has("scale") && root.Choice("scale", "metric", "unknown") == "unknown";
        return isUnknown ? MapScale.Unknown : MapScale.Metric;
    }

    /// <summary>
    /// The log names its sequence by a relative path. If the log was reached through a symbolic link, that path may
    /// start at the link or at its target.
    /// </summary>
    private string FindSequenceFolder()
    {
        var fromGivenPath = Root.FilePath("sequence");
        if (Directory.Exists(fromGivenPath))
        {
            return fromGivenPath;
        }

        var realLog = new Place(Paths.FollowLinks(Root.Place.File));
        var fromRealPath = realLog.Resolve(Root.Text("sequence"));
        if (Directory.Exists(fromRealPath))
        {
            return fromRealPath;
        }

        throw Root.Error(
            $"the sequence \"{fromGivenPath}\" is not there. If it has moved, name it with --sequence.",
            attribute: "sequence"
        );
    }

    /// <summary>Reads a frame, and checks it against those before it. Returns null if the log stops in it.</summary>
    private LogFrame? ReadFrame(Element tag)
    {
        var frame = LogFrameXml.ReadTag(tag, currentMap: _lastFrame?.Map ?? 0);
        if (_lastFrame is not null && frame.Index <= _lastFrame.Index)
        {
            throw tag.Error(
                $"frame {frame.Index} comes after frame {_lastFrame.Index}. Log frames in rising order, each once."
            );
        }

        LogFrameXml.ReadEntries(_input.Entries(), frame, _initialisedIds);
        if (IsCutOff)
        {
            return null;
        }

        if (frame.InvalidPose is { } place)
        {
            _invalidPoses.Add(place);
        }

        _lastFrame = frame;
        return frame;
    }

    private void ReadWarning(Element warning)
    {
        if (_storedWarnings.Count == Limits.LogWarnings)
        {
            throw Limits.Error(warning.Place, "the log", Limits.LogWarnings, "warnings", "Log each kind once.");
        }

        warning.Allow(["code", "message"]);
        _storedWarnings.Add(new Warning(warning.Text("code"), warning.Text("message")));
    }

    private void ReadFinal(Element tag)
    {
        if (FinalPlace.Line != 0)
        {
            throw tag.Error("the log has a second <final>. Keep one of them.");
        }

        tag.Allow(attributes: []);
        var final = Limits.WithinMemory(tag.Place, () => FinalResults.Read(_input.Entries()));

        // The final landmarks replace the whole map, so a part of them must not pass for all.
        if (!IsCutOff)
        {
            FinalPlace = tag.Place;
            _final = final;
            _invalidPoses.AddRange(final.InvalidPoses);
        }
    }

    private Warning CutOffWarning()
    {
        var consequence = _lastFrame is null
            ? "It has no whole frame."
            : $"It is evaluated up to frame {_lastFrame.Index}, and later frames count as lost.";
        return new Warning("log-cut-off", $"{Root.Place.File} stops without its end, as after a crash. {consequence}");
    }
}
