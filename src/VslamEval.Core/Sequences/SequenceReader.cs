using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Sensors;
using VslamEval.Sequences;

namespace VslamEval;

/// <summary>Stands in for a camera driver: it gives a system the calibration and the images of a sequence.</summary>
/// <remarks>
/// The images get the sensor effects and the noise of the <see cref="VslamEval.Experiment"/> as they are read. These
/// depend on the seed, the frame and the camera alone, so any order of reading gives the same images. Apart from
/// <see cref="Frame.Depth"/>, the reader gives no truth unless the experiment asks for an
/// <see cref="VslamEval.Oracle"/>. <see cref="LogWriter"/> has an example of a whole run.
/// </remarks>
public sealed class SequenceReader : IDisposable
{
    /// <summary>The frames that are decoded in the background while the system works on one.</summary>
    private const int FramesReadAhead = 4;

    private readonly PixelFormat _format;
    private readonly GaussianNoise? _noise;
    private readonly SensorModel? _sensor;
    private readonly Dictionary<int, OracleFrame> _oracleByFrame;
    private readonly Dictionary<int, IReadOnlyList<Feature>> _replayedFeaturesByFrame = [];
    private bool _disposed;

    /// <summary>Opens the sequence of an experiment that was made in code.</summary>
    /// <param name="experiment">The sequence, and how to present it.</param>
    /// <param name="format">Whether the frames' images are grey or in colour.</param>
    /// <exception cref="InputException">
    /// The sequence or the replayed log is missing or wrong, or the noise or a sensor effect is out of range.
    /// </exception>
    public SequenceReader(Experiment experiment, PixelFormat format = PixelFormat.Grey)
    {
        if (!Experiment.NoiseBounds.Contains(experiment.Noise))
        {
            throw new InputException(
                $"a noise of {Number.Format(experiment.Noise)} is out of range. "
                    + $"It must be {Experiment.NoiseBounds} grey levels."
            );
        }

        _format = format;
        Experiment = experiment;
        Sequence = Sequence.Load(experiment.Sequence);
        Parameters = new Parameters(experiment.ParameterFields);

        if (experiment.Noise > 0)
        {
            _noise = new GaussianNoise(experiment.Noise, experiment.Seed);
        }

        experiment.Sensor.Validate();
        var hasSensorEffects = experiment.Sensor != new Sensor();
        if (hasSensorEffects)
        {
            _sensor = new SensorModel(experiment.Sensor, experiment.Seed, Sequence);
        }

        _oracleByFrame = OracleLoader.Load(experiment, Sequence);
        if (experiment.Features is { } replayedLog)
        {
            LoadReplayedFeatures(replayedLog);
        }
    }

    /// <summary>The calibration of the camera that took the images.</summary>
    public Camera Camera => Sequence.Camera;

    /// <summary>The experiment's settings for the system.</summary>
    public Parameters Parameters { get; }

    /// <summary>The index of the first frame. It is 0, unless only a later part of the sequence was rendered.</summary>
    public int FirstFrame => Sequence.Frames[0].Index;

    /// <summary>The number of frames. Their indices count up from <see cref="FirstFrame"/>.</summary>
    public int FrameCount => Sequence.Frames.Count;

    /// <summary>Whether the frames have a <see cref="Frame.Depth"/>.</summary>
    public bool HasDepth => Sequence.HasDepth;

    /// <summary>
    /// Whether the system should initialise <see cref="Frame.Features"/> instead of choosing its own.
    /// </summary>
    public bool ReplaysFeatures => Experiment.Features is not null;

    /// <summary>The truth that comes with the frames.</summary>
    public Oracle Oracle => Experiment.Oracle;

    internal Experiment Experiment { get; }

    internal Sequence Sequence { get; }

    /// <summary>
    /// Whether <see cref="ReadFrames"/> has ended in an exception, so that the run's log is not whole.
    /// </summary>
    internal bool HasFailed { get; private set; }

    /// <summary>Opens the sequence of an experiment file, or a sequence as it is stored.</summary>
    /// <param name="path">An experiment file, or a sequence's folder.</param>
    /// <param name="format">Whether the frames' images are grey or in colour.</param>
    /// <returns>A reader of the sequence.</returns>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static SequenceReader Open(string path, PixelFormat format = PixelFormat.Grey) =>
        new(Experiment.Load(path), format);

    /// <summary>Reads every frame, while the next few are decoded in the background.</summary>
    /// <returns>The frames in rising time. Each enumeration starts at the first.</returns>
    /// <exception cref="InputException">An image is missing or damaged.</exception>
    public IEnumerable<Frame> ReadFrames()
    {
        var pending = new Queue<Task<Frame>>();
        foreach (var row in Sequence.Frames)
        {
            pending.Enqueue(Task.Run(() => ReadFrame(row.Index)));
            if (pending.Count > FramesReadAhead)
            {
                yield return WaitFor(pending.Dequeue());
            }
        }

        while (pending.Count > 0)
        {
            yield return WaitFor(pending.Dequeue());
        }
    }

    /// <summary>Reads any one frame. Several threads may call this at once.</summary>
    /// <param name="index">The frame's index, counted from <see cref="FirstFrame"/> on.</param>
    /// <returns>The frame, with the same noise whenever it is read.</returns>
    /// <exception cref="ArgumentOutOfRangeException">The sequence has no such frame.</exception>
    /// <exception cref="InputException">The image is missing or damaged.</exception>
    public Frame ReadFrame(int index)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (!Sequence.Has(index))
        {
            throw new ArgumentOutOfRangeException(
                nameof(index),
                $"There is no frame {index}: the sequence has frames {Sequence.IndexRange}."
            );
        }

        var images = ReadThroughSensor(index);
        for (var cameraIndex = 0; cameraIndex < images.Length; cameraIndex++)
        {
            _noise?.Add(images[cameraIndex].Pixels, index, cameraIndex);
        }

        var features = _replayedFeaturesByFrame.GetValueOrDefault(index, []);
        var oracle = _oracleByFrame.GetValueOrDefault(index);
        return new Frame(Sequence.Frame(index), images, features, oracle, readDepth: () => Sequence.ReadDepth(index));
    }

    /// <summary>Ends reading. Frames that wait to be decoded in the background are not decoded.</summary>
    public void Dispose() => _disposed = true;

    private FrameImage[] ReadThroughSensor(int index)
    {
        if (_sensor is null)
        {
            return Sequence.ReadImages(index, _format);
        }

        // The sensor works on colours, even where the system gets grey images.
        var storedImages = Sequence.ReadImages(index, PixelFormat.Rgb);
        return _sensor.Apply(storedImages, index, _format);
    }

    private Frame WaitFor(Task<Frame> frame)
    {
        try
        {
            return frame.GetAwaiter().GetResult();
        }
        catch
        {
            HasFailed = true;
            throw;
        }
    }

    private void LoadReplayedFeatures(string logPath)
    {
        using var log = LogReader.Open(logPath);
        foreach (var frame in log.ReadFrames())
        {
            if (frame.Features.Count == 0 || !Sequence.Has(frame.Index))
            {
                continue;
            }

            if (!frame.Features.All(feature => Camera.Contains(feature.Pixel)))
            {
                throw frame.Place.Error(
                    $"a feature of this frame lies outside the {Camera.Width}x{Camera.Height} image. "
                        + "Replay a log made with the same camera."
                );
            }

            _replayedFeaturesByFrame[frame.Index] = frame.Features;
        }

        if (_replayedFeaturesByFrame.Count == 0)
        {
            throw new Place(logPath).Error(
                $"the log has no features in frames {Sequence.IndexRange}, so there is nothing to replay. "
                    + "Name another log."
            );
        }
    }
}
