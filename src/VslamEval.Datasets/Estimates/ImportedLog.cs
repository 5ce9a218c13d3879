using VslamEval.Files;
using VslamEval.Trajectories;

namespace VslamEval.Datasets.Estimates;

/// <summary>What an import put into a log.</summary>
/// <param name="Poses">The number of frames that got a pose.</param>
/// <param name="Frames">The number of frames in the sequence.</param>
/// <param name="Features">The number of features; 0 for a bare trajectory.</param>
/// <param name="Warnings">What was assumed or left out.</param>
internal sealed record ImportedLog(int Poses, int Frames, int Features, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The seconds that were added to the file's times. Null for a format that has no times.</summary>
    public decimal? Offset { get; init; }

    /// <summary>The trajectory file, if the log was made from one.</summary>
    public CorrectedFile? File { get; init; }
}
