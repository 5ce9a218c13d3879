using VslamEval.Numerics.Cameras;

namespace VslamEval.Slam.Estimation;

/// <summary>A pose in the information filter. Its error is a <see cref="PoseStep"/>.</summary>
/// <param name="Frame">The number of its frame.</param>
internal sealed record FilterPose(int Frame)
{
    public Pose CameraFromWorld { get; set; } = Pose.Identity;

    /// <summary>Where its six entries start in the state. The origin has none.</summary>
    public int Index { get; set; } = FilterState.NoEntry;

    /// <summary>Whether it stays in the state even if no point is anchored to it.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Whether it is the origin, which is exact.</summary>
    public bool IsFixed => Index == FilterState.NoEntry;

    public int TranslationIndex => Entry(PoseStep.Translation);

    public int RotationIndex => Entry(PoseStep.Rotation);

    /// <summary>Its six entries, which for the origin are all <see cref="FilterState.NoEntry"/>.</summary>
    public IEnumerable<int> Entries => Enumerable.Range(0, PoseStep.Size).Select(Entry);

    private int Entry(int offset) => IsFixed ? FilterState.NoEntry : Index + offset;
}
