namespace VslamEval.Evaluation.Alignment;

/// <summary>How much of an alignment's rotation the positions of a path can fix.</summary>
internal enum PathShape
{
    /// <summary>The positions fix the rotation well.</summary>
    General,

    /// <summary>The path is nearly a line or a point, so the positions fix the rotation only loosely.</summary>
    Thin,

    /// <summary>The positions leave the rotation about their line open.</summary>
    Straight,

    /// <summary>The positions leave the whole rotation open, and the scale too.</summary>
    Motionless,
}
