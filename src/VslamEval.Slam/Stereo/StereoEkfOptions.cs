using VslamEval.Slam.EkfSlam;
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

    public int Features { get; } = EkfParameters.Features(settings, fallback: 100, max: 1000);

    public int MaxLandmarks { get; } =
        settings.Integer(
            "maxLandmarks",
            fallback: 500,
            min: 10,
            max: 10_000,
            "the map's size, beyond which landmarks out of view are thinned"
        );

    public int TemplateRadius { get; } = EkfParameters.TemplateRadius(settings);

    public double PixelNoise { get; } = EkfParameters.PixelNoise(settings, fallback: 0.2);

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
