using VslamEval.Sequences;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>Where the truth or the estimate comes from, which says what its user could do about a mistake.</summary>
internal sealed record PoseOrigin
{
    /// <summary>A truth that this tool has made, and that therefore is in our conventions.</summary>
    public static PoseOrigin Certain { get; } = new() { IsCertain = true };

    public bool IsCertain { get; init; }

    /// <summary>Whether the options for these poses are those of an import, as for a recording's truth.</summary>
    public bool IsImported { get; init; }

    /// <summary>What the user has asked for already, and the poses have been through.</summary>
    public PoseCorrection Given { get; init; } = PoseCorrection.None;

    /// <summary>How the poses were moved after that, as those of TartanAir's world are.</summary>
    public Pose? WorldFromWritten { get; init; }

    /// <summary>Whether the rotations were written as quaternions, whose order could be wrong.</summary>
    public bool HasQuaternions { get; init; } = true;

    /// <summary>The order in which the quaternions were read, where that is known.</summary>
    public bool? IsWFirst { get; init; }

    public bool HasOrientations { get; init; } = true;

    /// <summary>What the poses say of their scale, if anything.</summary>
    public MapScale? Scale { get; init; }

    /// <summary>All poses, with a partner or not, since a chain of frame-to-frame poses needs each.</summary>
    public IReadOnlyList<PoseRow> Rows { get; init; } = [];

    /// <param name="source">What the user says of the estimate.</param>
    /// <param name="file">The estimate as it was read.</param>
    /// <param name="imported">The file from which the estimate, a log, has just been made.</param>
    public static PoseOrigin OfEstimate(PoseSource source, PoseFile file, CorrectedFile? imported) =>
        imported is null
            ? Of(file, source.Correction)
            : Of(imported.Poses, imported.Correction) with
            {
                Scale = file.Scale,
                IsImported = true,
            };

    public static PoseOrigin OfTruth(PoseSource source, PoseFile file)
    {
        var origin = Of(file, source.Correction);
        if (file.Format != TrajectoryFormat.Xml)
        {
            return origin;
        }

        var isImported =
            File.Exists(Path.Combine(source.Path, Sequence.FileName)) && !Sequence.Load(source.Path).IsRendered;
        return origin with { IsImported = isImported, IsCertain = !isImported && origin.Given == PoseCorrection.None };
    }

    public static PoseOrigin OfTruth(Sequence sequence) =>
        sequence.IsRendered ? Certain : new() { IsImported = true, HasOrientations = sequence.HasTrueOrientations };

    private static PoseOrigin Of(PoseFile file, PoseCorrection asked) =>
        new()
        {
            Given = asked.For(file),
            WorldFromWritten = file.WorldFromWritten,
            HasQuaternions = file.IsWFirst is not null || file.Format == TrajectoryFormat.Xml,
            IsWFirst = file.IsWFirst,
            HasOrientations = file.HasOrientations,
            Scale = file.Scale,
            Rows = file.Rows,
        };
}

/// <summary>The origins of the two sets of poses that are compared.</summary>
/// <param name="Truth">That of the true poses.</param>
/// <param name="Estimate">That of the estimated poses.</param>
/// <param name="HaveTimes">Whether the samples' seconds are times. Otherwise they count rows.</param>
internal sealed record PoseOrigins(PoseOrigin Truth, PoseOrigin Estimate, bool HaveTimes = true)
{
    public bool HaveOrientations => Truth.HasOrientations && Estimate.HasOrientations;

    /// <summary>Whether the wrong poses are paired, so that their errors say nothing of conventions.</summary>
    public bool IsClockAtFault { get; init; }
}
