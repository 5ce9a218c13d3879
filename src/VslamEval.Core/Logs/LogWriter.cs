using System.Diagnostics;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Logs;

namespace VslamEval;

/// <summary>Writes what a SLAM system did, one frame at a time, for VslamEval to evaluate.</summary>
/// <remarks>
/// <para>
/// Every call between <see cref="BeginFrame"/> and <see cref="EndFrame"/> is optional. Each frame is on disk when it
/// ends, so a crash loses the open frame alone. Use a writer from one thread at a time.
/// </para>
/// <para>
/// A wrong value or id throws <see cref="ArgumentException"/>, and a call out of turn, such as logging a pose while no
/// frame is open, throws <see cref="InvalidOperationException"/>. Neither changes the log. The latter is also thrown
/// once a frame, or the final poses and landmarks together, have four million entries, since no more could be read
/// back.
/// </para>
/// </remarks>
/// <example>
/// <code>
/// // `vslameval run` passes the experiment and the log's folder as the last two arguments.
/// using var reader = SequenceReader.Open(args[^2]);
/// using var log = LogWriter.Create(args[^1], "my-slam", reader);
/// foreach (var frame in reader.ReadFrames())
/// {
///     log.BeginFrame(frame.Index);
///     log.LogPose(mySystem.Track(frame.Left, frame.Right));
///     log.EndFrame();
/// }
/// </code>
/// </example>
public sealed class LogWriter : IDisposable
{
    private const int NoFrame = -1;

    private readonly SequenceReader _reader;
    private readonly LogFileWriter _file;
    private readonly FeatureLedger _ledger = new();
    private readonly SortedDictionary<int, FinalPose> _finalPoses = [];
    private readonly SortedDictionary<long, Landmark> _finalLandmarks = [];
    private LogFrame? _openFrame;
    private long _frameStartTimestamp;
    private int _lastIndex = NoFrame;
    private bool _disposed;

    private LogWriter(string folder, string system, SequenceReader reader, MapScale scale)
    {
        _reader = reader;
        _file = new LogFileWriter(folder, reader.Experiment);

        var sequencePath = Paths.Relative(Paths.FollowLinks(folder), Paths.FollowLinks(reader.Sequence.Folder));
        _file.WriteStart(system, sequencePath, reader.Sequence.Id, scale, reader.Oracle);
    }

    /// <summary>The number of the current map: 0 at first, and one more after each <see cref="StartNewMap"/>.</summary>
    public int Map { get; private set; }

    /// <summary>
    /// False for a run that happened elsewhere, whose processing times and experiment we do not know.
    /// </summary>
    internal bool IsLive { get; set; } = true;

    /// <summary>
    /// Starts a log in a folder. It replaces an earlier log there, and deletes that log's evaluation.
    /// </summary>
    /// <param name="folder">The log's folder. It is made if it is missing.</param>
    /// <param name="system">The system's name in reports.</param>
    /// <param name="reader">The reader of the sequence that the system runs on.</param>
    /// <param name="scale">
    /// By default metric for a sequence with a stereo camera or with depth, and unknown for any other.
    /// </param>
    /// <returns>A writer without an open frame. Dispose of it to end the log.</returns>
    /// <exception cref="InputException">
    /// The folder holds a <c>log.xml</c> that VslamEval did not write, or the log whose features are being replayed.
    /// </exception>
    public static LogWriter Create(string folder, string system, SequenceReader reader, MapScale? scale = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        LogArguments.RequireName(system);

        return new LogWriter(folder, system, reader, scale ?? reader.Sequence.DefaultScale);
    }

    /// <summary>Opens a frame and starts its clock. A frame that is skipped, or gets no pose, counts as lost.</summary>
    /// <param name="index">The <see cref="Frame.Index"/>. Frames are logged in rising order, each once.</param>
    public void BeginFrame(int index)
    {
        RequireNoOpenFrame();
        RequireFrameOfSequence(index);
        if (index <= _lastIndex)
        {
            throw new ArgumentException(
                $"Frame {index} comes after frame {_lastIndex}. Log frames in rising order, each once."
            );
        }

        _openFrame = new LogFrame(index, Map);
        _frameStartTimestamp = Stopwatch.GetTimestamp();
    }

    /// <summary>
    /// Says that tracking starts over in a new world frame, from the open frame on, or else from the next one. Call it
    /// before logging that frame's pose and landmarks.
    /// </summary>
    public void StartNewMap()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (_openFrame is { } frame)
        {
            if (frame.WorldFromCamera is not null || frame.Landmarks.Count > 0 || frame.Unbounded.Count > 0)
            {
                throw new InvalidOperationException(
                    "This frame has a pose or landmarks in the old map. "
                        + "Call StartNewMap before logging them, or after EndFrame."
                );
            }

            frame.Map = Map + 1;
        }

        Map++;
        _ledger.ForgetEstimates();
    }

    /// <summary>Logs the left camera's pose in the system's own world frame. A frame has at most one.</summary>
    /// <param name="worldFromCamera">The transform that takes points from the camera's frame to the world.</param>
    /// <param name="covariance">
    /// Optionally the 6x6 covariance of the δ in truth = pose · Exp(δ), by rows: all of it, or its upper triangle.
    /// δ holds the translation and then the rotation in radians, both in the camera's frame.
    /// </param>
    public void LogPose(Pose worldFromCamera, ReadOnlySpan<double> covariance = default)
    {
        var frame = RequireRoomInOpenFrame();
        if (frame.WorldFromCamera is not null)
        {
            throw new InvalidOperationException($"Frame {frame.Index} has a pose already.");
        }

        LogArguments.RequireValidPose(worldFromCamera);
        frame.PoseCovariance = LogArguments.ToCovariance(covariance, CovarianceMatrix.PoseSize);
        frame.WorldFromCamera = worldFromCamera;
    }

    /// <summary>Logs a new feature. The surface point that is seen at its pixel becomes its truth.</summary>
    /// <param name="id">A number that no other feature of this log has, not even a removed one.</param>
    /// <param name="pixel">Where the feature lies in this frame's left image.</param>
    public void LogFeature(long id, Pixel pixel)
    {
        var frame = RequireRoomInOpenFrame();
        var camera = _reader.Camera;
        if (!camera.Contains(pixel))
        {
            throw new ArgumentException(
                $"Feature {id} at ({pixel.U}, {pixel.V}) is not on the {camera.Width}x{camera.Height} image."
            );
        }

        _ledger.Initialise(id);
        frame.FeatureList.Add(new Feature(id, pixel));
    }

    /// <summary>Logs where the system found a feature in this frame. A feature is measured once in a frame.</summary>
    /// <param name="id">A feature that <see cref="LogFeature"/> has logged, and that has not been removed.</param>
    /// <param name="pixel">Its position in the left image.</param>
    /// <param name="uRight">Its column in the right image of a stereo camera, if it was found there.</param>
    public void LogMeasurement(long id, Pixel pixel, double? uRight = null)
    {
        var frame = RequireRoomInOpenFrame();
        LogArguments.RequireFinite(new Vector3d(pixel.U, pixel.V, uRight ?? 0), "measurement", id);
        if (uRight is not null && !_reader.Camera.IsStereo)
        {
            throw new ArgumentException("The camera has no right image. Leave uRight out.");
        }

        _ledger.Measure(id, frame.Index);
        frame.MeasurementList.Add(new Measurement(id, pixel, uRight));
    }

    /// <summary>
    /// Logs the system's estimate of a feature's position. It is written only if it changed, so a system may pass its
    /// whole map in every frame.
    /// </summary>
    /// <param name="id">A feature that <see cref="LogFeature"/> has logged, and that has not been removed.</param>
    /// <param name="position">The position in the system's world frame.</param>
    /// <param name="covariance">Optionally its 3x3 covariance, by rows: all of it, or its upper triangle.</param>
    public void LogLandmark(long id, Vector3d position, ReadOnlySpan<double> covariance = default)
    {
        var frame = RequireRoomInOpenFrame();
        var landmark = LogArguments.ToLandmark(id, position, covariance);

        var hasChanged = _ledger.UpdatePosition(landmark);
        if (hasChanged)
        {
            frame.UnboundedList.RemoveAll(other => other.Id == id);
            frame.LandmarkList.Add(landmark);
        }
    }

    /// <summary>
    /// Logs a landmark whose depth may still be infinite. Evaluation counts it, and leaves it out of the map's error
    /// until <see cref="LogLandmark"/> gives it a position. It is written only if it changed.
    /// </summary>
    /// <param name="id">A feature that <see cref="LogFeature"/> has logged, and that has not been removed.</param>
    /// <param name="direction">The direction from the camera that first saw it, in the system's world frame.</param>
    public void LogUnbounded(long id, Vector3d direction)
    {
        var frame = RequireRoomInOpenFrame();
        LogArguments.RequireFinite(direction, "direction", id);
        var landmark = new UnboundedLandmark(id, direction);

        var hasChanged = _ledger.UpdateDirection(landmark);
        if (hasChanged)
        {
            frame.LandmarkList.RemoveAll(other => other.Id == id);
            frame.UnboundedList.Add(landmark);
        }
    }

    /// <summary>Logs that a feature has left the map for good.</summary>
    /// <param name="id">The feature. Its id cannot be used again.</param>
    public void LogRemoved(long id)
    {
        var frame = RequireRoomInOpenFrame();
        _ledger.Remove(id);
        frame.RemovedList.Add(id);
    }

    /// <summary>Logs a number of the system's own, which evaluation plots over time.</summary>
    /// <param name="name">The name of the quantity. A frame has one number for each name.</param>
    /// <param name="number">Its value in this frame, which must be finite.</param>
    public void LogValue(string name, double number)
    {
        var frame = RequireRoomInOpenFrame();
        LogArguments.RequireName(name);
        if (!double.IsFinite(number))
        {
            throw new ArgumentException($"The value \"{name}\" is not finite. Leave it out where it is unknown.");
        }

        // Two names that differ only in characters that XML cannot hold would be one name to the reader.
        if (!frame.ValueTable.TryAdd(XmlOutput.AsReadBack(name.Trim()), number))
        {
            throw new ArgumentException($"The value \"{name}\" is in frame {frame.Index} already.");
        }
    }

    /// <summary>Closes the open frame, and writes it to the file.</summary>
    /// <param name="seconds">The processing time; by default the time since <see cref="BeginFrame"/>.</param>
    public void EndFrame(double? seconds = null)
    {
        var frame = RequireOpenFrame();
        if (!Bounds.NotNegative.Contains(seconds ?? 0))
        {
            throw new ArgumentException("The processing time must be finite and not negative.");
        }

        double? measuredSeconds = IsLive ? Stopwatch.GetElapsedTime(_frameStartTimestamp).TotalSeconds : null;
        frame.Seconds = seconds ?? measuredSeconds;

        // By the end of its first frame the system has asked for its parameters, so their defaults are known.
        if (_lastIndex == NoFrame && IsLive)
        {
            _file.WriteExperiment(_reader.Experiment, _reader.Parameters);
        }

        _file.WriteFrame(frame);
        _lastIndex = frame.Index;
        _openFrame = null;
    }

    /// <summary>
    /// Logs a frame's pose after a last optimisation. Call it while no frame is open. It is written when the log is
    /// closed.
    /// </summary>
    /// <param name="frame">The frame's index. A frame has at most one final pose.</param>
    /// <param name="worldFromCamera">The left camera's optimised pose.</param>
    /// <param name="map">The map that the pose lies in, if maps were merged since the frame was tracked.</param>
    public void LogFinalPose(int frame, Pose worldFromCamera, int? map = null)
    {
        RequireNoOpenFrame();
        RequireRoomForFinal();
        RequireFrameOfSequence(frame);
        LogArguments.RequireValidPose(worldFromCamera);
        if (map < 0 || map > Map)
        {
            throw new ArgumentException($"There is no map {map}: the log has maps 0 to {Map}.");
        }

        if (!_finalPoses.TryAdd(frame, new FinalPose(frame, worldFromCamera, map)))
        {
            throw new ArgumentException($"Frame {frame} has a final pose already.");
        }
    }

    /// <summary>
    /// Logs a landmark after a last optimisation. Together the final landmarks replace the last map. Call it while no
    /// frame is open. It is written when the log is closed.
    /// </summary>
    /// <param name="id">A feature that <see cref="LogFeature"/> has logged, and that has not been removed.</param>
    /// <param name="position">The optimised position in the system's world frame.</param>
    /// <param name="covariance">Optionally its 3x3 covariance, by rows: all of it, or its upper triangle.</param>
    public void LogFinalLandmark(long id, Vector3d position, ReadOnlySpan<double> covariance = default)
    {
        RequireNoOpenFrame();
        RequireRoomForFinal();
        _ledger.RequireLive(id);

        var landmark = LogArguments.ToLandmark(id, position, covariance);
        if (!_finalLandmarks.TryAdd(id, landmark))
        {
            throw new ArgumentException($"Feature {id} has a final position already.");
        }
    }

    /// <summary>
    /// Ends the log. If a frame is still open, as when an exception passes, or if the reader has failed, the log is
    /// left cut off, and evaluation says so.
    /// </summary>
    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        using (_file)
        {
            if (_openFrame is null && !_reader.HasFailed)
            {
                _file.WriteEnd(_finalPoses.Values, _finalLandmarks.Values);
            }
        }
    }

    /// <summary>Stores a warning of an import in the log, so that its evaluation repeats it.</summary>
    internal void StoreWarning(Warning warning) => _file.WriteWarning(warning);

    /// <summary>Closes the log without its end, as a crash would leave it.</summary>
    internal void Abandon()
    {
        _disposed = true;
        _file.Dispose();
    }

    private LogFrame RequireOpenFrame()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        return _openFrame ?? throw new InvalidOperationException("No frame is open. Call BeginFrame first.");
    }

    private LogFrame RequireRoomInOpenFrame()
    {
        var frame = RequireOpenFrame();
        if (frame.EntryCount >= Limits.Elements)
        {
            throw new InvalidOperationException(
                $"Frame {frame.Index} has reached the limit of {Limits.Format(Limits.Elements)} entries. "
                    + "Log a sample of the features."
            );
        }

        return frame;
    }

    private void RequireRoomForFinal()
    {
        if (_finalPoses.Count + _finalLandmarks.Count >= Limits.Elements)
        {
            throw new InvalidOperationException(
                $"The final poses and landmarks have reached the limit of {Limits.Format(Limits.Elements)}. "
                    + "Log a sample of the landmarks."
            );
        }
    }

    private void RequireNoOpenFrame()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (_openFrame is not null)
        {
            throw new InvalidOperationException($"Frame {_openFrame.Index} is still open. Call EndFrame first.");
        }
    }

    private void RequireFrameOfSequence(int index)
    {
        var sequence = _reader.Sequence;
        if (!sequence.Has(index))
        {
            throw new ArgumentException($"There is no frame {index}: the sequence has frames {sequence.IndexRange}.");
        }
    }
}
