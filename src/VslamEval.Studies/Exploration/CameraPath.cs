using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;
using VslamEval.Trajectories;

namespace VslamEval.Studies.Exploration;

/// <summary>
/// Turns a robot's true path into the keyframes of a level camera, which a visual SLAM system can track: straight
/// drives, and slow turns on the spot, all of which start and stop gently.
/// </summary>
internal sealed class CameraPath
{
    /// <summary>The camera's height above the floor in metres.</summary>
    public const double Height = 1;

    // In radians a second. A turn at this rate is slow enough to track.
    private const double TurnRate = 30 * Math.PI / 180;

    // The robot's wobble about a straight line is not worth a stop, up to this many metres.
    private const double StraightnessTolerance = 0.06;

    // A drive turns the camera towards its direction only by fewer radians than this. Otherwise the heading is kept.
    private const double MaxTurnWhileDriving = 1;

    // From rest, full speed is reached after this time, in so many steps of constant speed.
    private const double RampSeconds = 0.6;
    private const int RampSteps = 3;

    // Keyframes are no further apart than this, so that the camera turns by at most a quarter between two of them.
    private const double MaxSpanSeconds = 3;

    // A move, or a part of one, that would take less time than this is left out.
    private const double NegligibleSeconds = 1e-3;

    private readonly List<Keyframe> _keyframes = [];
    private Pose2 _pose;
    private double _seconds;

    private CameraPath(Pose2 start)
    {
        _pose = start;
        AddKeyframe();
    }

    /// <summary>The keyframes for a path that has the robot's pose at each tick.</summary>
    public static List<Keyframe> Of(IReadOnlyList<Pose2> path)
    {
        var camera = new CameraPath(path[0]);

        // The path is cut into stretches, each of which is either all driving or all turning in one direction.
        var first = 0;
        for (var last = 1; last < path.Count; last++)
        {
            if (StretchContinuesAfter(path, last))
            {
                continue;
            }

            if (IsDriving(path, last))
            {
                var ticks = Enumerable.Range(first, last - first + 1);
                camera.DriveThrough([.. ticks.Select(tick => path[tick].Position)]);
            }
            else
            {
                // A turn keeps its whole angle, so that the camera looks round where the robot did.
                camera.MoveTo(camera._pose with { Heading = path[last].Heading });
            }

            first = last;
        }

        return camera._keyframes;
    }

    private static bool IsDriving(IReadOnlyList<Pose2> path, int tick) =>
        path[tick].Position != path[tick - 1].Position;

    private static bool StretchContinuesAfter(IReadOnlyList<Pose2> path, int tick)
    {
        if (tick + 1 == path.Count || IsDriving(path, tick + 1) != IsDriving(path, tick))
        {
            return false;
        }

        var turn = path[tick].Heading - path[tick - 1].Heading;
        var nextTurn = path[tick + 1].Heading - path[tick].Heading;
        return IsDriving(path, tick) || nextTurn * turn > 0;
    }

    private void DriveThrough(List<Point2> positions)
    {
        foreach (var corner in Polyline.Simplify(positions, StraightnessTolerance).Skip(1))
        {
            var destination = positions[corner];
            var direction = (destination - _pose.Position).Angle;
            var alignedHeading = _pose.Heading + Point2.WrapAngle(direction - _pose.Heading);
            var isGentleTurn = Math.Abs(alignedHeading - _pose.Heading) < MaxTurnWhileDriving;
            MoveTo(new Pose2(destination, isGentleTurn ? alignedHeading : _pose.Heading));
        }
    }

    /// <summary>
    /// Adds the keyframes of one move from rest to rest, in which position and heading change together.
    /// </summary>
    private void MoveTo(Pose2 target)
    {
        var start = _pose;
        var displacement = target.Position - start.Position;
        var driveSeconds = displacement.Length / RobotModel.Speed;
        var turnSeconds = Math.Abs(target.Heading - start.Heading) / TurnRate;
        var secondsAtFullSpeed = Math.Max(driveSeconds, turnSeconds);
        if (secondsAtFullSpeed <= NegligibleSeconds)
        {
            return;
        }

        var spans = SpeedProfile(secondsAtFullSpeed);
        var wholeProgress = spans.Sum(span => span.Progress);
        var progress = 0.0;
        foreach (var span in spans)
        {
            progress += span.Progress;
            var fraction = progress / wholeProgress;
            var heading = double.Lerp(start.Heading, target.Heading, fraction);
            _pose = new Pose2(start.Position + fraction * displacement, heading);
            _seconds += span.Seconds;
            AddKeyframe();
        }
    }

    /// <summary>A trapezoid of speed, which rises in steps, holds, and falls in the same steps.</summary>
    /// <remarks>
    /// At a constant acceleration, a ramp of t seconds reaches the fraction v = t / T of full speed, where T is
    /// <see cref="RampSeconds"/>. Both ramps together cover as much as t · v seconds at full speed. A move of c seconds
    /// at full speed thus holds v for c / v - t seconds, and one with c below T has only ramps, with t = √(T c).
    /// </remarks>
    private static List<SpeedSpan> SpeedProfile(double secondsAtFullSpeed)
    {
        var rampSeconds = Math.Min(RampSeconds, Math.Sqrt(RampSeconds * secondsAtFullSpeed));
        var topSpeed = rampSeconds / RampSeconds;
        var holdSeconds = secondsAtFullSpeed * RampSeconds / rampSeconds - rampSeconds;

        var rising = Enumerable
            .Range(0, RampSteps)
            .Select(step => new SpeedSpan(rampSeconds / RampSteps, topSpeed * (step + 0.5) / RampSteps))
            .ToList();

        List<SpeedSpan> spans = [.. rising];
        if (holdSeconds > NegligibleSeconds)
        {
            var parts = (int)Math.Ceiling(holdSeconds / MaxSpanSeconds);
            spans.AddRange(Enumerable.Repeat(new SpeedSpan(holdSeconds / parts, topSpeed), parts));
        }

        spans.AddRange(Enumerable.Reverse(rising));
        return spans;
    }

    private void AddKeyframe()
    {
        var microseconds = (long)Math.Round(1e6 * _seconds);
        var time = new Timestamp(Nanoseconds: microseconds * 1000);

        // A camera has x to the right, y down and z forward.
        var right = -_pose.Forward.Left.WithZ(0);
        var axes = Matrix3d.FromColumns(right, -Vector3d.UnitZ, _pose.Forward.WithZ(0));
        _keyframes.Add(new Keyframe(time, new Pose(Rotation.FromMatrix(axes), _pose.Position.WithZ(Height))));
    }

    /// <summary>The time from one keyframe to the next, with a constant speed as a fraction of full speed.</summary>
    private readonly record struct SpeedSpan(double Seconds, double Speed)
    {
        /// <summary>How far it gets, in seconds at full speed.</summary>
        public double Progress => Seconds * Speed;
    }
}
