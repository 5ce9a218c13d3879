namespace VslamEval.Slam;

internal sealed class StereoEkfOptions(Settings settings)
{
    public string Matching { get; } =
        settings.Choice(
            "matching",
            ["subpixel", "pixel", "ideal"],
            "a quadratic fit, the best whole pixel, or the oracle's measurements of replayed features"
        );

    public bool TrueNormals { get; } =
        settings.Flag("normals", "warp templates by the oracle's normals of replayed features");

    public Oracle Oracle =>
        (TrueNormals ? Oracle.Normals : Oracle.None) | (Matching == "ideal" ? Oracle.Measurements : Oracle.None);

    public int Features { get; } =
        settings.Integer("features", 100, 10, 1000, "the most landmarks measured in a frame");

    public int MaxLandmarks { get; } =
        settings.Integer(
            "maxLandmarks",
            500,
            10,
            10_000,
            "the map's size, beyond which landmarks out of view are thinned"
        );

    public int TemplateRadius { get; } =
        settings.Integer("templateRadius", 5, 2, 20, "a template has twice this plus one pixels a side");

    public double PixelNoise { get; } =
        settings.Real(
            "pixelNoise",
            0.2,
            0.01,
            10,
            "the least deviation of a measurement in pixels; more is assumed where the innovations show it"
        );

    public double LinearAcceleration { get; } =
        settings.Real("linearAcceleration", 4, 1e-6, 1e4, "the deviation of the camera's acceleration in m/s²");

    public double AngularAcceleration { get; } =
        settings.Real("angularAcceleration", 4, 1e-6, 1e4, "the same for its rotation in rad/s²");
}
