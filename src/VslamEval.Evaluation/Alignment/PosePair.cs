namespace VslamEval.Evaluation.Alignment;

/// <summary>A true pose and a system's estimate of it, or the same for the motion from one pose to another.</summary>
internal readonly record struct PosePair(Pose Truth, Pose Estimate)
{
    public PointPair Positions => new(Truth.Translation, Estimate.Translation);

    /// <summary>The true and the estimated motion from here to another pair, each in its own camera's frame.</summary>
    public PosePair MotionTo(PosePair end) => new(Truth.Inverse() * end.Truth, Estimate.Inverse() * end.Estimate);
}
