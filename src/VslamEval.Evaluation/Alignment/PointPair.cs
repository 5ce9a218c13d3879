namespace VslamEval.Evaluation.Alignment;

/// <summary>A true point, and a system's estimate of it.</summary>
internal readonly record struct PointPair(Vector3d Truth, Vector3d Estimate);
