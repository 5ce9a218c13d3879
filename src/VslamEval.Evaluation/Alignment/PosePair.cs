namespace VslamEval.Evaluation.Alignment;

/// <summary>A true pose and a system's estimate of it, or the same for the motion from one pose to another.</summary>
internal readonly record struct PosePair(Pose Truth, Pose Estimate)
{
    public PointPair Positions => new(Truth.Translation, Estimate.Translation);
}
