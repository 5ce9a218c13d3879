using VslamEval.Numerics;

namespace VslamEval.Slam;

internal sealed class MonoEkfOptions(Settings settings, MotionModel[] models, Matrix transitions, bool learns)
{
    private const string Seven = "stationary rotation:0.1 rotation:0.5 rotation:1 general:0.1 general:0.5 general:1";

    public MotionModel[] Models => models;

    public int Features { get; } = settings.Integer("features", 50, 10, 500, "the most landmarks measured in a frame");

    public int MaxLandmarks { get; } =
        settings.Integer(
            "maxLandmarks",
            130,
            10,
            1000,
            "the map's size, beyond which landmarks out of view are dropped"
        );

    public int TemplateRadius { get; } =
        settings.Integer("templateRadius", 5, 2, 20, "a template has twice this plus one pixels a side");

    public double PixelNoise { get; } =
        settings.Real(
            "pixelNoise",
            0.3,
            0.01,
            10,
            "the least deviation of a measurement in pixels; more is assumed where the innovations show it"
        );

    public Configuration Configuration =>
        new(Oracle.None, reader => new MonoEkf(reader.Camera, this, reader.ReplaysFeatures)) { IsMonocular = true };

    public static MonoEkfOptions Single(Settings settings) =>
        new(
            settings,
            [
                new(
                    MotionKind.General,
                    settings.Real(
                        "acceleration",
                        1,
                        1e-3,
                        100,
                        "the deviation of the linear and the angular acceleration, in pixels a frame²"
                    )
                ),
            ],
            Matrix.Identity(1),
            learns: false
        );

    public static MonoEkfOptions Bank(Settings settings)
    {
        var models = settings.Text(
            "models",
            Seven,
            "the bank, with each model's acceleration in pixels a frame²",
            MotionModel.ParseList
        );
        var transitions = settings.Text(
            "transitions",
            "0.95",
            "the probability of keeping a model for a frame, or the whole matrix by rows",
            text => ModelChain.ParseTransitions(text, models.Length)
        );
        return new(
            settings,
            models,
            transitions,
            settings.Flag("learnTransitions", "start from that matrix, and learn it from the sequence")
        );
    }

    public ModelChain NewChain() => new(transitions, learns);
}
