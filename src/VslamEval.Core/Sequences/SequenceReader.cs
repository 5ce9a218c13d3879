namespace VslamEval;

/// <summary>Stands in for a camera driver. It gives calibration and images, and no truth unless the experiment asks for an <see cref="VslamEval.Oracle"/>.</summary>
public sealed class SequenceReader : IDisposable
{
    private const int ReadAhead = 4;

    private readonly PixelFormat _format;
    private readonly GaussianNoise? _noise;
    private readonly SensorModel? _sensor;
    private readonly Dictionary<int, IReadOnlyList<Feature>> _features = [];
    private readonly Dictionary<int, OracleFrame> _oracle;
    private bool _disposed;

    /// <summary>Opens the sequence of an experiment made in code.</summary>
    /// <exception cref="InputException">The sequence or the replayed log is missing or wrong.</exception>
    public SequenceReader(Experiment experiment, PixelFormat format = PixelFormat.Grey)
    {
        if (!Experiment.NoiseBounds.Contains(experiment.Noise))
        {
            throw new InputException(
                $"a noise of {Number.Format(experiment.Noise)} is out of range. It must be {Experiment.NoiseBounds} grey levels."
            );
        }

        (Experiment, _format) = (experiment, format);
        Sequence = Sequence.Load(experiment.Sequence);
        Parameters = new(experiment.Settings);
        _noise = experiment.Noise > 0 ? new(experiment.Noise, experiment.Seed) : null;
        _sensor =
            experiment.Sensor.Checked() == new Sensor() ? null : new(experiment.Sensor, experiment.Seed, Sequence);
        _oracle = experiment.Oracle == Oracle.None ? [] : OracleData.Load(experiment, Sequence);
        if (experiment.Features is { } log)
        {
            LoadFeatures(log);
        }
    }

    /// <summary>The calibration.</summary>
    public Camera Camera => Sequence.Camera;

    /// <summary>The experiment's settings for the system.</summary>
    public Parameters Parameters { get; }

    /// <summary>The index of the first frame: 0, unless only a later part was rendered.</summary>
    public int FirstFrame => Sequence.Frames[0].Index;

    /// <summary>The number of frames.</summary>
    public int FrameCount => Sequence.Frames.Count;

    /// <summary>Whether the frames have a <see cref="Frame.Depth"/>.</summary>
    public bool HasDepth => Sequence.Frames[0].Depth is not null;

    /// <summary>Whether the system should initialise <see cref="Frame.Features"/> instead of choosing its own.</summary>
    public bool ReplaysFeatures => Experiment.Features is not null;

    /// <summary>The truth that comes with the frames.</summary>
    public Oracle Oracle => Experiment.Oracle;

    internal Experiment Experiment { get; }

    internal Sequence Sequence { get; }

    /// <summary>Whether <see cref="ReadFrames"/> has ended in an exception.</summary>
    internal bool HasFailed { get; private set; }

    /// <summary>Opens an experiment file, or a sequence's folder.</summary>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static SequenceReader Open(string path, PixelFormat format = PixelFormat.Grey) =>
        new(Experiment.Load(path), format);

    /// <summary>Every frame in order. The next few are decoded in the background meanwhile.</summary>
    public IEnumerable<Frame> ReadFrames()
    {
        var pending = new Queue<Task<Frame>>();
        foreach (var row in Sequence.Frames)
        {
            pending.Enqueue(Task.Run(() => ReadFrame(row.Index)));
            if (pending.Count > ReadAhead)
            {
                yield return Await(pending.Dequeue());
            }
        }

        while (pending.TryDequeue(out var next))
        {
            yield return Await(next);
        }
    }

    /// <summary>Any one frame, with the same noise whenever it is read. Several threads may call this at once.</summary>
    /// <exception cref="InputException">The image is missing or damaged.</exception>
    public Frame ReadFrame(int index)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (!Sequence.Has(index))
        {
            throw new ArgumentOutOfRangeException(
                nameof(index),
                $"There is no frame {index}: the sequence has frames {Sequence.Range}."
            );
        }

        var eyes = _sensor?.Apply(Sequence.ReadImages(index, PixelFormat.Rgb), index, _format)
            ?? Sequence.ReadImages(index, _format);
        for (var eye = 0; eye < eyes.Length; eye++)
        {
            _noise?.Add(eyes[eye].Pixels, index, eye);
        }

        return new(
            Sequence.Frame(index),
            eyes,
            _features.GetValueOrDefault(index, []),
            _oracle.GetValueOrDefault(index),
            () => Sequence.ReadDepth(index)
        );
    }

    /// <summary>Ends reading, also in the background.</summary>
    public void Dispose() => _disposed = true;

    private Frame Await(Task<Frame> frame)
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

    private void LoadFeatures(string path)
    {
        using var log = LogReader.Open(path);
        foreach (var frame in log.ReadFrames().Where(frame => frame.Features.Count > 0 && Sequence.Has(frame.Index)))
        {
            _features[frame.Index] = frame.Features.All(feature => Camera.Contains(feature.Pixel))
                ? frame.Features
                : throw frame.Place.Error(
                    $"a feature of this frame lies outside the {Camera.Width}x{Camera.Height} image. Replay a log made with the same camera."
                );
        }

        if (_features.Count == 0)
        {
            throw new Place(path).Error(
                $"the log has no features in frames {Sequence.Range}, so there is nothing to replay. Name another log."
            );
        }
    }
}
