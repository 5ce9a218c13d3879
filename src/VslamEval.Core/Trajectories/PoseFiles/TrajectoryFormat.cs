namespace VslamEval.Trajectories.PoseFiles;

/// <summary>The formats of trajectory files. The first four are tables with a pose in each row.</summary>
internal enum TrajectoryFormat
{
    /// <summary>The time, the position, and the quaternion with w last.</summary>
    Tum,

    /// <summary>The time in nanoseconds, the position, and the quaternion with w first.</summary>
    Euroc,

    /// <summary>A 3x4 or 4x4 matrix by rows, with or without a time before it.</summary>
    Kitti,

    /// <summary>The position and the quaternion with w last, without a time.</summary>
    TartanAir,

    /// <summary>A trajectory, a sequence or a log in our own XML.</summary>
    Xml,

    /// <summary>Any other table, whose header or user names the columns.</summary>
    Table,

    /// <summary>The vertices of a pose graph.</summary>
    G2o,

    /// <summary>The <c>transforms.json</c> of nerfstudio and its kin.</summary>
    Nerfstudio,

    /// <summary>The images of a sparse COLMAP model.</summary>
    Colmap,
}
