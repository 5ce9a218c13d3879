namespace VslamEval.Slam;

/// <summary>The front end's parameters.</summary>
internal sealed class KeyframeOptions(Settings settings, int mostFeatures)
{
    public bool Mono { get; } = settings.Flag("mono", "use the left eye of a stereo sequence alone");

    public int Features { get; } =
        settings.Integer("features", 400, 15, mostFeatures, "the features that each keyframe is filled up to");

    public int TemplateRadius { get; } =
        settings.Integer("templateRadius", 6, 3, 20, "a template has twice this plus one pixels a side");

    public double Overlap { get; } =
        settings.Real(
            "overlap",
            0.8,
            0.1,
            1,
            "a frame becomes a keyframe when it has less than this share of the last one's features"
        );

    public double Parallax { get; } =
        double.DegreesToRadians(
            settings.Real(
                "parallax",
                3,
                0,
                60,
                "or when the way from there spans this many degrees at the scene's median depth"
            )
        );

    /// <summary>The front end with a back end for each map.</summary>
    public Configuration With(Func<KeyframeMap, IBackEnd> backEnd) =>
        new(Oracle.None, reader => new KeyframeSlam(
            Mono ? reader.Camera with { Baseline = 0 } : reader.Camera,
            this,
            reader.ReplaysFeatures,
            backEnd
        ))
        {
            IsMonocular = Mono,
        };
}
