namespace VslamEval.Evaluation.Clocks;

/// <summary>
/// A <see cref="ClockCorrection"/> in the form that a search varies. Each file's seconds count from its own first time,
/// so doubles are precise enough.
/// </summary>
/// <param name="Start">The truth's seconds at the estimate's first time.</param>
/// <param name="Factor">How many of the truth's seconds one of the estimate's lasts.</param>
internal readonly record struct ClockLine(double Start, double Factor)
{
    public double TrueSecondsAt(double estimatedSeconds) => Start + Factor * estimatedSeconds;

    public ClockLine Later(double seconds) => this with { Start = Start + seconds };

    /// <summary>The line with another factor that crosses this one at a time of the estimate.</summary>
    public ClockLine TurnedAbout(double estimatedSeconds, double factor) =>
        new(TrueSecondsAt(estimatedSeconds) - factor * estimatedSeconds, factor);
}
