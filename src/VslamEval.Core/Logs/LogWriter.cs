using System.Diagnostics;

namespace VslamEval;

/// <summary>
/// Writes what a system did, a frame at a time, so that a crash loses the open frame alone. A wrong value or id throws
/// <see cref="ArgumentException"/>, a call out of turn <see cref="InvalidOperationException"/>; neither changes the log.
/// Use it from one thread at a time.
/// </summary>
public sealed class LogWriter : IDisposable
{
    private readonly SequenceReader _reader;
    private readonly string _folder;
    private readonly StreamWriter _file;
    private readonly XmlOutput _xml;
    private readonly FeatureLedger _ledger = new();
    private readonly SortedDictionary<int, FinalPose> _finalPoses = [];
    private readonly SortedDictionary<long, Landmark> _finalLandmarks = [];
    private LogFrame? _frame;
    private int _lastIndex = -1;
    private long _frameStart;
    private bool _disposed;

    private LogWriter(string folder, string system, SequenceReader reader, MapScale scale)
    {
        (_reader, _folder) = (reader, Path.GetFullPath(folder));
        _file = new(LogFolder.Create(folder, reader.Experiment), TextFile.Utf8, 1 << 16);
        _xml = new(_file);
        _xml.Start("slamLog")
            .Set("version", 1)
            .Set("system", system)
            .Set("sequence", Paths.Relative(Paths.Real(folder), Paths.Real(reader.Sequence.Folder)))
            .Set("sequenceId", reader.Sequence.Id)
            .Set("scale", scale == MapScale.Metric ? "metric" : "unknown")
            .Set("oracle", OracleData.Format(reader.Oracle))
            .Set("writer", Product.Version)
            .FinishTag();
        _file.Flush();
    }

    /// <summary>The number of the current map.</summary>
    public int Map { get; private set; }

    /// <summary>False for a run that happened elsewhere, whose time and experiment we do not know.</summary>
    internal bool IsLive { get; set; } = true;

    private LogFrame OpenFrame
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return _frame ?? throw new InvalidOperationException("No frame is open. Call BeginFrame first.");
        }
    }

    /// <summary>Starts a log in a folder, replacing an earlier log there and its evaluation.</summary>
    /// <param name="folder">Made if it is missing.</param>
    /// <param name="system">The system's name in reports.</param>
    /// <param name="reader">The sequence that the system is run on.</param>
    /// <param name="scale">By default metric for a stereo camera, and unknown for a single one.</param>
    public static LogWriter Create(string folder, string system, SequenceReader reader, MapScale? scale = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        ArgumentException.ThrowIfNullOrWhiteSpace(system);
        return new(folder, system, reader, scale ?? (reader.Camera.IsStereo ? MapScale.Metric : MapScale.Unknown));
    }

    /// <summary>Opens a frame and starts its clock. A frame that is skipped, or gets no pose, counts as lost.</summary>
    public void BeginFrame(int index)
    {
        RequireNoOpenFrame();
        RequireFrame(index);
        Require(
            index > _lastIndex,
            $"Frame {index} comes after frame {_lastIndex}. Log frames in rising order, each once."
        );
        (_frame, _frameStart) = (new(index, Map), Stopwatch.GetTimestamp());
    }

    /// <summary>Says that tracking starts over in a new world frame, from the open or the next frame on. Call it before that frame's pose and landmarks.</summary>
    public void StartNewMap()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (_frame is { } frame)
        {
            frame.Map = frame is { WorldFromCamera: null, Landmarks.Count: 0, Unbounded.Count: 0 }
                ? Map + 1
                : throw new InvalidOperationException(
                    "This frame has a pose or landmarks in the old map. Call StartNewMap before logging them, or after EndFrame."
                );
        }

        Map++;
        _ledger.ForgetPositions();
    }

    /// <summary>The left camera's pose in the system's own world frame.</summary>
    /// <param name="worldFromCamera">Takes points from the camera's frame to the world.</param>
    /// <param name="covariance">6x6 by rows or its upper triangle, of the δ in truth = pose · Exp(δ): translation, then rotation.</param>
    public void LogPose(Pose worldFromCamera, ReadOnlySpan<double> covariance = default)
    {
        var frame = OpenFrame.WorldFromCamera is null
            ? OpenFrame
            : throw new InvalidOperationException($"Frame {OpenFrame.Index} has a pose already.");
        RequirePose(worldFromCamera);
        (frame.PoseCovariance, frame.WorldFromCamera) = (Checked(covariance, 6), worldFromCamera);
    }

    /// <summary>A new feature, at the pixel of this frame's left image that defines it. An id serves once in a log.</summary>
    public void LogFeature(long id, Pixel pixel)
    {
        var (frame, camera) = (OpenFrame, _reader.Camera);
        if (!camera.Contains(pixel))
        {
            throw new ArgumentException(
                $"Feature {id} at ({pixel.U}, {pixel.V}) is not on the {camera.Width}x{camera.Height} image."
            );
        }

        _ledger.Initialise(id);
        frame.FeatureList.Add(new(id, pixel));
    }

    /// <summary>Where a feature was found in the left image, and at which column of the right one.</summary>
    public void LogMeasurement(long id, Pixel pixel, double? uRight = null)
    {
        var frame = OpenFrame;
        RequireFinite(new(pixel.U, pixel.V, uRight ?? 0), "measurement", id);
        Require(uRight is null || _reader.Camera.IsStereo, "The camera has no right image. Leave uRight out.");
        _ledger.Measure(id, frame.Index);
        frame.MeasurementList.Add(new(id, pixel, uRight));
    }

    /// <summary>A feature's position in the system's world frame. It is written only if it changed, so the whole map may be passed in every frame.</summary>
    /// <param name="id">The feature.</param>
    /// <param name="position">Its estimate.</param>
    /// <param name="covariance">3x3 by rows or its upper triangle.</param>
    public void LogLandmark(long id, Vector3d position, ReadOnlySpan<double> covariance = default)
    {
        var (frame, landmark) = (OpenFrame, Checked(id, position, covariance));
        if (_ledger.Move(landmark))
        {
            frame.UnboundedList.RemoveAll(other => other.Id == id);
            frame.LandmarkList.Add(landmark);
        }
    }

    /// <summary>
    /// A feature whose depth may still be infinite. Evaluation counts it, and leaves it out of the map's error
    /// until <see cref="LogLandmark"/> gives it a position. It is written only if it changed.
    /// </summary>
    /// <param name="id">The feature.</param>
    /// <param name="direction">From the camera that first saw it, in the system's world frame.</param>
    public void LogUnbounded(long id, Vector3d direction)
    {
        var frame = OpenFrame;
        RequireFinite(direction, "direction", id);
        if (_ledger.Move(new UnboundedLandmark(id, direction)))
        {
            frame.LandmarkList.RemoveAll(other => other.Id == id);
            frame.UnboundedList.Add(new(id, direction));
        }
    }

    /// <summary>A feature has left the map for good.</summary>
    public void LogRemoved(long id)
    {
        var frame = OpenFrame;
        _ledger.Remove(id);
        frame.RemovedList.Add(id);
    }

    /// <summary>Any number that is worth a plot over time.</summary>
    public void LogValue(string name, double number)
    {
        var frame = OpenFrame;
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Require(double.IsFinite(number), $"The value \"{name}\" is not finite. Leave it out where it is unknown.");
        Require(
            frame.ValueTable.TryAdd(name.Trim(), number),
            $"The value \"{name}\" is in frame {frame.Index} already."
        );
    }

    /// <summary>Writes the open frame to the file.</summary>
    /// <param name="seconds">The processing time; by default the time since <see cref="BeginFrame"/>.</param>
    public void EndFrame(double? seconds = null)
    {
        var frame = OpenFrame;
        Require(Bounds.NotNegative.Contains(seconds ?? 0), "The processing time must be finite and not negative.");
        frame.Seconds = seconds ?? (IsLive ? Stopwatch.GetElapsedTime(_frameStart).TotalSeconds : null);
        if (_lastIndex < 0 && IsLive)
        {
            WriteExperiment();
        }

        LogFrameXml.Write(_xml, frame);
        _file.Flush();
        (_frame, _lastIndex) = (null, frame.Index);
    }

    /// <summary>A frame's pose after a last optimisation. It is written when the log is closed.</summary>
    /// <param name="frame">The frame's index.</param>
    /// <param name="worldFromCamera">The optimised pose.</param>
    /// <param name="map">Its map, if maps were merged since the frame was tracked.</param>
    public void LogFinalPose(int frame, Pose worldFromCamera, int? map = null)
    {
        RequireNoOpenFrame();
        RequireFrame(frame);
        RequirePose(worldFromCamera);
        Require(map is null || (map >= 0 && map <= Map), $"There is no map {map}: the log has maps 0 to {Map}.");
        Require(
            _finalPoses.TryAdd(frame, new(frame, worldFromCamera, map)),
            $"Frame {frame} has a final pose already."
        );
    }

    /// <summary>A landmark after a last optimisation. Together these replace the last map. It is written when the log is closed.</summary>
    public void LogFinalLandmark(long id, Vector3d position, ReadOnlySpan<double> covariance = default)
    {
        RequireNoOpenFrame();
        _ledger.RequireLive(id);
        Require(
            _finalLandmarks.TryAdd(id, Checked(id, position, covariance)),
            $"Feature {id} has a final position already."
        );
    }

    /// <summary>Ends the log. With a frame still open, as when an exception passes, or after the reader has failed, the log is left cut off, and evaluation says so.</summary>
    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        using (_file)
        {
            if (_frame is null && !_reader.HasFailed)
            {
                WriteFinal();
                _xml.End();
            }
        }
    }

    /// <summary>Keeps what an import found with the log, for its evaluation to repeat.</summary>
    internal void Carry(Warning warning) =>
        _xml.Start("warning").Set("code", warning.Code).Set("message", warning.Message).End();

    /// <summary>Leaves the log as a crash before its first frame would.</summary>
    internal void Abandon()
    {
        _disposed = true;
        _file.Dispose();
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }

    private static void RequireFinite(Vector3d coordinates, string what, long id)
    {
        if (!GeometryXml.Coordinate.Contains(coordinates.Length))
        {
            throw new ArgumentException(
                $"The {what} of feature {id} is not finite, or beyond 1e100. Leave it out where it is unknown."
            );
        }
    }

    private static void RequirePose(Pose pose) =>
        Require(
            GeometryXml.Coordinate.Contains(pose.Translation.Length) && pose.Rotation != default,
            "The pose is not finite, or its rotation was never set. Log no pose where the system is lost."
        );

    private static Landmark Checked(long id, Vector3d position, ReadOnlySpan<double> covariance)
    {
        RequireFinite(position, "position", id);
        return new(id, position, Checked(covariance, 3));
    }

    private static double[]? Checked(ReadOnlySpan<double> covariance, int size) =>
        covariance.IsEmpty ? null
        : CovarianceMatrix.Complaint(covariance, size) is { } complaint
            ? throw new ArgumentException($"The covariance {complaint}")
        : CovarianceMatrix.Expand(covariance, size);

    private void RequireFrame(int index) =>
        Require(
            _reader.Sequence.Has(index),
            $"There is no frame {index}: the sequence has frames {_reader.Sequence.Range}."
        );

    private void RequireNoOpenFrame()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (_frame is not null)
        {
            throw new InvalidOperationException($"Frame {_frame.Index} is still open. Call EndFrame first.");
        }
    }

    // Written with the first frame, when the system has asked for its parameters and their defaults are known.
    private void WriteExperiment()
    {
        var experiment = _reader.Experiment;
        _xml.Start("experiment")
            .Set("noise", experiment.Noise)
            .Set("seed", experiment.Seed)
            .Set("features", experiment.Features is { } log ? Paths.Relative(_folder, log) : null);
        experiment.Sensor.Write(_xml);
        foreach (var (name, value) in _reader.Parameters.Effective)
        {
            _xml.Start("parameter").Set("name", name).Set("value", value).End();
        }

        _xml.End();
    }

    private void WriteFinal()
    {
        if (_finalPoses.Count + _finalLandmarks.Count == 0)
        {
            return;
        }

        _xml.Start("final");
        foreach (var pose in _finalPoses.Values)
        {
            _xml.Start("pose")
                .Set("frame", pose.Frame)
                .Set("map", (double?)pose.Map)
                .SetPose(pose.WorldFromCamera)
                .End();
        }

        foreach (var landmark in _finalLandmarks.Values)
        {
            LogFrameXml.WriteLandmark(_xml, landmark);
        }

        _xml.End();
    }
}
