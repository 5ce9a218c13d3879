namespace VslamEval.Trajectories;

/// <summary>A known pose of the camera, through which a <see cref="Trajectory"/> passes.</summary>
internal readonly record struct Keyframe(Timestamp Time, Pose WorldFromCamera);
