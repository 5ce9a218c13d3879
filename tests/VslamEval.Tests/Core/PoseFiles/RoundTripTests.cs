using System.Text;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Tests.Core.PoseFiles;

/// <summary>A random path is written in each layout and each spelling, and must read back as it was.</summary>
public sealed class RoundTripTests : IDisposable
{
    private const string Ros =
        "field.pose.position.x|field.pose.position.y|field.pose.position.z|"
        + "field.pose.orientation.x|field.pose.orientation.y|field.pose.orientation.z|field.pose.orientation.w";

    private const string PlotJuggler =
        "/odom/pose/orientation/w|/odom/pose/orientation/x|/odom/pose/orientation/y|"
        + "/odom/pose/orientation/z|/odom/pose/position/x|/odom/pose/position/y|/odom/pose/position/z";

    private static readonly Spelling[] Spellings =
    [
        new(" "),
        new("\t", LineBreak: "\r\n"),
        new(","),
        new(", ", LineBreak: "\r"),
        new(";"),
        new(";", HasDecimalCommas: true, LineBreak: "\r\n"),
        new("\t", HasDecimalCommas: true),
        new("   ", HasDecimalCommas: true),
        new(",", IsQuoted: true),
        new(",", HasDecimalCommas: true, IsQuoted: true),
    ];

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("s xyz xyzw")]
    [InlineData("ms xyz xyzw velocity")]
    [InlineData("ns xyz wxyz velocity velocity velocity")]
    [InlineData("date xyz xyzw")]
    [InlineData("zoned xyz xyzw")]
    [InlineData("day-time xyz xyzw")]
    [InlineData("index s xyz xyzw")]
    [InlineData("s index xyz xyzw")]
    [InlineData("index ms xyz xyzw velocity")]
    [InlineData("split xyz xyzw")]
    [InlineData("split-us xyz xyzw")]
    [InlineData("split odom base_link xyz xyzw velocity")]
    [InlineData("late-ns index ns map xyz xyzw")]
    [InlineData("m3x4")]
    [InlineData("m4x4")]
    [InlineData("m4x4c")]
    [InlineData("s m3x4")]
    [InlineData("s m4x4c")]
    [InlineData("index s m4x4")]
    public void A_layout_is_recognised_by_its_rows(string fields) => AssertReadsBack(fields);

    [Theory]
    [InlineData("s xyz wxyz", "t|x|y|z|qw|qx|qy|qz")]
    [InlineData("s wxyz xyz", "Timestamp|QuatW|QuatX|QuatY|QuatZ|PosX|PosY|PosZ")]
    [InlineData("wxyz xyz s", "rot.w|rot.x|rot.y|rot.z|trans.x|trans.y|trans.z|stamp")]
    [InlineData("index s xyz wxyz", "|time|x|y|z|qw|qx|qy|qz")]
    [InlineData("index index s xyz wxyz", "|index|time|x|y|z|qw|qx|qy|qz")]
    [InlineData("s xyz wxyz", "|x|y|z|qw|qx|qy|qz")]
    [InlineData("s xyz wxyz", "zeit|cam_x|cam_y|cam_z|att_w|att_x|att_y|att_z")]
    [InlineData("s velocity xyz wxyz", "time|vx|vy|vz|px|py|pz|qw|qx|qy|qz")]
    [InlineData("s velocity xyz wxyz", "time|x (m/s)|y (m/s)|z (m/s)|x (m)|y (m)|z (m)|qw|qx|qy|qz")]
    [InlineData("ms mm wxyz", "time [ms]|tx [mm]|ty [mm]|tz [mm]|qw []|qx []|qy []|qz []")]
    [InlineData("ns mm xyzw", "stamp_ns|x_mm|y_mm|z_mm|q_x|q_y|q_z|q_w")]
    [InlineData("s xyz wxyz", "timestamp [ns]|x|y|z|qw|qx|qy|qz")]
    [InlineData("s mm xyzw", "time|x[mm]|y[mm]|z[mm]|a|b|c|d")]
    [InlineData("s xyz wxyz", "time|x|y|z|w|x|y|z")]
    [InlineData("s xyz xyzw", "time|x|y|z|x.1|y.1|z.1|w")]
    [InlineData("s xyz wxyz", "time|p_w_x|p_w_y|p_w_z|q_w_w|q_w_x|q_w_y|q_w_z")]
    [InlineData("s xyz wxyz", "time|position[0]|position[1]|position[2]|q[0]|q[1]|q[2]|q[3]")]
    [InlineData("s xyz wxyz 0.02", "time|x|y|z|qw|qx|qy|qz|tracking_time")]
    [InlineData("s xyz wxyz velocity", "time|x|y|z|qw|qx|qy|qz")]
    [InlineData("split xyz wxyz", "sec|nanosec|x|y|z|qw|qx|qy|qz")]
    [InlineData("split-us xyz wxyz", "tv_sec|tv_usec|x|y|z|qw|qx|qy|qz")]
    [InlineData("s ns xyz wxyz", "time_s|time_ns|x|y|z|qw|qx|qy|qz")]
    [InlineData("date xyz wxyz", "datetime|x|y|z|qw|qx|qy|qz")]
    [InlineData("day-time xyz wxyz", "Date|Time|x|y|z|qw|qx|qy|qz")]
    [InlineData("image xyz wxyz", "image|x|y|z|qw|qx|qy|qz")]
    [InlineData(
        "late-ns index ns map xyz xyzw",
        $"%time|field.header.seq|field.header.stamp|field.header.frame_id|{Ros}"
    )]
    [InlineData("ns index 0 map xyz xyzw", $"%time|field.header.seq|field.header.stamp|field.header.frame_id|{Ros}")]
    [InlineData("late-s split xyz xyzw", $"Time|header.stamp.secs|header.stamp.nsecs|{Ros}")]
    [InlineData("late-s s wxyz xyz", $"__time|/odom/header/stamp|{PlotJuggler}")]
    [InlineData("s wxyz xyz", $"__time|{PlotJuggler}")]
    [InlineData("s xyz wxyz", "time|positionx|positiony|positionz|orientationw|orientationx|orientationy|orientationz")]
    [InlineData("s xyz wxyz", "time|x|y|z|quaternionw|quaternionx|quaterniony|quaternionz")]
    [InlineData("s xyz wxyz", "time|x|y|z|qr|qi|qj|qk")]
    [InlineData("s xyz wxyz", "time|xp|yp|zp|wq|xq|yq|zq")]
    [InlineData("s xyz wxyz", "time|w_x|w_y|w_z|q_w|q_x|q_y|q_z")]
    [InlineData("ns vertex xyz wxyz", "timestamp [ns]|vertex-id|p_G_Ix|p_G_Iy|p_G_Iz|q_G_Iw|q_G_Ix|q_G_Iy|q_G_Iz")]
    [InlineData(
        "s xyzw xyz wxyz",
        "time|imu_qw|imu_qx|imu_qy|imu_qz|odom_x|odom_y|odom_z|odom_qw|odom_qx|odom_qy|odom_qz"
    )]
    [InlineData("ns -1 xyz xyzw", "tracking_timestamp_ns|utc_timestamp_ns|tx|ty|tz|qx|qy|qz|qw")]
    [InlineData("s 12.5 xyz rpy", "timestamp|altitude|northing|easting|down|roll|pitch|yaw")]
    [InlineData("s xyz rpy", "time|x|y|z|roll|pitch|yaw")]
    [InlineData("s xyz ypr", "time|x|y|z|Yaw (rad)|Pitch (rad)|Roll (rad)")]
    [InlineData("s xyz rpy-deg", "time|x|y|z|roll_deg|pitch_deg|yaw_deg")]
    [InlineData("s xyz rpy-deg", "time|x|y|z|roll|pitch|yaw")]
    [InlineData("s vector xyz", "time|rvec_x|rvec_y|rvec_z|tvec_x|tvec_y|tvec_z")]
    [InlineData("s m3x3 xyz", "time|r11|r12|r13|r21|r22|r23|r31|r32|r33|tx|ty|tz")]
    [InlineData("m3x4c", "m00|m10|m20|m01|m11|m21|m02|m12|m22|m03|m13|m23")]
    [InlineData("index s xyz xyzw", "|0|1|2|3|4|5|6|7")]
    [InlineData("s xyz xyzw", "0|1|2|3|4|5|6|7")]
    public void A_header_is_understood_column_by_column(string fields, string names) =>
        AssertReadsBack(fields, header: names.Split('|'));

    [Theory]
    [InlineData("s xyz rpy", "time x y z roll pitch yaw")]
    [InlineData("ms rpy-deg mm", "time[ms], roll[deg], pitch[deg], yaw[deg], x[mm], y[mm], z[mm]")]
    [InlineData("s xyz euler-xyz", "t tx ty tz euler-xyz")]
    [InlineData("s xyz euler-zxz", "TIME X Y Z EULER-ZXZ")]
    [InlineData("s xyz ypr", "time x y z euler-zyx")]
    [InlineData("index vector xyz velocity", "frame rx ry rz x y z")]
    [InlineData("image wxyz xyz", "image qw qx qy qz x y z")]
    [InlineData("xyz 7 wxyz split", "x y z _ qw qx qy qz sec nsec")]
    [InlineData("s m3x4c", "time matrix3x4-by-columns")]
    [InlineData("m4x4 s", "matrix4x4 time")]
    [InlineData("xyz m3x3c", "x y z matrix3x3-by-columns")]
    public void The_user_can_state_any_layout(string fields, string columns) =>
        AssertReadsBack(fields, columns: columns);

    public void Dispose() => _box.Dispose();

    private void AssertReadsBack(string fields, string[]? header = null, string? columns = null)
    {
        foreach (var (seed, spelling) in Spellings.Index())
        {
            var random = new Random(1000 * fields.Length + seed);
            var path = new WrittenPath(random);
            var text = spelling.Write(header, path.Rows(fields), commentsHeader: random.Next(2) == 0);
            Encoding[] encodings = [Encoding.ASCII, Encoding.UTF8, Encoding.Unicode];
            File.WriteAllText(_box["poses.txt"], text, encodings[random.Next(encodings.Length)]);
            var layout = columns is null ? null : ColumnList.Parse(columns, new Place("--columns"));

            var error = Record.Exception(() =>
                AssertEqual(path, new PoseSource(_box["poses.txt"]) { Columns = layout }, fields)
            );

            Assert.True(error is null, $"{error?.Message}\n{text[..300]}");
        }
    }

    private static void AssertEqual(WrittenPath path, PoseSource source, string fields)
    {
        var file = source.Load();
        var timeline = file.ToTimeline(TimeUnit.Of(file));

        string[] stamps = ["s", "ms", "ns", "split", "split-us", "date", "zoned", "day-time"];
        var isTimed = fields.Split(' ').Intersect(stamps).Any();
        Assert.Equal(isTimed, file.IsTimed);
        Assert.Equal(path.Poses.Count, timeline.Count);
        foreach (var (i, row) in timeline.Index())
        {
            Assert.Equal(isTimed ? path.Seconds[i] : i, row.Time.ExactSeconds);
            Near.Equal(path.Poses[i], row.Pose!.Value, 1e-7);
        }

        Assert.All(file.Warnings, warning => Assert.Equal("assumed-columns", warning.Code));
    }

    private sealed record Spelling(
        string Separator,
        bool HasDecimalCommas = false,
        bool IsQuoted = false,
        string LineBreak = "\n"
    )
    {
        public string Write(string[]? header, List<string[]> rows, bool commentsHeader)
        {
            var lines = rows.ConvertAll(row => Join(row.Select(WithDecimalMark)));
            if (header is not null)
            {
                lines.Insert(0, (commentsHeader ? "# " : "") + Join(header));
            }

            return string.Join(LineBreak, lines) + LineBreak;
        }

        private string WithDecimalMark(string cell) =>
            HasDecimalCommas && !char.IsLetter(cell[0]) ? cell.Replace('.', ',') : cell;

        private string Join(IEnumerable<string> cells) =>
            string.Join(Separator, cells.Select(cell => IsQuoted ? $"\"{cell}\"" : cell));
    }
}
