namespace VslamEval;

/// <summary>The attributes by which every format spells points, pixels and poses.</summary>
internal static class GeometryXml
{
    public static readonly string[] PoseAttributes = ["x", "y", "z", "qw", "qx", "qy", "qz"];

    /// <summary>Beyond this, sums of squares would overflow.</summary>
    public static readonly Bounds Coordinate = new(-1e100, 1e100);

    public static Vector3d Position(this Element element) =>
        new(element.Real("x", Coordinate), element.Real("y", Coordinate), element.Real("z", Coordinate));

    public static Pixel Pixel(this Element element) =>
        new(element.Real("u", Coordinate), element.Real("v", Coordinate));

    public static Vector3d Vector(this Element element, string name) =>
        element.Reals(name) is [var x, var y, var z]
            ? new(x, y, z)
            : throw element.Error($"{name} needs three numbers, as in {name}=\"0 3 1.5\".", name);

    public static Pose Pose(this Element element) =>
        new(
            UnitQuaternion(
                element.Real("qw"),
                element.Real("qx"),
                element.Real("qy"),
                element.Real("qz"),
                element.Place
            ),
            element.Position()
        );

    /// <summary>Rounded digits are fine; anything further off is a slip, and normalising would hide it.</summary>
    public static Rotation UnitQuaternion(double w, double x, double y, double z, Place place) =>
        Math.Sqrt(w * w + x * x + y * y + z * z) is var length && Math.Abs(length - 1) < 0.02
            ? new(w, x, y, z)
            : throw place.Error(
                $"the quaternion has length {Number.Format(Math.Round(length, 4))}. Check its four numbers: a rotation has length 1."
            );

    /// <summary>Whether a pose is written the way systems say that they are lost: not finite, or with a zero quaternion.</summary>
    public static bool IsLostPose(this Element element)
    {
        var row = new TextRow(
            element.Place,
            [.. PoseAttributes.Select(name => element.OptionalText(name) ?? "")],
            false,
            false
        );
        return Enumerable.Range(0, 7).Any(i => row.TryReal(i) is { } value && !double.IsFinite(value))
            || Enumerable.Range(3, 4).All(i => row.TryReal(i) == 0);
    }

    public static XmlOutput SetPosition(this XmlOutput xml, Vector3d point) =>
        xml.Set("x", point.X).Set("y", point.Y).Set("z", point.Z);

    public static XmlOutput SetPixel(this XmlOutput xml, Pixel pixel) => xml.Set("u", pixel.U).Set("v", pixel.V);

    public static XmlOutput SetPose(this XmlOutput xml, Pose pose) =>
        xml.SetPosition(pose.Translation)
            .Set("qw", pose.Rotation.W)
            .Set("qx", pose.Rotation.X)
            .Set("qy", pose.Rotation.Y)
            .Set("qz", pose.Rotation.Z);
}
