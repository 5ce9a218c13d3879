namespace VslamEval;

/// <summary>The <c>trajectory</c> element.</summary>
internal static class TrajectoryXml
{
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
        return Read(input.Root, input.Children());
    }

    public static Trajectory Read(Element element, IEnumerable<Element>? rows = null)
    {
        element.Allow(["version", "description", "interpolation"], ["keyframe"]);
        var keyframes = new List<Keyframe>();
        foreach (var row in rows ?? element.Children)
        {
            var time =
                row.Name == "keyframe"
                    ? row.Allow(KeyframeAttributes).Time("time")
                    : throw row.Misplaced("trajectory", "keyframe");
            if (keyframes.Count > 0 && time.Nanoseconds <= keyframes[^1].Time.Nanoseconds)
            {
                throw row.Error(
                    $"the keyframe at {time} s does not come after the one at {keyframes[^1].Time} s. List keyframes in rising order of time, each time once."
                );
            }

            keyframes.Add(new(time, ReadPose(row)));
        }

        return keyframes.Count > 0
            ? new(keyframes, IsSpline(element) == true)
            : throw element.Error("the trajectory has no keyframes. Add <keyframe> elements, or name a source.");
    }

    public static bool? IsSpline(Element element) =>
        element.Has("interpolation") ? element.Choice("interpolation", "linear", "spline") == "spline" : null;

    public static void Save(string path, IEnumerable<Keyframe> keyframes, bool isSpline = false) =>
        XmlOutput.Save(path, xml =>
        {
            xml.Start("trajectory").Set("version", 1).Set("interpolation", isSpline ? "spline" : null);
            foreach (var keyframe in keyframes)
            {
                xml.Start("keyframe").Set("time", keyframe.Time.ToString()).SetPose(keyframe.WorldFromCamera).End();
            }

            xml.End();
        });

    private static Pose ReadPose(Element row)
    {
        var aimed = row.Has("lookAt");
        if (aimed == (row.Has("qw") || row.Has("qx") || row.Has("qy") || row.Has("qz")))
        {
            throw row.Error("a keyframe needs exactly one orientation. Give either qw, qx, qy and qz, or lookAt.");
        }

        if (!aimed)
        {
            return row.Has("up") || row.Has("roll")
                ? throw row.Error("up and roll go with lookAt. Remove them, or replace the quaternion by lookAt.")
                : row.Pose();
        }

        var position = row.Position();
        var forward = (row.Vector("lookAt") - position).Normalized();
        var right = forward.Cross(row.Has("up") ? row.Vector("up").Normalized() : Vector3d.UnitZ);
        if (!(right.Length > 1e-9))
        {
            throw row.Error(
                "lookAt is the camera's own position, or straight above or below it. Move it, or say which way is up, as in up=\"0 1 0\"."
            );
        }

        right = right.Normalized();
        var roll = Rotation.Exp(double.DegreesToRadians(row.Real("roll", Bounds.Any, 0)) * Vector3d.UnitZ);
        return new(Rotation.FromMatrix(Matrix3d.FromColumns(right, forward.Cross(right), forward)) * roll, position);
    }
}
