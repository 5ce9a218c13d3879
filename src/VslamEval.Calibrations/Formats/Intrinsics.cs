using VslamEval.Calibrations.Documents;
using VslamEval.Cameras;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// What a file says of one camera by itself. Unlike a <see cref="Camera"/>, it may lack the image's size.
/// </summary>
/// <param name="Fx">The horizontal focal length in pixels.</param>
/// <param name="Fy">The vertical one.</param>
/// <param name="Cx">
/// The principal point's column. All these formats put the first pixel's centre at 0, as we do.
/// </param>
/// <param name="Cy">Its row.</param>
/// <param name="Place">Where these four are written.</param>
internal sealed record Intrinsics(double Fx, double Fy, double Cx, double Cy, Place Place)
{
    /// <summary>A skew of this many focal lengths moves no pixel of a usual image by a thousandth.</summary>
    private const double NegligibleSkew = 1e-7;

    public ImageSize? Size { get; init; }

    public Distortion? Distortion { get; init; }

    /// <summary>The seconds from one row's exposure to the next, or 0 for a global shutter.</summary>
    public double LineDelay { get; init; }

    /// <summary>Reads the list [fx, fy, cx, cy].</summary>
    public static Intrinsics FromList(Node list)
    {
        var terms = list.Reals(count: 4, "fx, fy, cx and cy");
        return new Intrinsics(Fx: terms[0], Fy: terms[1], Cx: terms[2], Cy: terms[3], list.Place);
    }

    /// <summary>Reads four keys of a map, which are named fx, fy, cx and cy after a prefix.</summary>
    public static Intrinsics FromKeys(Node map, string prefix = "")
    {
        var fy = map.Require($"{prefix}fy");
        return new Intrinsics(
            Fx: map.Require($"{prefix}fx").Real(),
            Fy: fy.Real(),
            Cx: map.Require($"{prefix}cx").Real(),
            Cy: map.Require($"{prefix}cy").Real(),
            fy.Place
        );
    }

    /// <summary>Reads the 3x3 camera matrix K.</summary>
    public static Intrinsics FromMatrix(Node matrix)
    {
        var entries = matrix.Reals(count: 9, "the camera matrix fx 0 cx, 0 fy cy, 0 0 1");
        if (entries.All(entry => entry == 0))
        {
            throw matrix.Error(
                $"{matrix.Name} is all zeros, which stands for a camera without calibration. Calibrate it."
            );
        }

        if (entries is not [var fx, var skew, var cx, 0, var fy, var cy, 0, 0, 1])
        {
            throw matrix.Error(
                $"{matrix.Name} is no camera matrix. By rows it is fx 0 cx, 0 fy cy, 0 0 1; "
                    + "transpose one that has cx and cy in its last row."
            );
        }

        if (Math.Abs(skew) > NegligibleSkew * Math.Abs(fx))
        {
            throw matrix.Error(
                $"{matrix.Name} has a skew of {Number.Format(skew)}, and VslamEval's cameras have none. "
                    + "Calibrate without skew, or write 0 if it is negligible."
            );
        }

        return new Intrinsics(fx, fy, cx, cy, matrix.Place);
    }

    /// <summary>Reads a size from a list of the width and the height.</summary>
    public static ImageSize ReadSize(Node list)
    {
        var sides = list.Reals(count: 2, "the width and the height");
        return new ImageSize(ToSide(sides[0], list), ToSide(sides[1], list));
    }

    /// <summary>Reads a size from two keys. Returns null if the map has neither.</summary>
    public static ImageSize? ReadSize(Node map, string[] widthKeys, string[] heightKeys)
    {
        if (!map.Has(widthKeys) && !map.Has(heightKeys))
        {
            return null;
        }

        var width = map.Require(widthKeys);
        var height = map.Require(heightKeys);
        return new ImageSize(ToSide(width.Real(), width), ToSide(height.Real(), height));
    }

    public Camera ToCamera(ImageSize size)
    {
        FocalLength.RequirePositive("fx", Fx, Place);
        FocalLength.RequirePositive("fy", Fy, Place);
        return new Camera
        {
            Width = size.Width,
            Height = size.Height,
            Fx = Fx,
            Fy = Fy,
            Cx = Cx,
            Cy = Cy,
            Distortion = Distortion,
            Readout = LineDelay * size.Height,
        };
    }

    private static int ToSide(double pixels, Node node)
    {
        if (pixels is < 1 or > CameraXml.MaxSide || !double.IsInteger(pixels))
        {
            throw node.Error(
                $"{Number.Format(pixels)} in {node.Name} is no side of an image. "
                    + $"It must be a whole number of pixels from 1 to {CameraXml.MaxSide}."
            );
        }

        return (int)pixels;
    }
}
