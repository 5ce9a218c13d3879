using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Trajectories;

/// <summary>The poses of a trajectory file that belong to frames of a sequence.</summary>
/// <param name="Poses">One for each frame that has a pose, in order.</param>
/// <param name="Scale">What the file says of its scale, if anything.</param>
/// <param name="Offset">The seconds that were added to the file's times.</param>
/// <param name="Warnings">What was assumed or left out.</param>
internal sealed record FramePoses(
    IReadOnlyList<FramePose> Poses,
    MapScale? Scale,
    decimal Offset,
    IReadOnlyList<Warning> Warnings
)
{
    /// <summary>The file that the poses come from, so that advice can name the options of its import.</summary>
    public CorrectedFile? File { get; init; }
}

/// <summary>A trajectory file, and the correction that its poses have been through.</summary>
internal sealed record CorrectedFile(PoseFile Poses, PoseCorrection Correction);

/// <summary>A frame with the pose that was matched to it, and the number that the pose's map has in the file.</summary>
internal readonly record struct FramePose(int FrameIndex, Pose WorldFromCamera, int Map);
