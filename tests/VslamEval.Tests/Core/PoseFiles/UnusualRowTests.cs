using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Tests.Core.PoseFiles;

/// <summary>
/// A row that gives no pose is counted or refused with its line, and a refused layout says how to state it.
/// </summary>
public sealed class UnusualRowTests : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly WrittenPath _path = new(new Random(3));

    [Theory]
    [InlineData("#DIV/0!,1,2,3,0,0,0,1")]
    [InlineData("#VALUE!,#VALUE!,#VALUE!,#VALUE!,#VALUE!,#VALUE!,#VALUE!,#VALUE!")]
    [InlineData("#N/A,1,2,3,0,0,0,1")]
    [InlineData("\"#WERT!\";1;2;3;0;0;0;1")]
    [InlineData("########,1,2,3,0,0,0,1")]
    [InlineData("1305031200.0 #REF! 2 3 0 0 0 1")]
    [InlineData("1305031200.0 tracking was lost")]
    [InlineData("12 tracking was lost")]
    [InlineData("1305031200.0 1,2,3 0,0,0,1")]
    [InlineData("13O5031200.0,1m,2m,3m,0,0,0,1")]
    [InlineData("1305031200.0,None,None,None,None,None,None,None")]
    [InlineData("1305031200.0,,,,,,,")]
    [InlineData("1305031200.0 1,234 2.5 3.5 0 0 0 1")]
    [InlineData("2024-01-02 12:00:00")]
    public void A_damaged_row_is_named_wherever_it_stands(string line)
    {
        foreach (var index in new[] { 0, 5 })
        {
            var lines = Lines("s xyz xyzw", ",");
            lines.Insert(index, line);

            Assert.Contains($"poses.txt:{index + 1}: ", MessagesOf(lines));
        }
    }

    [Fact]
    public void Rows_of_other_topics_are_counted()
    {
        List<string> lines = ["__time,/a/header/stamp,/a/x,/a/y,/a/z,/a/qx,/a/qy,/a/qz,/a/qw,/battery"];
        foreach (var line in Lines("late-s s xyz xyzw", ","))
        {
            lines.AddRange([$"{line},", "1305031200.5,,,,,,,,,11.9", "1305031200.6,,,,,,,,,11.8"]);
        }

        var file = Load(lines);

        Assert.Equal(_path.Seconds, file.Rows.Select(row => row.Stamp));
        var warning = Assert.Single(file.Warnings);
        Assert.Equal("skipped-rows", warning.Code);
        Assert.Contains(
            $"poses.txt:3: this line holds no pose and is left out, and so are {2 * _path.Poses.Count - 1}",
            warning.Message
        );
    }

    [Fact]
    public void A_layout_is_found_behind_hundreds_of_lost_rows()
    {
        var lost = Enumerable.Repeat("0 0 0 0 0 0 0 0 0 0 0 0", 300);

        var file = Load([.. lost, .. Lines("m3x4")]);

        Near.Equal(_path.Poses[0], file.Rows[300].Pose!.Value, 1e-8);
        Assert.Contains("and so have 299 more", Assert.Single(file.Warnings).Message);
    }

    [Theory]
    [InlineData("1600000000;100.000.000;map;1,5;2;3;0;0;0,6;0,8")]
    [InlineData("1600000000,100000000,a&amp;b,1.5,2,3,0,0,0.6,0.8")]
    [InlineData("1'600'000'000.1,1.5,2,3,0,0,0.6,0.8;")]
    [InlineData("\"1600000000.1 1.5 2 3 0 0 0.6 0.8\",,")]
    public void Marks_inside_cells_do_not_split_them(string line)
    {
        var row = Assert.Single(Load([line]).Rows);

        Assert.Equal(1_600_000_000.1m, row.Stamp);
        Near.Equal(new Pose(new Rotation(0.8, 0, 0, 0.6), new Vector3d(1.5, 2, 3)), row.Pose!.Value, 1e-12);
    }

    [Fact]
    public void One_time_in_two_units_is_no_doubt() =>
        Assert.Empty(MessagesOf(["time_s,time_ns,x,y,z,qx,qy,qz,qw", .. Lines("s ns xyz xyzw", ",")]));

    [Fact]
    public void Several_frames_in_one_table_are_reported()
    {
        var lines = Lines("split map camera xyz xyzw", ",")
            .Zip(Lines("split map lidar xyz xyzw", ","), (a, b) => $"{a}\n{b}");

        Assert.Contains("poses.txt:2: column 4 changes between camera, lidar", MessagesOf(lines));
    }

    [Theory]
    [InlineData("time,gt_x,gt_y,gt_z,est_x,est_y,est_z", "s xyz velocity", "not that at \"est_x\"")]
    [InlineData("time,x,y,z,rx,ry,rz", "s xyz vector", "may be Euler angles or a rotation vector")]
    [InlineData("stamp,time,x,y,z,qx,qy,qz,qw", "s late-s xyz xyzw", "\"time\" is read, and not \"stamp\"")]
    [InlineData("", "ns xyz xyzw", "--format euroc")]
    public void What_a_table_leaves_open_is_reported(string header, string fields, string expected) =>
        Assert.Contains(expected, MessagesOf([header, .. Lines(fields, ",")]));

    [Theory]
    [InlineData("s xyzw xyz", "time qx qy qz qw x y z")]
    [InlineData("image xyz xyzw", "frame x y z qx qy qz qw")]
    [InlineData("xyz xyzw", "x y z qx qy qz qw")]
    [InlineData("m3x3 xyz", "matrix3x3 x y z")]
    [InlineData("s xyz m3x3", "time x y z matrix3x3")]
    [InlineData("index s xyzw xyz", "_ time qx qy qz qw x y z")]
    [InlineData("split xyzw xyz", "time[s] nsec[ns] qx qy qz qw x y z")]
    [InlineData("m3x4 s", "matrix3x4")]
    [InlineData("s m3x4 index", "time matrix3x4")]
    [InlineData("s xyz rpy", "time x y z roll pitch yaw")]
    [InlineData("xyz rpy", "x y z roll pitch yaw")]
    public void A_refused_layout_shows_its_first_row_and_columns_that_read_it(string fields, string columns)
    {
        var lines = Lines(fields);

        var message = Assert.Throws<InputException>(() => Load(lines)).Message;

        Assert.Matches($"The first row was understood as (time|r11)={lines[0].Split(' ')[0]} [a-z0-9]+=", message);
        Assert.Contains(columns.Contains(' ') ? $"--columns \"{columns}\"" : $"--columns {columns}.", message);
        Near.Equal(_path.Poses[1], Load(lines, columns).Rows[1].Pose!.Value, 1e-8);
    }

    [Theory]
    [InlineData("time x y z quat", "\"quat\" names no column. The names are")]
    [InlineData("time x y z 7", "\"7\" names no column")]
    [InlineData("time x y z qx qy qz", "lack qw")]
    [InlineData("time qx qy qz qw", "have no position")]
    [InlineData("time x y x", "have x twice")]
    [InlineData("nsec x y z", "have nsec without sec")]
    [InlineData("x y z yaw rx ry rz", "in two ways")]
    [InlineData("x y lat lon", "in two ways")]
    [InlineData("x[deg] y z", "\"deg\" is no unit of x. Give one of m, km")]
    public void A_wrong_list_of_columns_is_refused(string columns, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => ColumnList.Parse(columns, new Place("--columns"))).Message
        );

    [Theory]
    [InlineData("m3x4", 0)]
    [InlineData("m4x4", 0)]
    [InlineData("s m4x4", 1)]
    [InlineData("index index 1 m4x4", 3)]
    public void A_matrix_may_take_several_lines_and_a_missing_line_is_named(string fields, int headingCells)
    {
        var lines = new List<string>();
        foreach (var row in _path.Rows(fields))
        {
            lines.Add(string.Join(' ', row[..headingCells]));
            lines.AddRange(row[headingCells..].Chunk(4).Select(cells => string.Join(' ', cells)));
        }

        var rows = Load(lines).Rows;
        Assert.All(_path.Poses.Index(), pose => Near.Equal(pose.Item, rows[pose.Index].Pose!.Value, 1e-8));

        Assert.Contains("the last line is cut off", MessagesOf(lines[..^2]));

        var linesPerPose = lines.Count / rows.Count;
        lines.RemoveAt(2 * linesPerPose + 1);
        Assert.Matches(@"poses\.txt:(9|1[0-6]): ", Assert.Throws<InputException>(() => Load(lines)).Message);
    }

    [Fact]
    public void A_line_of_units_below_the_names_counts_unless_the_user_gives_a_unit()
    {
        List<string> lines = ["time,x,y,z,qx,qy,qz,qw", "s,mm,mm,mm,,,,", .. Lines("s mm xyzw", ",")];
        var inMillimetres = new PoseCorrection { LengthUnit = LengthUnit.Millimetre };

        var byHeader = Load(lines);
        var byBoth = (new PoseSource(byHeader.Path) { Correction = inMillimetres }).Load();

        Near.Equal(_path.Poses[0], byHeader.Rows[0].Pose!.Value, 1e-8);
        Near.Equal(_path.Poses[0], byBoth.Rows[0].Pose!.Value, 1e-8);
    }

    public void Dispose() => _box.Dispose();

    private List<string> Lines(string fields, string separator = " ") =>
        _path.Rows(fields).ConvertAll(row => string.Join(separator, row));

    private PoseFile Load(IEnumerable<string> lines, string? columns = null)
    {
        var path = _box.Write("poses.txt", string.Join('\n', lines) + "\n");
        var layout = columns is null ? null : ColumnList.Parse(columns, new Place("--columns"));
        return new PoseSource(path) { Columns = layout }.Load();
    }

    /// <summary>The error for a file, or else its warnings.</summary>
    private string MessagesOf(IEnumerable<string> lines)
    {
        try
        {
            return string.Join('\n', Load(lines).Warnings.Select(warning => warning.Message));
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }
}
