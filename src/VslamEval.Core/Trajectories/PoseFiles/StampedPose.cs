namespace VslamEval.Trajectories.PoseFiles;

/// <summary>A <see cref="PoseRow"/> whose stamp has been converted to a time.</summary>
/// <param name="Time">The time of the pose.</param>
/// <param name="Pose">The pose, or null where tracking was lost.</param>
/// <param name="Map">The number of the map in whose world frame the pose lies.</param>
internal readonly record struct StampedPose(Timestamp Time, Pose? Pose, int Map);
