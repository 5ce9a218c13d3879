namespace VslamEval;

/// <summary>A trajectory file with all that its user says about it.</summary>
/// <param name="Path">The file, or a log's or a sequence's folder.</param>
internal sealed record PoseSource(string Path)
{
    public TrajectoryFormat? Format { get; init; }

    /// <summary>A file of times, for poses that have none.</summary>
    public string? Times { get; init; }

    public TimeUnit? Unit { get; init; }

    public PoseCorrection Correction { get; init; } = new();

    /// <summary>The file with its times attached, its resets found where that is wanted, and its poses corrected.</summary>
    public PoseFile Load(bool findResets = false)
    {
        var file = PoseFile.Load(Path, Format);
        if (Times is not null)
        {
            file.SetTimes(Times);
        }

        var correction = Correction.For(file);
        if (findResets)
        {
            file.FindResets(new() { WFirst = correction.WFirst });
        }

        if (correction.WFirst is not null && file.Format == TrajectoryFormat.Kitti)
        {
            throw new Place(Path).Error(
                "this file holds matrices, which have no quaternion order. Leave that option out."
            );
        }

        for (var i = 0; i < file.Rows.Count; i++)
        {
            file.Rows[i] = file.Rows[i] with { Pose = file.Rows[i].Pose is { } pose ? correction.Apply(pose) : null };
        }

        return file;
    }

    /// <summary>The unit that was given, or else the guess, with a warning where that is not the format's own.</summary>
    public TimeUnit Settle(PoseFile file, TimeUnit guess, string option)
    {
        if (Unit is null)
        {
            guess.WarnIfUnusual(file, option);
        }

        return Unit ?? guess;
    }

    public static List<Keyframe> Known(IEnumerable<StampedPose> timeline) =>
        [.. timeline.Where(row => row.Pose is not null).Select(row => new Keyframe(row.Time, row.Pose!.Value))];
}
