using VslamEval.Slam.Systems;

namespace VslamEval.Slam.EkfSlam;

/// <summary>Reads the parameters that mean the same in the monocular and the stereo EKF.</summary>
internal static class EkfParameters
{
    public static int Features(Settings settings, int fallback, int max) =>
        settings.Integer("features", fallback, min: 10, max, "the most landmarks measured in a frame");

    public static int TemplateRadius(Settings settings) =>
        settings.Integer(
            "templateRadius",
            fallback: 5,
            min: 2,
            max: 20,
            "a template has twice this plus one pixels a side"
        );

    public static double PixelNoise(Settings settings, double fallback) =>
        settings.Real(
            "pixelNoise",
            fallback,
            min: 0.01,
            max: 10,
            "the least standard deviation of a measurement in pixels; more is assumed where the innovations show it"
        );
}
