using VslamEval.Evaluation.Trajectories;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>Two trajectory files, and how one is to be scored against the other.</summary>
internal sealed record ScoreRequest(PoseSource Truth, PoseSource Estimate)
{
    public Protocol Protocol { get; init; } = new();

    /// <summary>How many seconds two matched times may differ by.</summary>
    public double Tolerance { get; init; } = TimeMatching.DefaultTolerance;

    /// <summary>Whether to take the truth at the estimate's own times, instead of matching the nearest.</summary>
    public bool Interpolate { get; init; }

    /// <summary>The seconds that are added to the estimate's times.</summary>
    public decimal Offset { get; init; }

    /// <summary>Whether the estimate is one map throughout, so that a jump to the identity is no reset.</summary>
    public bool SingleMap { get; init; }
}
