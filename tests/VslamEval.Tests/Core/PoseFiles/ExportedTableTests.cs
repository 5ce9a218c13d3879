using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Core.PoseFiles;

/// <summary>Tables as motion capture systems and loggers export them, and rows that fit a layout by chance.</summary>
public sealed class ExportedTableTests : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly WrittenPath _path = new(new Random(5));

    [Theory]
    [InlineData(",ID,1,1,1,1,1,1,1", ",", "")]
    [InlineData(",ID,1,1,1,1,1,1,1", "\t", "")]
    [InlineData(",ID,1,1,1,1,1,1,1", ";", "\"")]
    [InlineData("ID,,9D83F2,9D83F2,9D83F2,9D83F2,9D83F2,9D83F2,9D83F2", ",", "")]
    public void An_OptiTrack_export_is_read_in_its_unit(string lineOfIds, string separator, string quote)
    {
        string[] lines =
        [
            "Format Version,1.23,Rotation Type,Quaternion,Length Units,Millimeters,Coordinate Space,Global",
            "",
            ",Name,cam,cam,cam,cam,cam,cam,cam",
            lineOfIds,
            ",,Rotation,Rotation,Rotation,Rotation,Position,Position,Position",
            "Frame,Time (Seconds),X,Y,Z,W,X,Y,Z",
            .. Lines("index s xyzw mm"),
        ];

        var file = Load(lines.Select(line => quote + line.Replace(",", quote + separator + quote) + quote));

        AssertHasPoses(file);
        Assert.Equal(_path.Seconds, file.Rows.Select(row => row.Stamp));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void OptiTrack_s_angles_are_not_taken_for_the_position()
    {
        var file = Load([
            ",,Rotation,Rotation,Rotation,Position,Position,Position",
            "Frame,Time (Seconds),X,Y,Z,X,Y,Z",
            .. Lines("index s rpy-deg xyz"),
        ]);

        AssertHasPositions(file);
    }

    [Fact]
    public void A_Vicon_export_gets_times_from_its_rate()
    {
        var rows = Lines("0 xyzw mm").Select((line, index) => $"{index + 1},{line}");

        var file = Load([
            "Objects",
            "200",
            ",,Global Angle cam:cam,,,,,,",
            "Frame,Sub Frame,RX,RY,RZ,RW,TX,TY,TZ",
            ",,,,,,mm,mm,mm",
            .. rows,
        ]);

        AssertHasPoses(file);
        Assert.True(file.IsTimed);
        Assert.Equal([0, 0.005m, 0.01m], file.Rows.Take(3).Select(row => row.Stamp));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_comment_may_give_the_unit_of_length() => AssertHasPoses(Load(["# Units: mm", .. Lines("s mm xyzw")]));

    [Fact]
    public void A_point_of_ROS_2_has_positions_only() => AssertHasPositions(Load(Lines("split map xyz")));

    [Theory]
    [InlineData("q0,q1,q2,q3", "0,0,0,1", false)]
    [InlineData("Orientation_1,Orientation_2,Orientation_3,Orientation_4", "1,0,0,0", true)]
    public void A_first_pose_at_the_identity_shows_where_w_is(string names, string identity, bool isWFirst)
    {
        var file = Load([
            $"time,x,y,z,{names}",
            $"1,0,0,0,{identity}",
            .. Lines(isWFirst ? "s xyz wxyz" : "s xyz xyzw"),
        ]);

        Assert.Equal(isWFirst, file.IsWFirst);
    }

    [Fact]
    public void The_orientation_of_another_sensor_is_not_chosen_in_silence()
    {
        var file = Load([
            "time,odom_x,odom_y,odom_z,odom_roll,odom_pitch,odom_yaw,imu_qw,imu_qx,imu_qy,imu_qz",
            .. Lines("s xyz rpy wxyz"),
        ]);

        Assert.Contains("several orientations", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void Nanoseconds_without_their_zeros_are_read_as_nanoseconds()
    {
        string[] stamps = ["12.966666667", "13.0", "13.33333333", "13.66666667", "13.100000000"];
        decimal[] expected = [12.966666667m, 13, 13.033333333m, 13.066666667m, 13.1m];

        var file = Load(stamps.Zip(Lines("xyz xyzw"), (stamp, pose) => $"{stamp},{pose}"));
        var times = TimesFile.Read(_box.Write("times.txt", string.Join('\n', stamps)));

        Assert.Equal(expected, file.Rows.Select(row => row.Stamp));
        Assert.Equal(expected, times.Select(row => row.Stamp));
    }

    [Fact]
    public void Decimals_without_their_last_zeros_stay_decimals()
    {
        var times = TimesFile.Read(_box.Write("times.txt", "13.1\n13.133333333\n13.2\n"));

        Assert.Equal([13.1m, 13.133333333m, 13.2m], times.Select(row => row.Stamp));
    }

    [Fact]
    public void A_coordinate_of_zero_is_no_fraction_of_a_second()
    {
        var file = Load(Enumerable.Range(0, 9).Select(i => $"{1305031200 + i} 0 0 {i} 0 0.6 0 0.8 0"));

        Assert.Equal(new Vector3d(0, 0, 8), file.Rows[^1].Pose!.Value.Translation);
    }

    [Theory]
    [InlineData("{0} 5 6 7 0.8 0 0.6 0 1 0 -0.6 0 0.8", "time x y z matrix3x3")]
    [InlineData("{0} 0.8 -0.6 0 0.6 0.8 0 0 0 1 5 6 7", "time matrix3x3 x y z")]
    public void A_matrix_of_planar_motion_is_not_taken_for_a_quaternion(string row, string columns)
    {
        var lines = Enumerable.Range(0, 9).Select(i => string.Format(null, row, 1305031200 + i));

        Assert.Contains($"--columns \"{columns}\"", Assert.Throws<InputException>(() => Load(lines)).Message);
    }

    [Fact]
    public void A_creeping_path_in_a_room_is_in_metres()
    {
        var file = Load(Enumerable.Range(0, 40).Select(i => $"{i} {1 + i * 1e-5m} 2 0 0 0.6 0 0.8"));

        Assert.Equal(new Vector3d(1, 2, 0), file.Rows[0].Pose!.Value.Translation);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_camera_s_number_after_the_frame_s_does_not_number_the_frames()
    {
        var images = Enumerable
            .Range(1, 4)
            .SelectMany(i => new[] { $"{i} 1 0 0 0 {i} 0 0 1 {10 * i:0000}_cam0.png", "" });

        var file = PoseFile.Load(_box.Write("images.txt", string.Join('\n', images) + "\n"));

        Assert.Equal([10m, 20, 30, 40], file.Rows.Select(row => row.Stamp));
    }

    public void Dispose() => _box.Dispose();

    private IEnumerable<string> Lines(string fields) => _path.Rows(fields).Select(cells => string.Join(',', cells));

    private PoseFile Load(IEnumerable<string> lines) =>
        PoseFile.Load(_box.Write("poses.csv", string.Join('\n', lines) + "\n"));

    private void AssertHasPoses(PoseFile file)
    {
        Assert.Equal(_path.Poses.Count, file.Rows.Count);
        Assert.All(_path.Poses.Zip(file.Rows), pair => Near.Equal(pair.First, pair.Second.Pose!.Value, 1e-6));
    }

    private void AssertHasPositions(PoseFile file)
    {
        Assert.False(file.HasOrientations);
        Assert.Equal(_path.Seconds, file.Rows.Select(row => row.Stamp));
        Assert.All(_path.Poses.Zip(file.Rows), pair =>
            Near.Equal(pair.First.Translation, pair.Second.Pose!.Value.Translation, 1e-6)
        );
    }
}
