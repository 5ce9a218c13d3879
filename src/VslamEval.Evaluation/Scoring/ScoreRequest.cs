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

    /// <summary>Whether the offset is to be estimated from the motion.</summary>
    public bool EstimatesOffset { get; init; }

    /// <summary>The factor by which the estimate's times since its first are multiplied.</summary>
    public decimal TimeFactor { get; init; } = 1;

    /// <summary>
    /// The frames by which each estimated pose is moved to a later one. Null leaves it to the pairing to find whether
    /// frame numbers count from 0 or from 1.
    /// </summary>
    public int? FrameShift { get; init; }

    /// <summary>Whether the estimate is one map throughout, so that a jump to the identity is no reset.</summary>
    public bool SingleMap { get; init; }

    /// <summary>
    /// Whether the poses go to the frames of a sequence, which cannot be interpolated as a truth can.
    /// </summary>
    public bool IsImport { get; init; }

    /// <summary>The option that pairs stamps which fall between the truth's.</summary>
    public string OptionBetweenStamps(LoadedFiles files) =>
        IsImport ? FormattableString.Invariant($"--max-diff={files.Truth.Timeline.Period:0.######}") : "--interpolate";
}
