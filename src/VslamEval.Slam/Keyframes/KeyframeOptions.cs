using VslamEval.Slam.Systems;

namespace VslamEval.Slam.Keyframes;

/// <summary>The parameters of the keyframe front end. They are listed to the user in this order.</summary>
/// <param name="settings">What the user has set.</param>
/// <param name="mostFeatures">The limit of <see cref="Features"/>, which depends on the back end.</param>
internal sealed class KeyframeOptions(Settings settings, int mostFeatures)
{
    public bool Mono { get; } = settings.Flag("mono", "use the left camera of a stereo sequence alone");

    public int Features { get; } =
        settings.Integer(
            "features",
            fallback: 400,
            min: 15,
            max: mostFeatures,
            "the features that each keyframe is filled up to"
        );

    public int TemplateRadius { get; } =
        settings.Integer(
            "templateRadius",
            fallback: 6,
            min: 3,
            max: 20,
            "a template has twice this plus one pixels a side"
        );

    /// <summary>A frame with less than this share of the last keyframe's features becomes a keyframe.</summary>
    public double MinOverlap { get; } =
        settings.Real(
            "overlap",
            fallback: 0.8,
            min: 0.1,
            max: 1,
            "a frame becomes a keyframe when it has less than this share of the last one's features"
        );

    /// <summary>A frame with this parallax to the last keyframe, in radians, becomes a keyframe.</summary>
    public double MaxParallax { get; } =
        double.DegreesToRadians(
            settings.Real(
                "parallax",
                fallback: 3,
                min: 0,
                max: 60,
                "or when the way from there spans this many degrees at the scene's median depth"
            )
        );

    /// <summary>The whole system: this front end, with a new back end for each map.</summary>
    public Configuration With(Func<KeyframeMap, IBackEnd> backEnd)
    {
        KeyframeSlam CreateTracker(SequenceReader reader)
        {
            var camera = Mono ? reader.Camera with { Baseline = 0 } : reader.Camera;
            return new KeyframeSlam(camera, this, reader.ReplaysFeatures, backEnd);
        }

        return new Configuration(Oracle.None, CreateTracker) { IsMonocular = Mono };
    }
}
