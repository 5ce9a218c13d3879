namespace VslamEval.Evaluation.Alignment;

/// <summary>How a system's world frame is placed in the true one. The names are those of <c>--align</c>.</summary>
internal enum AlignmentMode
{
    /// <summary>The system's world frame is taken for the true one.</summary>
    None,

    /// <summary>The first poses coincide, so that the later errors show the drift.</summary>
    Origin,

    /// <summary>The rigid transform that fits the positions best.</summary>
    Se3,

    /// <summary>The same with a scale, for monocular systems, which cannot observe theirs.</summary>
    Sim3,

    /// <summary>A translation and a rotation about the vertical, for systems that know which way is up.</summary>
    Yaw,
}
