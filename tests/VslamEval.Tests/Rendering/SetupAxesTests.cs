using VslamEval.Files;
using VslamEval.Rendering.Setups;
using VslamEval.Tests.Evaluation;

namespace VslamEval.Tests.Rendering;

/// <summary>A setup warns of a recorded trajectory in other axes, with attributes that give the true path.</summary>
public sealed class SetupAxesTests : IDisposable
{
    private static readonly Pose HalfTurnAboutX = new(Rotation.Exp(Math.PI * Vector3d.UnitX), Vector3d.Zero);

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(true, false, "worldAxes=\"x y z\"")]
    [InlineData(false, true, "cameraAxes=\"x -y -z\"")]
    [InlineData(true, true, "worldAxes=\"x y z\" cameraAxes=\"x -y -z\"")]
    public void The_attributes_that_the_warning_names_give_the_true_path(bool isMatrix, bool isOpenGl, string remedy)
    {
        Pose InFile(int frame) => MadeTrajectory.Truth(frame) * (isOpenGl ? HalfTurnAboutX : Pose.Identity);
        _box.Write("poses.txt", isMatrix ? MadeTrajectory.KittiText(InFile) : MadeTrajectory.TumText(InFile));
        var rate = isMatrix ? "rate=\"10\"" : "";

        var warning = Assert.Single(Load(rate).Warnings);
        var mended = Load($"{rate} {remedy}");

        Assert.Equal("trajectory-axes", warning.Code);
        Assert.Contains(remedy, warning.Message);
        Assert.Empty(mended.Warnings);
        Near.Equal(MadeTrajectory.Truth(99), mended.Trajectory.At(mended.Trajectory.End), 1e-8);
    }

    [Fact]
    public void A_world_that_is_the_first_camera_is_assumed_for_matrices_and_offered_for_others()
    {
        static Pose Level(int frame) => new(Rotation.Exp(0.05 * frame * Vector3d.UnitY), new Vector3d(0, 0, frame));

        _box.Write("poses.txt", MadeTrajectory.KittiText(Level));
        Assert.Empty(Load("rate=\"10\"").Warnings);

        _box.Write("poses.txt", MadeTrajectory.TumText(Level));
        Assert.Contains("worldAxes=\"x z -y\"", Assert.Single(Load("").Warnings).Message);
    }

    [Fact]
    public void A_camera_that_looks_down_is_not_doubted()
    {
        static Pose Flying(int frame) =>
            new Pose(Rotation.Exp(0.01 * frame * Vector3d.UnitZ), new Vector3d(frame, 0, 9)) * HalfTurnAboutX;
        _box.Write("poses.txt", MadeTrajectory.TumText(Flying));

        Assert.Empty(Load("").Warnings);
    }

    [Fact]
    public void A_setup_takes_the_options_of_a_file()
    {
        _box.Write("poses.txt", "0 1000 0 0 0.25\n1 1000 0 0 0\n");

        var trajectory = Load(
            "columns=\"time x y z yaw\" lengthUnit=\"mm\" conjugate=\"true\" relative=\"true\""
        ).Trajectory;

        var expected = new Vector3d(1 + Math.Cos(0.25), -Math.Sin(0.25), 0);
        Near.Equal(expected, trajectory.At(trajectory.End).Translation, 1e-12);
    }

    [Fact]
    public void Positions_alone_cannot_be_rendered()
    {
        _box.Write("poses.txt", "0 1 0 0\n1 2 0 0\n");

        Assert.Contains("has positions only", Assert.Throws<InputException>(() => Load("")).Message);
    }

    public void Dispose() => _box.Dispose();

    private Setup Load(string attributes)
    {
        var setup = $"""
            <setup><scene source="cube"/><camera source="mono"/>
            <trajectory source="poses.txt" {attributes}/></setup>
            """;
        return Setup.Load(_box.Write("setup.xml", setup), Repository.Open());
    }
}
