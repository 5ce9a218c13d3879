using MathNet.Numerics.Interpolation;
using VslamEval.Trajectories;

namespace VslamEval.Tests.Core;

/// <summary>Checks how keyframes are read and interpolated, and at which times the frames fall.</summary>
public sealed class TrajectoryTests : IDisposable
{
    private readonly Sandbox _box = new();

    /// <summary>
    /// The camera moves along x and turns about one fixed axis, so the expected poses follow from linear interpolation
    /// of x and of the angle. It moves at 2 m/s, and turns at 40°/s on the first segment and 20°/s on the second.
    /// </summary>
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
        var trajectory = new Trajectory([
            new Keyframe(TimeAt(0), PoseOnLine(x: 0, degrees: 0)),
            new Keyframe(TimeAt(0.5), PoseOnLine(x: 1, degrees: 20)),
            new Keyframe(TimeAt(2.5), PoseOnLine(x: 5, degrees: 60)),
        ]);

        var pose = trajectory.At(TimeAt(seconds));

        Near.Equal(PoseOnLine(x, degrees), pose, tolerance: 1e-12);
    }

    /// <summary>
    /// The oracle for the position is MathNet's natural cubic spline through the y coordinates. For the rotation,
    /// finite differences on either side of each keyframe must give the same angular velocity.
    /// </summary>
    [Fact]
    public void A_spline_is_MathNets_natural_one_and_its_rotation_has_no_jump_in_rate()
    {
        double[] times = [0, 0.3, 1, 1.2, 2.5, 3];
        var keyframes = RandomKeyframes(times);
        var yCoordinates = keyframes.Select(keyframe => keyframe.WorldFromCamera.Translation.Y);
        var oracle = CubicSpline.InterpolateNatural(times, yCoordinates);

        var spline = new Trajectory(keyframes, isSpline: true);

        for (var tenths = 0; tenths <= 30; tenths++)
        {
            var seconds = tenths / 10.0;
            Assert.Equal(oracle.Interpolate(seconds), spline.At(TimeAt(seconds)).Translation.Y, tolerance: 1e-12);
        }

        foreach (var keyframe in keyframes)
        {
            var rateBefore = AngularVelocity(spline, keyframe.Time, stepSeconds: -1e-6);
            var rateAfter = AngularVelocity(spline, keyframe.Time, stepSeconds: 1e-6);
            Near.Equal(rateBefore, rateAfter, tolerance: 1e-3);
        }

        // Half a second past the last keyframe, the camera has continued in a straight line.
        var extrapolatedY = oracle.Interpolate(3) + 0.5 * oracle.Differentiate(3);
        Assert.Equal(extrapolatedY, spline.At(TimeAt(3.5)).Translation.Y, tolerance: 1e-12);
    }

    [Fact]
    public void A_negated_quaternion_does_not_send_the_camera_the_long_way_round()
    {
        // The second quaternion is the negative of (0.8, 0, 0, 0.6), which turns by 2 acos(0.8) about z.
        var trajectory = Load(
            """<keyframe time="0" x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/>""",
            """<keyframe time="2" x="0" y="0" z="0" qw="-0.8" qx="0" qy="0" qz="-0.6"/>"""
        );

        var halfway = trajectory.At(TimeAt(1)).Rotation;

        Near.Equal(Math.Acos(0.8) * Vector3d.UnitZ, halfway.Log(), tolerance: 1e-12);
    }

    [Fact]
    public void Looking_along_y_is_the_level_quaternion_and_roll_turns_x_towards_y()
    {
        var trajectory = Load(
            """<keyframe time="0" x="1" y="0" z="0" lookAt="1 3 0"/>""",
            """<keyframe time="1" x="1" y="0" z="0" lookAt="1,3,0" roll="90"/>"""
        );
        var level = trajectory.Keyframes[0].WorldFromCamera;
        var rolled = trajectory.Keyframes[1].WorldFromCamera;

        // A quarter turn back about x takes the camera's z axis to the world's y axis.
        var levelRotation = new Rotation(w: 0.70710678, x: -0.70710678, y: 0, z: 0);
        Near.Equal(new Pose(levelRotation, Vector3d.UnitX), level, tolerance: 1e-12);

        // After the roll, the camera's x axis points where its y axis did, which is down.
        Near.Equal(-Vector3d.UnitZ, rolled.Rotation * Vector3d.UnitX, tolerance: 1e-12);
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
        double frameRate,
        int expectedCount,
        string expectedLastTime
    )
    {
        var trajectory = Load(
            $"""<keyframe time="{start}" x="0" y="0" z="0" lookAt="0 1 0"/>""",
            $"""<keyframe time="{end}" x="0" y="0" z="0" lookAt="0 1 0"/>"""
        );

        var count = trajectory.FrameCount(frameRate);
        var lastTime = trajectory.FrameTime(expectedCount - 1, frameRate);

        Assert.Equal(expectedCount, count);
        Assert.Equal(expectedLastTime, lastTime.ToString());
    }

    public void Dispose() => _box.Dispose();

    private static Timestamp TimeAt(double seconds) => new((long)Math.Round(seconds * 1e9));

    private static Pose PoseOnLine(double x, double degrees)
    {
        var axis = new Vector3d(0.6, 0, 0.8);
        var rotation = Rotation.Exp(double.DegreesToRadians(degrees) * axis);
        return new Pose(rotation, new Vector3d(x, 1, 2));
    }

    private static List<Keyframe> RandomKeyframes(double[] times)
    {
        var random = new Random(1);
        var keyframes = new List<Keyframe>();
        foreach (var seconds in times)
        {
            keyframes.Add(new Keyframe(TimeAt(seconds), random.Pose(0.4)));
        }

        return keyframes;
    }

    /// <summary>A one-sided finite difference, which looks backwards for a negative step.</summary>
    private static Vector3d AngularVelocity(Trajectory trajectory, Timestamp time, double stepSeconds)
    {
        var from = trajectory.At(time).Rotation;
        var to = trajectory.At(time.Plus(stepSeconds)).Rotation;
        return (from.Inverse() * to).Log() / stepSeconds;
    }

    private Trajectory Load(params string[] keyframes)
    {
        var path = _box.Write("t.xml", $"<trajectory>{string.Concat(keyframes)}</trajectory>");
        return TrajectoryXml.Load(path);
    }
}
