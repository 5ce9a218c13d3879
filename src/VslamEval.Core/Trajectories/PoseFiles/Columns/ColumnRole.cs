namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>
/// What a column of a trajectory table holds. In lower case, these are the names of <c>--columns</c>.
/// </summary>
internal enum ColumnRole
{
    Ignored,

    /// <summary>The stamp as a number or a date, or its whole seconds if there is a <see cref="Nsec"/>.</summary>
    Time,

    /// <summary>The rest of a stamp that is split in two: nanoseconds, unless the column has another unit.</summary>
    Nsec,

    /// <summary>The number of the frame, or the name of its image.</summary>
    Frame,

    X,
    Y,
    Z,

    Lat,
    Lon,
    Alt,

    Qw,
    Qx,
    Qy,
    Qz,

    /// <summary>With pitch and yaw, the rotation Rz(yaw) Ry(pitch) Rx(roll).</summary>
    Roll,
    Pitch,
    Yaw,

    /// <summary>A turn about x. Such turns are multiplied from left to right, in the order of their columns.</summary>
    EulerX,
    EulerY,
    EulerZ,

    /// <summary>With Ry and Rz, a rotation vector: the axis times the angle.</summary>
    Rx,
    Ry,
    Rz,

    /// <summary>The entry of the rotation matrix in row 1 and column 1.</summary>
    R11,
    R12,
    R13,
    R21,
    R22,
    R23,
    R31,
    R32,
    R33,
}
