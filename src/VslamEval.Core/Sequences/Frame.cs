namespace VslamEval;

/// <summary>What the camera gives a system at one instant.</summary>
public sealed class Frame
{
    internal Frame(FrameRow row, FrameImage[] eyes, IReadOnlyList<Feature> features) =>
        (Index, Time, Left, Right, Features) = (row.Index, row.Time, eyes[0], eyes.ElementAtOrDefault(1), features);

    /// <summary>The frame's number, by which a log refers to it.</summary>
    public int Index { get; }

    /// <summary>The middle of the exposure.</summary>
    public Timestamp Time { get; }

    /// <summary>The left image, or the only one.</summary>
    public FrameImage Left { get; }

    /// <summary>The right image of a stereo pair.</summary>
    public FrameImage? Right { get; }

    /// <summary>The features that the replayed log initialised in this frame; none without a replay.</summary>
    public IReadOnlyList<Feature> Features { get; }
}
