using VslamEval.Evaluation.Alignment;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>A moment at which the true pose is known, with the estimate for it.</summary>
/// <param name="Frame">The frame of the sequence, or the row of the file, that it comes from.</param>
/// <param name="Seconds">Its time since the start.</param>
/// <param name="Truth">The camera's pose in the true world.</param>
/// <param name="Estimate">The camera's pose in the world of its map. Null where the system had none.</param>
/// <param name="Map">The map that the estimate belongs to. A system starts a new one when it resets.</param>
internal readonly record struct TrajectorySample(int Frame, double Seconds, Pose Truth, Pose? Estimate, int Map)
{
    /// <summary>The truth and the estimate as given, of a sample that has an estimate.</summary>
    public PosePair Pair => new(Truth, Estimate!.Value);
}
