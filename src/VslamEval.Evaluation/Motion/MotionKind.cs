using VslamEval.Steps;

namespace VslamEval.Evaluation.Motion;

/// <summary>The kinds of motion, numbered as in the data file and in <see cref="ResultFiles.MotionKinds"/>.</summary>
internal enum MotionKind
{
    Stationary,

    /// <summary>The camera turns about its centre, which gives a monocular system no parallax.</summary>
    Rotation,

    /// <summary>The camera translates, and may turn too.</summary>
    General,
}
