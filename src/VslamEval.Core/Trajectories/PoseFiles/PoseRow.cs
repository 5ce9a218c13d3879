namespace VslamEval.Trajectories.PoseFiles;

/// <summary>A row of a <see cref="PoseFile"/>.</summary>
/// <param name="Stamp">The time as the file has it, in a unit that is not known yet.</param>
/// <param name="Pose">The pose, or null where tracking was lost.</param>
/// <param name="Map">The number of the map in whose world frame the pose lies.</param>
/// <param name="Line">The line in a text file, or 0 for XML.</param>
internal readonly record struct PoseRow(decimal Stamp, Pose? Pose, int Map, int Line);
