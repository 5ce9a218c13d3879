namespace VslamEval.Evaluation.Trajectories;

/// <summary>A part of a trajectory, by the positions of its first and its last sample in the list of samples.</summary>
internal readonly record struct Stretch(int From, int To);
