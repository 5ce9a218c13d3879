using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Core.PoseFiles;

/// <summary>Graphs and reconstructions know their poses by number or by name, and in no order.</summary>
public sealed class ModelFileTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void A_graph_gives_its_poses_in_the_order_of_their_numbers()
    {
        const long LetterX = (long)'x' << 56;
        var graph = $"""
            # a graph
            PARAMS_SE3OFFSET 0 0 0 0 0 0 0 1
            VERTEX_SE3:QUAT {LetterX + 7} 7 0 0 0 0 0.6 0.8
            VERTEX_TRACKXYZ 3 9 9 9
            VERTEX_SE3:QUAT {LetterX + 2} 2 0 0 0 0 0 1
            FIX 0
            EDGE_SE3:QUAT 0 1 5 0 0 0 0 0 1
            """;

        var file = PoseFile.Load(_box.Write("graph.txt", graph));

        Assert.True(file.IsNumbered);
        Assert.Equal([2, 7], file.Rows.Select(row => row.Stamp));
        Assert.Equal([2, 7], file.Rows.Select(row => row.Pose!.Value.Translation.X));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_planar_graph_turns_about_z()
    {
        var file = PoseFile.Load(_box.Write("graph.g2o", "VERTEX_SE2 0 1 2 0.5\n"));

        Near.Equal(
            new Pose(Rotation.Exp(0.5 * Vector3d.UnitZ), new Vector3d(1, 2, 0)),
            file.Rows[0].Pose!.Value,
            1e-12
        );
        Assert.Equal("planar-poses", Assert.Single(file.Warnings).Code);
    }

    [Theory]
    [InlineData("10.png 9.png", false, 9)]
    [InlineData("frame_eval_00010.jpg frame_train_00009.jpg", false, 9)]
    [InlineData("./train/r_10 ./train/r_9", false, 9)]
    [InlineData("1305031102.5.png 1305031102.25.png", true, 1305031102.25)]
    public void The_names_of_images_are_their_numbers_or_their_times(string names, bool isTimed, double firstStamp)
    {
        var file = PoseFile.Load(WriteColmapModel(names));

        Assert.Equal(isTimed, file.IsTimed);
        Assert.Equal((decimal)firstStamp, file.Rows[0].Stamp);
        Assert.Equal(new Vector3d(-1, 0, 0), file.Rows[0].Pose!.Value.Translation);
    }

    [Fact]
    public void Of_two_cameras_the_first_is_read_and_the_other_is_counted()
    {
        var file = PoseFile.Load(WriteColmapModel("right/1.png left/1.png right/0.png left/0.png"));

        Assert.Equal([-3, -1], file.Rows.Select(row => row.Pose!.Value.Translation.X));
        Assert.Contains("\"left/*.png\" are read, and 2 are left out", Assert.Single(file.Warnings).Message);
    }

    [Fact]
    public void A_pose_that_Python_wrote_as_NaN_is_lost()
    {
        const string Json = """
            { "frames": [ { "file_path": "1.png", "transform_matrix": [[NaN,0,0,0],[0,1,0,0],[0,0,1,0]] },
                          { "file_path": "2.png", "transform_matrix": [1,0,0,4, 0,1,0,5, 0,0,1,6, 0,0,0,1] } ] }
            """;

        var file = PoseFile.Load(_box.Write("transforms.json", Json));

        Assert.Null(file.Rows[0].Pose);
        Near.Equal(new Vector3d(4, 5, 5), file.Rows[1].Pose!.Value * Vector3d.UnitZ, 1e-12);
        Assert.Equal("invalid-poses", Assert.Single(file.Warnings).Code);
    }

    [Theory]
    [InlineData("{ \"poses\": [] }", "has no list of \"frames\"")]
    [InlineData("{ \"frames\": [ 3 ] }", "entry 1 of \"frames\"")]
    [InlineData("{\n\"frames\": [", "f.json:2: this is not well-formed JSON")]
    [InlineData("EDGE_SE2 0 1 1 0 0\n", "has no VERTEX_SE3:QUAT")]
    [InlineData("1 1 0 0 0 0 0 0 1 door.png\n\n", "\"door.png\" has no number")]
    public void A_file_without_a_trajectory_says_what_it_lacks(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => PoseFile.Load(_box.Write("f.json", text))).Message);

    public void Dispose() => _box.Dispose();

    /// <summary>Image i has the translation (i, 0, 0), and so stands at x = -i. Returns the project's folder.</summary>
    private string WriteColmapModel(string names)
    {
        var images = names.Split(' ').Select((name, i) => $"{i + 1} 1 0 0 0 {i} 0 0 1 {name}\n10.5 20.5 -1\n");
        _box.Write("project/sparse/0/images.txt", string.Concat(images));
        return _box["project"];
    }
}
