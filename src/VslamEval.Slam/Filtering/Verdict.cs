namespace VslamEval.Slam.Filtering;

/// <summary>What the <see cref="JointCompatibility"/> test makes of a match.</summary>
internal enum Verdict
{
    /// <summary>It agrees with the others, and goes into the update.</summary>
    Compatible,

    /// <summary>It contradicts the others.</summary>
    Incompatible,

    /// <summary>
    /// Nothing contradicts it, but nothing could. An example is a lone match of an old landmark, which would move the
    /// whole map with no other match to support it.
    /// </summary>
    Unconfirmed,
}
