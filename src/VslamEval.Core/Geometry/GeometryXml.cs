namespace VslamEval;

/// <summary>The attributes by which every format spells points, pixels and poses.</summary>
internal static class GeometryXml
{
    public static readonly string[] PoseAttributes = ["x", "y", "z", "qw", "qx", "qy", "qz"];

    /// <summary>Beyond this, sums of squares would overflow.</summary>
    public static readonly Bounds Coordinate = new(-1e100, 1e100);

    public static Vector3d Position(this Element element) => new(element.Real("x", Coordinate), element.Real("y", Coordinate), element.Real("z", Coordinate));

    public static Pixel Pixel(this Element element) => new(element.Real("u", Coordinate), element.Real("v", Coordinate));

    public static Vector3d Vector(this Element element, string name) =>
        element.Reals(name) is [var x, var y, var z] ? new(x, y, z) : throw element.Error($"{name} needs three numbers, as in {name}=\"0 3 1.5\".", name);

    public static Pose Pose(this Element element)
    {
        var (w, x, y, z) = (element.Real("qw"), element.Real("qx"), element.Real("qy"), element.Real("qz"));
        var length = Math.Sqrt(w * w + x * x + y * y + z * z);

        // Rounded digits are fine; anything further off is a slip, and normalising would hide it.
        return Math.Abs(length - 1) < 0.02
            ? new(new Rotation(w, x, y, z), element.Position())
            : throw element.Error($"the quaternion has length {Number.Format(Math.Round(length, 4))}. Check qw, qx, qy and qz: a rotation has length 1.");
    }

    public static XmlOutput SetPosition(this XmlOutput xml, Vector3d point) => xml.Set("x", point.X).Set("y", point.Y).Set("z", point.Z);

    public static XmlOutput SetPixel(this XmlOutput xml, Pixel pixel) => xml.Set("u", pixel.U).Set("v", pixel.V);

    public static XmlOutput SetPose(this XmlOutput xml, Pose pose) =>
        xml.SetPosition(pose.Translation).Set("qw", pose.Rotation.W).Set("qx", pose.Rotation.X).Set("qy", pose.Rotation.Y).Set("qz", pose.Rotation.Z);
}
