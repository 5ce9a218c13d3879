namespace VslamEval.Tests.Core;

public sealed class TrajectoryTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(0.25, 0.5, 10)]
    [InlineData(0.5, 1, 20)]
    [InlineData(2, 4, 50)]
    [InlineData(-0.1, -0.2, -4)]
    [InlineData(2.6, 5.2, 62)]
    public void Uneven_keyframes_are_interpolated_and_continue_at_their_end_velocity(
        double seconds,
        double x,
        double degrees
    )
    {
        static Pose At(double x, double degrees) =>
            new(Rotation.Exp(double.DegreesToRadians(degrees) * new Vector3d(0.6, 0, 0.8)), new(x, 1, 2));
        var trajectory = new Trajectory([
            new(new(0), At(0, 0)),
            new(new(500_000_000), At(1, 20)),
            new(new(2_500_000_000), At(5, 60)),
        ]);
        Near.Equal(At(x, degrees), trajectory.At(new((long)Math.Round(seconds * 1e9))), 1e-12);
    }

    [Fact]
    public void A_spline_is_MathNets_natural_one_and_its_rotation_has_no_jump_in_rate()
    {
        var random = new Random(1);
        double[] times = [0, 0.3, 1, 1.2, 2.5, 3];
        Keyframe[] keyframes = [.. times.Select(time => new Keyframe(new Timestamp(0).Plus(time), random.Pose(0.4)))];
        var (spline, theirs) = (
            new Trajectory(keyframes, isSpline: true),
            MathNet.Numerics.Interpolation.CubicSpline.InterpolateNatural(
                times,
                keyframes.Select(keyframe => keyframe.WorldFromCamera.Translation.Y)
            )
        );
        Assert.All(Enumerable.Range(0, 31), i =>
            Assert.Equal(theirs.Interpolate(i / 10.0), spline.At(new(i * 100_000_000L)).Translation.Y, 1e-12)
        );
        Vector3d Rate(Timestamp time, double step) =>
            (spline.At(time).Rotation.Inverse() * spline.At(time.Plus(step)).Rotation).Log() / step;
        Assert.All(keyframes, keyframe => Near.Equal(Rate(keyframe.Time, -1e-6), Rate(keyframe.Time, 1e-6), 1e-3));
        Assert.Equal(
            theirs.Interpolate(3) + 0.5 * theirs.Differentiate(3),
            spline.At(new(3_500_000_000)).Translation.Y,
            1e-12
        );
    }

    [Fact]
    public void A_negated_quaternion_does_not_send_the_camera_the_long_way_round()
    {
        var trajectory = Load(
            """<keyframe time="0" x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/><keyframe time="2" x="0" y="0" z="0" qw="-0.8" qx="0" qy="0" qz="-0.6"/>"""
        );
        Near.Equal(Math.Acos(0.8) * Vector3d.UnitZ, trajectory.At(new(1_000_000_000)).Rotation.Log(), 1e-12);
    }

    [Fact]
    public void Looking_along_y_is_the_level_quaternion_and_roll_turns_x_towards_y()
    {
        var keyframes = Load(
            """<keyframe time="0" x="1" y="0" z="0" lookAt="1 3 0"/><keyframe time="1" x="1" y="0" z="0" lookAt="1,3,0" roll="90"/>"""
        ).Keyframes;
        Near.Equal(new(new(0.70710678, -0.70710678, 0, 0), Vector3d.UnitX), keyframes[0].WorldFromCamera, 1e-12);
        Near.Equal(-Vector3d.UnitZ, keyframes[1].WorldFromCamera.Rotation * Vector3d.UnitX, 1e-12);
    }

    [Theory]
    [InlineData("0", "2", 30, 61, "2")]
    [InlineData("0", "0.099", 30, 3, "0.066666667")]
    [InlineData("0.1", "0.3", 10, 3, "0.3")]
    [InlineData("0", "0.033333333", 30, 2, "0.033333333")]
    [InlineData("1403636579.763555584", "1403636580.763555584", 20, 21, "1403636580.763555584")]
    [InlineData("0", "1000", 29.97, 29971, "1000")]
    public void Frames_run_up_to_and_including_the_last_keyframe_to_the_nanosecond(
        string start,
        string end,
        double rate,
        int count,
        string last
    )
    {
        var trajectory = Load(
            $"""<keyframe time="{start}" x="0" y="0" z="0" lookAt="0 1 0"/><keyframe time="{end}" x="0" y="0" z="0" lookAt="0 1 0"/>"""
        );
        Assert.Equal((count, last), (trajectory.FrameCount(rate), trajectory.FrameTime(count - 1, rate).ToString()));
    }

    public void Dispose() => _box.Dispose();

    private Trajectory Load(string keyframes) =>
        TrajectoryXml.Load(_box.Write("t.xml", $"<trajectory>{keyframes}</trajectory>"));
}
