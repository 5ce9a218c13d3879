using VslamEval.Files;

namespace VslamEval.Calibrations;

/// <summary>Recognises intrinsics that are not in the pixels of a camera's images.</summary>
internal static class IntrinsicsCheck
{
    /// <summary>In a narrower image, a principal point within the first pixel may be meant.</summary>
    private const int MinSide = 8;

    /// <summary>
    /// The longest focal length that is taken for a fraction of the width. It gives a view of 6 degrees.
    /// </summary>
    private const double MaxRelativeFocalLength = 10;

    /// <summary>
    /// How far a principal point may lie from the middle, as a share of the image's side. Real ones lie within a few
    /// hundredths, and images that were scaled by 3/4 or 3/2 put it a sixth away.
    /// </summary>
    private const double MaxOffCentre = 0.15;

    /// <summary>
    /// The shortest focal length of a real lens, as a share of the image's shorter side. A fisheye that sees all round
    /// has a sixth.
    /// </summary>
    private const double MinFocalShare = 0.1;

    private const int PixelDecimals = 4;

    /// <summary>
    /// Says so if the intrinsics are fractions of the image's size, as DSO and the TUM mono data set have them, and
    /// returns null otherwise. Their principal point counts from the image's corner, half a pixel before ours.
    /// </summary>
    public static string? DescribeFractions(Camera camera)
    {
        var areFractions =
            Math.Min(camera.Width, camera.Height) >= MinSide
            && camera.Cx is > 0 and < 1
            && camera.Cy is > 0 and < 1
            && camera.Fx < Math.Min(MaxRelativeFocalLength, camera.Width / 2.0);
        if (!areFractions)
        {
            return null;
        }

        return "fx, fy, cx and cy look like fractions of the image's size, as DSO has them, but must be in pixels. "
            + $"That gives fx {Pixels(camera.Fx * camera.Width)}, fy {Pixels(camera.Fy * camera.Height)}, "
            + $"cx {Pixels(camera.Cx * camera.Width - 0.5)} and cy {Pixels(camera.Cy * camera.Height - 0.5)}.";
    }

    /// <summary>Says so if the principal point belongs to images of another size, and returns null otherwise.</summary>
    /// <param name="camera">The camera, with the size that it is used at.</param>
    /// <param name="isSizeStated">
    /// Whether the file gives that size. A cropped image is then believed, unless both coordinates are off as scaling
    /// would put them.
    /// </param>
    public static string? DescribeOtherSize(Camera camera, bool isSizeStated)
    {
        var offsetX = (camera.Cx + 0.5) / camera.Width - 0.5;
        var offsetY = (camera.Cy + 0.5) / camera.Height - 0.5;
        var isOffInX = Math.Abs(offsetX) > MaxOffCentre;
        var isOffInY = Math.Abs(offsetY) > MaxOffCentre;
        var looksScaled = isOffInX && isOffInY && offsetX * offsetY > 0;
        var looksTurned = isOffInX && isOffInY && !looksScaled && IsNearMiddle(camera.Cx, camera.Height);
        var isSuspect = isSizeStated ? looksScaled || looksTurned : isOffInX || isOffInY;
        if (!isSuspect || Math.Min(camera.Width, camera.Height) < MinSide)
        {
            return null;
        }

        return $"the principal point ({Pixels(camera.Cx)}, {Pixels(camera.Cy)}) lies far from the middle of "
            + $"{camera.Width}x{camera.Height} pixels. If the calibration was made at another size, such as "
            + $"{Math.Round(2 * camera.Cx + 1)}x{Math.Round(2 * camera.Cy + 1)}, scale its intrinsics to the images.";
    }

    /// <summary>Says so if a focal length is too short to be in pixels, and returns null otherwise.</summary>
    public static string? DescribeShortFocalLength(Camera camera)
    {
        var focalLength = Math.Min(camera.Fx, camera.Fy);
        if (focalLength >= MinFocalShare * Math.Min(camera.Width, camera.Height))
        {
            return null;
        }

        return $"a focal length of {Pixels(focalLength)} px is shorter than any lens has for "
            + $"{camera.Width}x{camera.Height} pixels. If it is in millimetres, divide it by the size of a pixel; "
            + "if it is a fraction of the image's side, multiply it by that.";
    }

    private static bool IsNearMiddle(double coordinate, int side) => Math.Abs(coordinate / side - 0.5) < MaxOffCentre;

    private static string Pixels(double value) => Number.Format(Math.Round(value, PixelDecimals));
}
