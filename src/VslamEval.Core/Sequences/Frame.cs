namespace VslamEval;

/// <summary>What the camera gives a system at one instant.</summary>
public sealed class Frame
{
    private readonly Lazy<float[]?> _depth;

    internal Frame(
        FrameRow row,
        FrameImage[] eyes,
        IReadOnlyList<Feature> features,
        OracleFrame? oracle,
        Func<float[]?> depth
    )
    {
        _depth = new(depth);
        (Index, Time, Left, Right, Features) = (row.Index, row.Time, eyes[0], eyes.ElementAtOrDefault(1), features);
        (TrueNormals, IdealMeasurements) = (oracle?.Normals ?? [], oracle?.Measurements ?? []);
    }

    /// <summary>The frame's number, by which a log refers to it.</summary>
    public int Index { get; }

    /// <summary>The middle of the exposure.</summary>
    public Timestamp Time { get; }

    /// <summary>The left image, or the only one.</summary>
    public FrameImage Left { get; }

    /// <summary>The right image of a stereo pair.</summary>
    public FrameImage? Right { get; }

    /// <summary>The left image's z-depth in metres, by rows from the top, with 0 where nothing is hit; null if none was rendered. It is read when first asked for.</summary>
    /// <exception cref="InputException">Its file is missing or damaged.</exception>
    public float[]? Depth => _depth.Value;

    /// <summary>The features that the replayed log initialised in this frame; none without a replay.</summary>
    public IReadOnlyList<Feature> Features { get; }

    /// <summary>With <see cref="Oracle.Normals"/>: the normal of each of <see cref="Features"/> that lies on a surface, in this left camera's frame and facing it.</summary>
    public IReadOnlyDictionary<long, Vector3d> TrueNormals { get; }

    /// <summary>With <see cref="Oracle.Measurements"/>: the ideal position of each feature that the replayed log initialised or measured here, unless it was hidden.</summary>
    public IReadOnlyList<Measurement> IdealMeasurements { get; }
}
