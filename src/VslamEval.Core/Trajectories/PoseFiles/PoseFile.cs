using VslamEval.Files;
using VslamEval.Sequences;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>A trajectory as a file has it, in any of the formats that systems and data sets write.</summary>
/// <remarks>
/// The rows stay in the file's order, with their stamps in the file's unit, until <see cref="ToTimeline"/> is told that
/// unit. Each step adds to <see cref="Warnings"/> what it had to assume or leave out.
/// </remarks>
internal sealed class PoseFile(string path, TrajectoryFormat format, bool isTimed = true)
{
    /// <summary>The code of the warning that some poses count as lost.</summary>
    public const string InvalidPosesCode = "invalid-poses";

    /// <summary>The code of the warning that some lines or images give no row.</summary>
    public const string SkippedRowsCode = "skipped-rows";

    public string Path => path;

    public TrajectoryFormat Format => format;

    /// <summary>Whether quaternions were read with w first, or null where the file has no quaternion columns.</summary>
    public bool? IsWFirst { get; init; }

    /// <summary>Whether the stamps are times. Otherwise they are frame numbers, or number the rows from 0.</summary>
    public bool IsTimed { get; private set; } = isTimed;

    /// <summary>
    /// Whether a file without times gives each row's frame number, as a g2o graph does. Such numbers may have gaps.
    /// </summary>
    public bool IsNumbered { get; private set; }

    /// <summary>The unit of the stamps, where the file or the user's list of columns states it.</summary>
    public TimeUnit? StatedUnit { get; init; }

    /// <summary>Whether the rows have orientations. With positions only, each rotation is the identity.</summary>
    public bool HasOrientations { get; set; } = true;

    /// <summary>
    /// Whether every row has the identity for its orientation. That is taken for a placeholder, but may be the truth.
    /// </summary>
    public bool HasIdentityThroughout { get; set; }

    /// <summary>For positions that were latitude and longitude: the pose of their local frame on the Earth.</summary>
    public Pose? EarthFromWorld { get; set; }

    /// <summary>What each column of a table was taken for, in the words of <c>--columns</c>.</summary>
    public string? Columns { get; init; }

    /// <summary>Whether the poses have a metric scale. Only a log says so.</summary>
    public MapScale? Scale { get; init; }

    /// <summary>The sequence whose frames the rows belong to, where the file is that sequence or a log of it.</summary>
    public Sequence? Sequence { get; set; }

    public List<PoseRow> Rows { get; } = [];

    /// <summary>What <see cref="MoveWorld"/> has done to the poses, if anything.</summary>
    public Pose? WorldFromWritten { get; private set; }

    public List<Warning> Warnings { get; } = [];

    /// <summary>
    /// Reads a text file, a trajectory in our XML, the live poses of a log, or the true poses at a sequence's frames.
    /// The result has at least one row.
    /// </summary>
    public static PoseFile Load(string path) => Load(new PoseSource(path));

    /// <summary>Reads the rows as they stand. <see cref="PoseSource.Load"/> also adds times and corrections.</summary>
    public static PoseFile Load(PoseSource source)
    {
        var path = source.Path;
        var file = Limits.WithinMemory(new Place(path), () => PoseFileLoader.Read(source));
        if (file is null || file.Rows.Count == 0)
        {
            throw new Place(path).Error(
                "there is no pose here. Name a TUM, KITTI or EuRoC trajectory, or a log or a sequence with truth."
            );
        }

        return file;
    }

    /// <summary>Creates the warning for a number of poses that are not finite or have a zero quaternion.</summary>
    public static Warning InvalidPosesWarning(Place first, int count)
    {
        var others = count > 1 ? $", and so have {count - 1} more" : "";
        return new Warning(
            InvalidPosesCode,
            $"{first}: this pose is not finite, or has a zero quaternion{others}. Such poses count as lost."
        );
    }

    /// <summary>Takes the stamps for frame numbers.</summary>
    public void MarkAsNumbered()
    {
        IsTimed = false;
        IsNumbered = true;
    }

    /// <summary>Gives the rows of a file without times the stamps that another file lists.</summary>
    public void SetTimes(string timesFile)
    {
        GivenTimes.Apply(this, timesFile);
        IsTimed = true;
        IsNumbered = false;
    }

    /// <summary>Returns the poses in rising order of time, with each time once.</summary>
    /// <param name="unit">The unit of the stamps.</param>
    /// <param name="offsetSeconds">The seconds to add to each time.</param>
    public List<StampedPose> ToTimeline(TimeUnit unit, decimal offsetSeconds = 0) =>
        [.. PoseTimeline.Of(this, unit, offsetSeconds)];

    /// <summary>Expresses the poses in another world frame.</summary>
    public void MoveWorld(Pose newFromOld)
    {
        WorldFromWritten = newFromOld * (WorldFromWritten ?? Pose.Identity);
        for (var i = 0; i < Rows.Count; i++)
        {
            if (Rows[i].Pose is { } pose)
            {
                Rows[i] = Rows[i] with { Pose = newFromOld * pose };
            }
        }
    }

    /// <summary>Adds a warning about a line of this file.</summary>
    public void Warn(string code, int line, string message) =>
        Warnings.Add(new Warning(code, $"{new Place(Path, line)}: {message}"));
}
