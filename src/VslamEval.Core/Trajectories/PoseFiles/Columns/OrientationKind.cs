namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>How a table writes an orientation.</summary>
internal enum OrientationKind
{
    None,
    Quaternion,
    Matrix,
    EulerAngles,
    RotationVector,
}
