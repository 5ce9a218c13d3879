using VslamEval.Numerics.Dense;
using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Systems;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// The parameters of <c>mono-ekf</c> and <c>imm-ekf</c>. Those of the motion models are read, and so listed, first.
/// The ones that both systems have follow in the order of their properties.
/// </summary>
internal sealed class MonoEkfOptions(
    Settings settings,
    MotionModel[] models,
    Matrix transitions,
    bool learnsTransitions
)
{
    // The seven models of section V of Civera, Davison and Montiel.
    private const string DefaultModels =
        "stationary rotation:0.1 rotation:0.5 rotation:1 general:0.1 general:0.5 general:1";

    public MotionModel[] Models => models;

    public int Features { get; } = EkfParameters.Features(settings, fallback: 50, max: 500);

    public int MaxLandmarks { get; } =
        settings.Integer(
            "maxLandmarks",
            fallback: 130,
            min: 10,
            max: 1000,
            "the map's size, beyond which landmarks out of view are dropped"
        );

    public int TemplateRadius { get; } = EkfParameters.TemplateRadius(settings);

    public double PixelNoise { get; } = EkfParameters.PixelNoise(settings, fallback: 0.3);

    public Configuration Configuration => new(Oracle.None, Start) { IsMonocular = true };

    /// <summary>Reads the parameters of <c>mono-ekf</c>, which is a bank of one general model.</summary>
    public static MonoEkfOptions Single(Settings settings)
    {
        var acceleration = settings.Real(
            "acceleration",
            fallback: 1,
            MotionModel.MinAcceleration,
            MotionModel.MaxAcceleration,
            "the standard deviation of the linear and the angular acceleration, in pixels a frame²"
        );
        var model = new MotionModel(MotionKind.General, acceleration);
        return new MonoEkfOptions(settings, [model], transitions: Matrix.Identity(1), learnsTransitions: false);
    }

    /// <summary>Reads the parameters of <c>imm-ekf</c>.</summary>
    public static MonoEkfOptions Bank(Settings settings)
    {
        var models = settings.Text(
            "models",
            DefaultModels,
            "the bank, with each model's acceleration in pixels a frame²",
            MotionModel.ParseList
        );
        var transitions = settings.Text(
            "transitions",
            fallback: "0.95",
            "the probability of keeping a model for a frame, or the whole matrix by rows",
            text => TransitionMatrix.Parse(text, models.Length)
        );
        var learns = settings.Flag("learnTransitions", "start from that matrix, and learn it from the sequence");
        return new MonoEkfOptions(settings, models, transitions, learns);
    }

    /// <summary>The models' chain for a new map, which has learned nothing yet.</summary>
    public ModelChain NewChain() => new(transitions, learnsTransitions);

    private MonoEkf Start(SequenceReader reader) => new(reader.Camera, this, reader.ReplaysFeatures);
}
