using VslamEval.Slam.Systems;

namespace VslamEval.Slam.Stereo;

/// <summary>
/// The parameters of <c>stereo-ekf</c>. They are read, and so listed, in the order of their properties.
/// </summary>
internal sealed class StereoEkfOptions(Settings settings)
{
    private const string SubpixelMatching = "subpixel";
    private const string PixelMatching = "pixel";
    private const string IdealMatching = "ideal";

    public string Matching { get; } =
        settings.Choice(
            "matching",
            [SubpixelMatching, PixelMatching, IdealMatching],
            "a quadratic fit, the best whole pixel, or the oracle's measurements of replayed features"
        );

    public bool TrueNormals { get; } =
        settings.Flag("normals", "warp templates by the oracle's normals of replayed features");

    public int Features { get; } =
        settings.Integer("features", fallback: 100, min: 10, max: 1000, "the most landmarks measured in a frame");

    public int MaxLandmarks { get; } =
        settings.Integer(
            "maxLandmarks",
            fallback: 500,
            min: 10,
            max: 10_000,
            "the map's size, beyond which landmarks out of view are thinned"
        );

    public int TemplateRadius { get; } =
        settings.Integer(
            "templateRadius",
            fallback: 5,
            min: 2,
            max: 20,
            "a template has twice this plus one pixels a side"
        );

    public double PixelNoise { get; } =
        settings.Real(
            "pixelNoise",
            fallback: 0.2,
            min: 0.01,
            max: 10,
            "the least standard deviation of a measurement in pixels; more is assumed where the innovations show it"
        );

    public double LinearAcceleration { get; } =
        settings.Real(
            "linearAcceleration",
            fallback: 4,
            min: 1e-6,
            max: 1e4,
            "the standard deviation of the camera's acceleration in m/s²"
        );

    public double AngularAcceleration { get; } =
        settings.Real("angularAcceleration", fallback: 4, min: 1e-6, max: 1e4, "the same for its rotation in rad/s²");

    /// <summary>Whether matches in the images are refined below a pixel.</summary>
    public bool IsSubpixel => Matching != PixelMatching;

    /// <summary>The truth that these parameters ask for.</summary>
    public Oracle Oracle
    {
        get
        {
            var normals = TrueNormals ? Oracle.Normals : Oracle.None;
            var measurements = Matching == IdealMatching ? Oracle.Measurements : Oracle.None;
            return normals | measurements;
        }
    }
}
