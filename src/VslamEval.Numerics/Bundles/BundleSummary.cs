namespace VslamEval.Numerics.Bundles;

/// <summary>Why the solver stopped. The command <c>adjust</c> prints these names, so they cannot change.</summary>
internal enum Termination
{
    /// <summary>A step changed the cost by less than <see cref="BundleOptions.Tolerance"/>.</summary>
    Converged,

    /// <summary><see cref="BundleOptions.MaxIterations"/> steps were tried.</summary>
    IterationLimit,

    /// <summary>No step lowers the cost, however short it is.</summary>
    Stalled,

    /// <summary>Everything is fixed, or nothing is observed.</summary>
    NothingToAdjust,

    /// <summary>The cost at the start is not finite. Nothing is changed.</summary>
    NotFinite,

    /// <summary><see cref="BundleOptions.Continue"/> returned false.</summary>
    Stopped,
}

/// <summary>What a run of <see cref="BundleSolver"/> did.</summary>
/// <param name="Termination">Why it ended.</param>
/// <param name="Iterations">The steps that were tried, refused ones included.</param>
/// <param name="InitialCost">Half the sum of the losses at the start.</param>
/// <param name="FinalCost">Half the sum of the losses at the end.</param>
/// <param name="BehindCamera">The number of observations whose point ends up behind their camera.</param>
/// <param name="UnderdeterminedPoints">
/// The number of free points with fewer than three residuals. The damping keeps them where they are along their ray.
/// </param>
internal sealed record BundleSummary(
    Termination Termination,
    int Iterations,
    double InitialCost,
    double FinalCost,
    int BehindCamera,
    int UnderdeterminedPoints
);
