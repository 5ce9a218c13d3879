using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Trajectories;

namespace VslamEval.Rendering.Setups;

/// <summary>Trims a trajectory, turns it to our axes, and places it in the scene, as its element says.</summary>
internal static class TrajectoryPlacement
{
    public static readonly string[] Attributes = ["from", "to", "worldAxes", "cameraAxes", "scale", "turn", "start"];

    private const double NanosecondsPerSecond = 1e9;

    /// <param name="trajectory">The poses as their file has them.</param>
    /// <param name="element">The setup's <c>trajectory</c> element.</param>
    /// <param name="fileAxes">The axes of the file's format, which the element can override.</param>
    public static Trajectory Apply(Trajectory trajectory, Element element, AxisConvention fileAxes)
    {
        if (TrajectoryXml.IsSpline(element) is { } isSpline)
        {
            trajectory = new Trajectory(trajectory.Keyframes, isSpline);
        }

        // Poses that need no change stay the same to the last bit.
        if (!Attributes.Any(element.Has) && fileAxes == AxisConvention.Ours)
        {
            return trajectory;
        }

        var keyframes = Trim(trajectory, element);
        return new Trajectory(Transform(keyframes, element, fileAxes), trajectory.IsSpline);
    }

    /// <summary>The keyframes between <c>from</c> and <c>to</c>, with an interpolated one at either end.</summary>
    private static List<Keyframe> Trim(Trajectory trajectory, Element element)
    {
        var duration = trajectory.End.SecondsSince(trajectory.Start);
        var fromSeconds = element.Real("from", new Bounds(0, duration), 0);
        var toSeconds = element.Real("to", new Bounds(fromSeconds, double.MaxValue), duration);
        var first = TimeAfterStart(trajectory, fromSeconds);
        var last = TimeAfterStart(trajectory, toSeconds);

        var timesBetween = trajectory
            .Keyframes.Select(keyframe => keyframe.Time)
            .Where(time => time.Nanoseconds > first.Nanoseconds && time.Nanoseconds < last.Nanoseconds);
        var times = timesBetween.Prepend(first).Append(last).Distinct();
        return times.Select(time => new Keyframe(time, trajectory.At(time))).ToList();
    }

    private static Timestamp TimeAfterStart(Trajectory trajectory, double seconds)
    {
        if (seconds >= trajectory.End.SecondsSince(trajectory.Start))
        {
            return trajectory.End;
        }

        return new Timestamp(trajectory.Start.Nanoseconds + (long)Math.Round(seconds * NanosecondsPerSecond));
    }

    /// <summary>Changes the axes, turns about the vertical, scales, and moves the first pose to <c>start</c>.</summary>
    private static List<Keyframe> Transform(List<Keyframe> keyframes, Element element, AxisConvention fileAxes)
    {
        var turnAngle = double.DegreesToRadians(element.Real("turn", Bounds.Any, 0));
        var turn = Rotation.Exp(turnAngle * Vector3d.UnitZ);
        var worldFromFileWorld = turn * ReadAxes(element, "worldAxes", fileAxes.WorldAxes);
        var fileCameraFromCamera = ReadAxes(element, "cameraAxes", fileAxes.CameraAxes).Inverse();
        var scale = element.Real("scale", Bounds.Positive, 1);

        Vector3d TurnedAndScaled(Keyframe keyframe) =>
            scale * (worldFromFileWorld * keyframe.WorldFromCamera.Translation);

        var shift = element.Has("start") ? element.Vector("start") - TurnedAndScaled(keyframes[0]) : Vector3d.Zero;

        var transformed = new List<Keyframe>(keyframes.Count);
        foreach (var keyframe in keyframes)
        {
            var rotation = worldFromFileWorld * keyframe.WorldFromCamera.Rotation * fileCameraFromCamera;
            var position = TurnedAndScaled(keyframe) + shift;
            transformed.Add(keyframe with { WorldFromCamera = new Pose(rotation, position) });
        }

        return transformed;
    }

    /// <summary>The rotation from the file's axes to ours. The three axes that are named are its rows.</summary>
    public static Rotation ReadAxes(Element element, string attribute, string fallback)
    {
        var text = element.OptionalText(attribute) ?? fallback;
        var names = text.ToLowerInvariant().Split([' ', ',', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (names is [var x, var y, var z])
        {
            var oursFromFile = new Matrix3d(AxisNamed(x), AxisNamed(y), AxisNamed(z));
            if (oursFromFile.Determinant > 0)
            {
                return Rotation.FromMatrix(oursFromFile);
            }
        }

        throw element.Error(
            $"{attribute}=\"{element.Text(attribute)}\" is no right-handed set of axes. "
                + "Name each of x, y and z once, as in \"x z -y\"; if it mirrors, negate one.",
            attribute
        );
    }

    /// <summary>The unit vector for a name such as "-y". An unknown name gives zero, which no rotation has.</summary>
    private static Vector3d AxisNamed(string name)
    {
        var sign = name.StartsWith('-') ? -1 : 1;
        var axis = name.TrimStart('-', '+') switch
        {
            "x" => Vector3d.UnitX,
            "y" => Vector3d.UnitY,
            "z" => Vector3d.UnitZ,
            _ => Vector3d.Zero,
        };
        return sign * axis;
    }
}
