using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;

namespace VslamEval.Trajectories;

/// <summary>Reads and writes the <c>trajectory</c> element, which lists keyframes.</summary>
internal static class TrajectoryXml
{
    /// <summary>The sine of the angle between the optical axis and "up" below which they count as parallel.</summary>
    private const double MinSineToUp = 1e-9;

    private static readonly string[] QuaternionAttributes = ["qw", "qx", "qy", "qz"];

    private static readonly string[] KeyframeAttributes =
    [
        "time",
        .. GeometryXml.PoseAttributes,
        "lookAt",
        "up",
        "roll",
    ];

    public static Trajectory Load(string path)
    {
        using var input = new XmlInput(path, "trajectory");
        return Limits.WithinMemory(input.Root.Place, () => Read(input.Root, input.Children()));
    }

    /// <summary>Reads and checks a trajectory.</summary>
    /// <param name="element">The <c>trajectory</c> element.</param>
    /// <param name="rows">Its children, where they are streamed from a file and not held by the element.</param>
    public static Trajectory Read(Element element, IEnumerable<Element>? rows = null)
    {
        element.Allow(["version", "description", "interpolation"], ["keyframe"]);

        var keyframes = new List<Keyframe>();
        foreach (var row in rows ?? element.Children)
        {
            var time = ReadTime(row);
            if (keyframes.Count > 0 && time.Nanoseconds <= keyframes[^1].Time.Nanoseconds)
            {
                throw row.Error(
                    $"the keyframe at {time} s does not come after the one at {keyframes[^1].Time} s. "
                        + "List keyframes in rising order of time, each time once."
                );
            }

            keyframes.Add(new Keyframe(time, ReadPose(row)));
        }

        if (keyframes.Count == 0)
        {
            throw element.Error("the trajectory has no keyframes. Add <keyframe> elements, or name a source.");
        }

        return new Trajectory(keyframes, isSpline: IsSpline(element) ?? false);
    }

    /// <summary>Whether the element asks for a spline, or null if it does not name an interpolation.</summary>
    public static bool? IsSpline(Element element)
    {
        if (!element.Has("interpolation"))
        {
            return null;
        }

        return element.Choice("interpolation", "linear", "spline") == "spline";
    }

    public static void Save(string path, IEnumerable<Keyframe> keyframes, bool isSpline = false) =>
        XmlOutput.Save(path, xml => Write(xml, keyframes, isSpline));

    private static void Write(XmlOutput xml, IEnumerable<Keyframe> keyframes, bool isSpline)
    {
        xml.Start("trajectory").Set("version", 1).Set("interpolation", isSpline ? "spline" : null);
        foreach (var keyframe in keyframes)
        {
            xml.Start("keyframe").Set("time", keyframe.Time.ToString()).SetPose(keyframe.WorldFromCamera).End();
        }

        xml.End();
    }

    /// <summary>Checks that an element is a keyframe with known attributes, and reads its time.</summary>
    private static Timestamp ReadTime(Element row)
    {
        if (row.Name != "keyframe")
        {
            throw row.Misplaced("trajectory", "keyframe");
        }

        row.Allow(KeyframeAttributes);
        return row.Time("time");
    }

    private static Pose ReadPose(Element row)
    {
        var hasTarget = row.Has("lookAt");
        var hasQuaternion = QuaternionAttributes.Any(row.Has);
        if (hasTarget == hasQuaternion)
        {
            throw row.Error("a keyframe needs exactly one orientation. Give either qw, qx, qy and qz, or lookAt.");
        }

        if (hasTarget)
        {
            return ReadLookAtPose(row);
        }

        if (row.Has("up") || row.Has("roll"))
        {
            throw row.Error("up and roll go with lookAt. Remove them, or replace the quaternion by lookAt.");
        }

        return row.Pose();
    }

    /// <summary>
    /// Aims the camera's z axis at the target, with its x axis at right angles to "up". The camera is then rolled about
    /// its z axis, from x towards y.
    /// </summary>
    private static Pose ReadLookAtPose(Element row)
    {
        var position = row.Position();
        var forward = (row.Vector("lookAt") - position).Normalized();
        var up = row.Has("up") ? row.Vector("up").Normalized() : Vector3d.UnitZ;

        // A target at the camera's own position makes this NaN, which fails the test too.
        var sideways = forward.Cross(up);
        var isDetermined = sideways.Length > MinSineToUp;
        if (!isDetermined)
        {
            throw row.Error(
                "lookAt is the camera's own position, or straight above or below it. "
                    + "Move it, or say which way is up, as in up=\"0 1 0\"."
            );
        }

        var rollAngle = double.DegreesToRadians(row.Real("roll", GeometryXml.Coordinate, fallback: 0));
        var roll = Rotation.Exp(rollAngle * Vector3d.UnitZ);

        var right = sideways.Normalized();
        var down = forward.Cross(right);
        var aim = Rotation.FromMatrix(Matrix3d.FromColumns(right, down, forward));
        return new Pose(aim * roll, position);
    }
}
