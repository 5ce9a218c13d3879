using VslamEval.Files;

namespace VslamEval.Cameras;

/// <summary>Checks a focal length, in whatever file it stands.</summary>
internal static class FocalLength
{
    /// <summary>
    /// Refuses a focal length that is not positive. A negative one, such as ICL-NUIM's fy of -480, is how a data set
    /// says that this axis of its camera points against the image's.
    /// </summary>
    /// <param name="name">Either "fx" or "fy".</param>
    /// <param name="pixels">The focal length.</param>
    /// <param name="place">Where it is written.</param>
    public static void RequirePositive(string name, double pixels, Place place)
    {
        if (pixels > 0)
        {
            return;
        }

        if (pixels == 0)
        {
            throw place.Error($"{name} is 0. Give the focal length in pixels, which is greater than 0.");
        }

        var axis = name == "fx" ? "x" : "y";
        var directions = name == "fx" ? "left, and ours points right" : "up, as in ICL-NUIM, and ours points down";
        throw place.Error(
            $"{name} is {Number.Format(pixels)}. The negative sign says that the camera's {axis} axis points "
                + $"{directions}. Give {Number.Format(-pixels)} instead, and leave the images as they are. Poses of "
                + $"that camera are left-handed, and need --truth-mirror {axis}, which import applies by itself to "
                + "a *.gt.freiburg file."
        );
    }
}
