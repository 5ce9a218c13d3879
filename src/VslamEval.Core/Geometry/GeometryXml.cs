using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Geometry;

/// <summary>Reads and writes the attributes in which all our XML formats hold points, pixels and poses.</summary>
internal static class GeometryXml
{
    public static readonly string[] PoseAttributes = ["x", "y", "z", "qw", "qx", "qy", "qz"];

    /// <summary>The range of a coordinate. Beyond it, sums of squares would overflow.</summary>
    public static readonly Bounds Coordinate = new(-1e100, 1e100);

    /// <summary>How far from 1 the length of a quaternion may be, to allow for rounded digits.</summary>
    private const double QuaternionLengthTolerance = 0.02;

    /// <summary>Reads the attributes <c>x</c>, <c>y</c> and <c>z</c>.</summary>
    public static Vector3d Position(this Element element) =>
        new(element.Real("x", Coordinate), element.Real("y", Coordinate), element.Real("z", Coordinate));

    /// <summary>Reads the attributes <c>u</c> and <c>v</c>.</summary>
    public static Pixel Pixel(this Element element) =>
        new(element.Real("u", Coordinate), element.Real("v", Coordinate));

    /// <summary>Reads one attribute that holds three numbers.</summary>
    public static Vector3d Vector(this Element element, string name)
    {
        var numbers = element.Reals(name);
        if (numbers.Length != 3)
        {
            var hasDecimalCommas = NumberList.Split(element.Text(name)).Any(item => item.Contains(','));
            var reading = hasDecimalCommas ? " Its commas are read as decimal marks, since it has spaces too." : "";
            throw element.Error($"{name} needs three numbers, as in {name}=\"0 3 1.5\".{reading}", name);
        }

        return new Vector3d(numbers[0], numbers[1], numbers[2]);
    }

    /// <summary>Reads the <see cref="PoseAttributes"/>.</summary>
    public static Pose Pose(this Element element)
    {
        var w = element.Real("qw");
        var x = element.Real("qx");
        var y = element.Real("qy");
        var z = element.Real("qz");
        var rotation = UnitQuaternion(w, x, y, z, element.Place);
        return new Pose(rotation, element.Position());
    }

    /// <summary>
    /// Returns the rotation of a quaternion that a user wrote. A length further from 1 than rounding explains is
    /// refused, because it shows a mistake that normalising would hide.
    /// </summary>
    public static Rotation UnitQuaternion(double w, double x, double y, double z, Place place)
    {
        var length = Math.Sqrt(w * w + x * x + y * y + z * z);
        var isUnit = Math.Abs(length - 1) < QuaternionLengthTolerance;
        if (!isUnit)
        {
            throw place.Error(
                $"the quaternion has length {Number.Format(Math.Round(length, digits: 4))}. "
                    + "Check its four numbers: a rotation has length 1."
            );
        }

        return new Rotation(w, x, y, z);
    }

    /// <summary>
    /// Whether the element holds what systems write when tracking is lost: a pose with a number that is not finite,
    /// or with a zero quaternion.
    /// </summary>
    public static bool IsLostPose(this Element element)
    {
        var numbers = Array.ConvertAll(PoseAttributes, name => Number.ParsePrinted(element.OptionalText(name) ?? ""));
        if (numbers.Any(number => number is { } value && !double.IsFinite(value)))
        {
            return true;
        }

        var quaternion = numbers.AsSpan()[^4..];
        return quaternion is [0, 0, 0, 0];
    }

    public static XmlOutput SetPosition(this XmlOutput xml, Vector3d point) =>
        xml.Set("x", point.X).Set("y", point.Y).Set("z", point.Z);

    public static XmlOutput SetPixel(this XmlOutput xml, Pixel pixel) => xml.Set("u", pixel.U).Set("v", pixel.V);

    public static XmlOutput SetPose(this XmlOutput xml, Pose pose)
    {
        var rotation = pose.Rotation;
        xml.SetPosition(pose.Translation);
        return xml.Set("qw", rotation.W).Set("qx", rotation.X).Set("qy", rotation.Y).Set("qz", rotation.Z);
    }
}
