using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Stereo;

/// <summary>
/// The pose from which a bundle of landmarks was first seen. They share it, so each adds only one entry to the state.
/// </summary>
internal sealed class AnchorPose(Pose worldFromAnchor) : MapVariable(PoseStateBlock.Size)
{
    public Pose WorldFromAnchor { get; private set; } = worldFromAnchor;

    /// <summary>Its block, as the error of a pose.</summary>
    public PoseStateBlock PoseBlock => new(Block.Start);

    /// <summary>Applies its block of a correction of the whole state.</summary>
    public void Correct(ReadOnlySpan<double> correction)
    {
        WorldFromAnchor = PoseBlock.Corrected(WorldFromAnchor, correction);
    }
}
