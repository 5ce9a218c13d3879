namespace VslamEval.Tests.Evaluation;

/// <summary>A true trajectory at 10 Hz, a good estimate of it, and the text of files that hold such poses.</summary>
internal static class MadeTrajectory
{
    public const int Frames = 100;

    /// <summary>
    /// A path that moves along all three axes and turns about them, so that no alignment is left open.
    /// </summary>
    public static Pose Truth(int frame)
    {
        var yaw = Rotation.Exp(0.05 * frame * Vector3d.UnitZ);
        var sway = Rotation.Exp(new Vector3d(0.5 * Math.Sin(0.13 * frame), 0.4 * Math.Cos(0.09 * frame), 0));
        var position = new Vector3d(2 * Math.Cos(0.06 * frame), Math.Sin(0.11 * frame), 0.5 * Math.Sin(0.17 * frame));
        return new Pose(yaw * sway * MadeSequence.Level, position);
    }

    /// <summary>
    /// The truth in another world frame, with noise of 3 mm and 3 mrad that depends on the frame alone.
    /// </summary>
    public static Pose Estimate(int frame)
    {
        var systemFromWorld = new Random(7).Pose();
        var noise = new Random(7919 * (frame + 1) * (frame + 1)).Pose(0.003);
        return systemFromWorld * Truth(frame) * noise;
    }

    /// <summary>The seconds of a frame, on a clock that starts at the epoch.</summary>
    public static decimal SecondsOf(int frame, decimal epoch) => epoch + frame / 10m;

    /// <summary>The cells of a TUM file: the time, x y z, and qx qy qz qw.</summary>
    public static List<string[]> TumRows(Func<int, Pose> poseAt, decimal epoch = 0)
    {
        var rows = new List<string[]>();
        for (var frame = 0; frame < Frames; frame++)
        {
            var (q, position) = poseAt(frame);
            double[] numbers = [position.X, position.Y, position.Z, q.X, q.Y, q.Z, q.W];
            rows.Add([$"{SecondsOf(frame, epoch):0.0}", .. numbers.Select(number => $"{number:F10}")]);
        }

        return rows;
    }

    /// <summary>A TUM row with its quaternion in the order qw qx qy qz.</summary>
    public static string[] WithWFirst(string[] row) => [.. row[..4], row[7], .. row[4..7]];

    /// <summary>A line for each row, with spaces between its cells.</summary>
    public static string TextOf(IEnumerable<string[]> rows) =>
        string.Concat(rows.Select(row => string.Join(' ', row) + "\n"));

    public static string TumText(Func<int, Pose> poseAt, decimal epoch = 0) => TextOf(TumRows(poseAt, epoch));

    /// <summary>The cells of a KITTI file: the 3x4 matrix of each pose by rows, and no times.</summary>
    public static IEnumerable<string[]> KittiRows(Func<int, Pose> poseAt, int frames = Frames) =>
        Enumerable.Range(0, frames).Select(frame => KittiRow(poseAt(frame)));

    public static string KittiText(Func<int, Pose> poseAt, int frames = Frames) => TextOf(KittiRows(poseAt, frames));

    public static string[] KittiRow(Pose pose)
    {
        var rotation = pose.Rotation.ToMatrix();
        var numbers = new List<double>();
        for (var row = 0; row < 3; row++)
        {
            numbers.AddRange([rotation[row, 0], rotation[row, 1], rotation[row, 2], pose.Translation[row]]);
        }

        return [.. numbers.Select(number => $"{number:e12}")];
    }
}
