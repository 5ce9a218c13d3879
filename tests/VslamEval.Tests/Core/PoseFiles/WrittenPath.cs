using System.Globalization;

namespace VslamEval.Tests.Core.PoseFiles;

/// <summary>A random path, and the cells that other programs would write for it.</summary>
/// <remarks>
/// The cells come from the rotation matrix by the textbook formulas, and so share no code with the readers.
/// </remarks>
internal sealed class WrittenPath
{
    public WrittenPath(Random random)
    {
        var seconds = 1_300_000_000m + random.Next(400_000_000);
        var pose = random.Pose();
        for (var i = random.Next(12, 80); i > 0; i--)
        {
            seconds += random.Next(20_000, 200_000) / 1e6m;
            pose *= random.Pose(0.2);
            Seconds.Add(seconds);
            Poses.Add(pose);
        }
    }

    public List<decimal> Seconds { get; } = [];

    public List<Pose> Poses { get; } = [];

    /// <summary>A row of cells for each pose.</summary>
    /// <param name="fields">What to write, with spaces between. An unknown word is written as it is.</param>
    public List<string[]> Rows(string fields) =>
        [
            .. Enumerable
                .Range(0, Poses.Count)
                .Select(i => fields.Split(' ').SelectMany(field => Cells(field, i)).ToArray()),
        ];

    private static string[] Print(params double[] numbers) => Array.ConvertAll(numbers, number => $"{number:F10}");

    private static double[] Entries(Pose pose, int rows, int columns, bool byColumns)
    {
        var rotation = pose.Rotation.ToMatrix();
        double Entry(int row, int column) =>
            row == 3 ? (column == 3 ? 1 : 0) : (column == 3 ? pose.Translation[row] : rotation[row, column]);

        return byColumns
            ? [.. Enumerable.Range(0, columns).SelectMany(c => Enumerable.Range(0, rows).Select(r => Entry(r, c)))]
            : [.. Enumerable.Range(0, rows).SelectMany(r => Enumerable.Range(0, columns).Select(c => Entry(r, c)))];
    }

    private static double[] RollPitchYaw(Matrix3d m) =>
        [Math.Atan2(m[2, 1], m[2, 2]), -Math.Asin(m[2, 0]), Math.Atan2(m[1, 0], m[0, 0])];

    private static string[] RotationVector(Matrix3d m)
    {
        var axis = new Vector3d(m[2, 1] - m[1, 2], m[0, 2] - m[2, 0], m[1, 0] - m[0, 1]);
        var vector = Math.Atan2(axis.Length, m.Trace - 1) / axis.Length * axis;
        return Print(vector.X, vector.Y, vector.Z);
    }

    private string[] Cells(string field, int index)
    {
        var seconds = Seconds[index];
        var pose = Poses[index];
        var (q, p) = pose;
        var m = q.ToMatrix();
        var date = DateTime.UnixEpoch.AddTicks((long)(seconds * 1e7m));
        return field switch
        {
            "index" => [$"{index}"],
            "image" => [$"left/frame_{index:00000}.png"],
            "s" => [$"{seconds:F6}"],
            "ms" => [$"{seconds * 1e3m:F3}"],
            "ns" => [$"{seconds * 1e9m:F0}"],
            "late-s" => [$"{seconds + 0.013m:F6}"],
            "late-ns" => [$"{seconds * 1e9m + 13_000_000:F0}"],
            "split" => [$"{decimal.Floor(seconds):F0}", $"{seconds % 1 * 1e9m:F0}"],
            "split-us" => [$"{decimal.Floor(seconds):F0}", $"{seconds % 1 * 1e6m:F0}"],
            "date" => [date.ToString("yyyy-MM-dd HH:mm:ss.ffffff", CultureInfo.InvariantCulture)],
            "day-time" => date.ToString("yyyy/MM/dd HH:mm:ss.ffffff", CultureInfo.InvariantCulture).Split(' '),
            "zoned" =>
            [
                date.AddHours(-5.5).ToString("yyyy-MM-ddTHH:mm:ss.ffffff", CultureInfo.InvariantCulture) + "-05:30",
            ],
            "xyz" => Print(p.X, p.Y, p.Z),
            "mm" => Print(1000 * p.X, 1000 * p.Y, 1000 * p.Z),
            "velocity" => Print(p.Z + 1, p.X / 2, p.Y - 3),
            "xyzw" => Print(q.X, q.Y, q.Z, q.W),
            "wxyz" => Print(q.W, q.X, q.Y, q.Z),
            "rpy" => Print(RollPitchYaw(m)),
            "rpy-deg" => Print(Array.ConvertAll(RollPitchYaw(m), double.RadiansToDegrees)),
            "ypr" => Print([.. RollPitchYaw(m).Reverse()]),
            "euler-xyz" => Print(Math.Atan2(-m[1, 2], m[2, 2]), Math.Asin(m[0, 2]), Math.Atan2(-m[0, 1], m[0, 0])),
            "euler-zxz" => Print(Math.Atan2(m[0, 2], -m[1, 2]), Math.Acos(m[2, 2]), Math.Atan2(m[2, 0], m[2, 1])),
            "vector" => RotationVector(m),
            ['m', var rows, 'x', var columns, .. var suffix] => Print(
                Entries(pose, rows - '0', columns - '0', suffix == "c")
            ),
            _ => [field],
        };
    }
}
