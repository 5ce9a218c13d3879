using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Rendering.Setups;

/// <summary>Checks that a lens has a ray for the pixels of its image. A pixel without one stays black.</summary>
internal static class LensCoverage
{
    private const int GridColumns = 41;
    private const int GridRows = 31;

    /// <summary>A lens that leaves this share of the image black, or more, is taken for a mistake.</summary>
    private const double RefusedPercent = 80;

    private const string Cause = "they lie beyond 89 degrees from the axis, or beyond where its polynomial turns back";

    /// <summary>Warns if some pixels have no ray, and fails at <paramref name="element"/> if most have none.</summary>
    public static void Check(Camera camera, Element element, Action<Warning> warn)
    {
        var percent = PercentWithoutRay(camera);
        if (percent >= RefusedPercent)
        {
            throw element.Error(
                $"the lens has no ray for most pixels: {Cause}. Check its coefficients and the focal length."
            );
        }

        if (percent > 0)
        {
            var message =
                $"The lens has no ray for about {Math.Ceiling(percent)}% of the pixels: {Cause}. They are black.";
            warn(new Warning("no-ray", message));
        }
    }

    /// <summary>Estimates the share on a grid from corner to corner of the image.</summary>
    private static double PercentWithoutRay(Camera camera)
    {
        var withoutRay = 0;
        for (var row = 0; row < GridRows; row++)
        {
            var v = row * (camera.Height - 1) / (GridRows - 1.0);
            for (var column = 0; column < GridColumns; column++)
            {
                var u = column * (camera.Width - 1) / (GridColumns - 1.0);
                if (camera.RayOf(new Pixel(u, v)) is null)
                {
                    withoutRay++;
                }
            }
        }

        return 100.0 * withoutRay / (GridColumns * GridRows);
    }
}
