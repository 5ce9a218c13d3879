namespace VslamEval.Slam.Filtering;

/// <summary>
/// Which of its velocities a camera has. In lower case, these names appear in parameters and in logs.
/// </summary>
internal enum MotionKind
{
    /// <summary>It has neither.</summary>
    Stationary,

    /// <summary>It has only the angular velocity.</summary>
    Rotation,

    /// <summary>It has the linear and the angular velocity.</summary>
    General,
}
