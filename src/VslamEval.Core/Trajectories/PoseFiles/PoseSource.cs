using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>A trajectory file together with all that the user says about how to read it.</summary>
/// <param name="Path">The file, or the folder of a log or a sequence.</param>
internal sealed record PoseSource(string Path)
{
    private readonly PoseCorrection _correction = new();

    /// <summary>The file's format, or null to detect it.</summary>
    public TrajectoryFormat? Format { get; init; }

    /// <summary>What the columns of a table hold, or null to detect it.</summary>
    public ColumnLayout? Columns { get; init; }

    /// <summary>How the user gives this file's options, for the messages that name one.</summary>
    public OptionNames Options { get; init; } = new("--");

    /// <summary>Whether to leave TartanAir's axes as they are in the file.</summary>
    public bool KeepsAxes { get; init; }

    /// <summary>What the user should know of a choice that was made for them. The loaded file carries it.</summary>
    public Warning? Assumption { get; init; }

    /// <summary>The path of a file of times, for poses that have none.</summary>
    public string? Times { get; init; }

    /// <summary>The unit of the stamps, or null to guess it.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>That unit, unless it is frames, which say nothing of the unit in a file of times.</summary>
    public TimeUnit? UnitOfTimes => Unit == TimeUnit.Frames ? null : Unit;

    /// <summary>The user's corrections, and with them the turn of TartanAir's camera.</summary>
    public PoseCorrection Correction
    {
        get => TurnsAxes ? _correction with { CameraFromBody = TartanAirAxes.CameraFromBody } : _correction;
        init => _correction = value;
    }

    /// <summary>An extrinsic calibration says how the camera lies in the file's own axes, so those then stay.</summary>
    public bool TurnsAxes => Format == TrajectoryFormat.TartanAir && !KeepsAxes && _correction.CameraFromBody is null;

    /// <summary>Returns the poses of a timeline that are not lost.</summary>
    public static List<Keyframe> KnownPoses(IEnumerable<StampedPose> timeline)
    {
        var keyframes = new List<Keyframe>();
        foreach (var row in timeline)
        {
            if (row.Pose is { } pose)
            {
                keyframes.Add(new Keyframe(row.Time, pose));
            }
        }

        return keyframes;
    }

    /// <summary>Reads the file, attaches its times, and converts its poses to our conventions.</summary>
    /// <param name="findResets">Whether to take a jump to the identity for the start of a new map.</param>
    public PoseFile Load(bool findResets = false)
    {
        var file = PoseFile.Load(this);
        if (Unit == TimeUnit.Frames)
        {
            FrameNumbers.Declare(file);
        }

        if (Times is not null)
        {
            file.SetTimes(Times);
        }

        var correction = Correction.For(file);
        var hasQuaternions = file.IsWFirst is not null || file.Format == TrajectoryFormat.Xml;
        if (correction.WFirst is not null && !hasQuaternions)
        {
            throw new Place(Path).Error(
                "this file holds matrices or angles, which have no quaternion order. Leave that option out."
            );
        }

        RowCorrection.Apply(file, correction, findResets);
        if (Assumption is { } assumption)
        {
            file.Warnings.Add(assumption);
        }

        if (TurnsAxes)
        {
            file.MoveWorld(TartanAirAxes.OursFromWorld);
        }

        return file;
    }

    /// <summary>Returns the unit that the user gave, or else the guess, with a warning if that is unusual.</summary>
    /// <param name="file">The file that was loaded from this source.</param>
    /// <param name="guess">The unit that its stamps seem to have.</param>
    /// <param name="option">The option or attribute by which the user could give the unit.</param>
    public TimeUnit ChooseTimeUnit(PoseFile file, TimeUnit guess, string option)
    {
        if (UnitOfTimes is not null)
        {
            return UnitOfTimes;
        }

        guess.WarnIfUnusual(file, option);
        return guess;
    }
}
