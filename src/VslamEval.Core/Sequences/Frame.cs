using VslamEval.Sequences;

namespace VslamEval;

/// <summary>What the camera gives a system at one instant. It comes from a <see cref="SequenceReader"/>.</summary>
public sealed class Frame
{
    private readonly Lazy<float[]?> _depth;

    internal Frame(
        FrameRow row,
        FrameImage[] images,
        IReadOnlyList<Feature> features,
        OracleFrame? oracle,
        Func<float[]?> readDepth
    )
    {
        Index = row.Index;
        Time = row.Time;
        Left = images[0];
        Right = images.Length > 1 ? images[1] : null;
        Features = features;
        TrueNormals = oracle?.Normals ?? [];
        IdealMeasurements = oracle?.Measurements ?? [];
        _depth = new Lazy<float[]?>(readDepth);
    }

    /// <summary>The frame's number in the sequence. Pass it to <see cref="LogWriter.BeginFrame"/>.</summary>
    public int Index { get; }

    /// <summary>The time at the middle of the exposure.</summary>
    public Timestamp Time { get; }

    /// <summary>The left image of a stereo camera, or the only image of a monocular one.</summary>
    public FrameImage Left { get; }

    /// <summary>The right image of a stereo camera, or null for a monocular one.</summary>
    public FrameImage? Right { get; }

    /// <summary>
    /// The z-depth in metres of each pixel of the left image, by rows from the top, with 0 where nothing was hit or
    /// measured. It is null unless the reader <see cref="SequenceReader.HasDepth"/>. Its file is read when it is first
    /// asked for.
    /// </summary>
    /// <exception cref="InputException">The depth file is missing or damaged.</exception>
    public float[]? Depth => _depth.Value;

    /// <summary>
    /// The features that the replayed log initialised in this frame. It is empty unless the reader
    /// <see cref="SequenceReader.ReplaysFeatures"/>.
    /// </summary>
    public IReadOnlyList<Feature> Features { get; }

    /// <summary>
    /// The true surface normal of each of the <see cref="Features"/> that lies on a surface, by id. A normal is in this
    /// frame's left camera coordinates, and faces the camera. It is empty without <see cref="Oracle.Normals"/>.
    /// </summary>
    public IReadOnlyDictionary<long, Vector3d> TrueNormals { get; }

    /// <summary>
    /// Where a perfect matcher would find each feature that the replayed log initialised or measured in this frame,
    /// unless it is occluded. It is empty without <see cref="Oracle.Measurements"/>.
    /// </summary>
    public IReadOnlyList<Measurement> IdealMeasurements { get; }
}
