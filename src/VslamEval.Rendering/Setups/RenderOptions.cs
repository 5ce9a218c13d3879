namespace VslamEval.Rendering;

/// <summary>The <c>options</c> element.</summary>
internal sealed record RenderOptions
{
    public const int MaxSamples = 1000;

    private static readonly RenderOptions Defaults = new();

    public string Antialiasing { get; init; } = "adaptive";

    /// <summary>Depth d samples a pixel on a grid of up to 2^(d-1) + 1 a side. At 2, a small marker strays by up to 0.07 px; at 3, by 0.03.</summary>
    public int AntialiasingDepth { get; init; } = 3;

    /// <summary>The colour difference between a pixel's corners above which <c>adaptive</c> splits it.</summary>
    public double AntialiasingThreshold { get; init; } = 0.3;

    public int Quality { get; init; } = 9;

    /// <summary>Null for as many as each frame needs.</summary>
    public int? BlurSamples { get; init; } = 10;

    public int DefocusSamples { get; init; } = 16;

    public bool Depth { get; init; }

    public string Parse { get; init; } = "auto";

    public static RenderOptions Read(Element element)
    {
        element.Allow([
            "version",
            "description",
            "antialiasing",
            "antialiasingDepth",
            "antialiasingThreshold",
            "quality",
            "blurSamples",
            "defocusSamples",
            "depth",
            "parse",
        ]);
        return new()
        {
            Antialiasing = element.Has("antialiasing")
                ? element.Choice("antialiasing", "off", "adaptive", "full")
                : Defaults.Antialiasing,
            AntialiasingDepth = element.Integer("antialiasingDepth", 1, 5, Defaults.AntialiasingDepth),
            AntialiasingThreshold = element.Real("antialiasingThreshold", new(0, 3), Defaults.AntialiasingThreshold),
            Quality = element.Integer("quality", 0, 11, Defaults.Quality),
            BlurSamples =
                element.OptionalText("blurSamples") is [var first, ..]
                && char.IsLetter(first)
                && element.Choice("blurSamples", "auto") is not null
                    ? null
                    : element.Integer("blurSamples", 1, MaxSamples, Defaults.BlurSamples),
            DefocusSamples = element.Integer("defocusSamples", 3, MaxSamples, Defaults.DefocusSamples),
            Depth = element.Flag("depth"),
            Parse = element.Has("parse") ? element.Choice("parse", "auto", "each", "shared") : Defaults.Parse,
        };
    }

    public int LeastSamples(Camera camera) => camera.Aperture > 0 ? DefocusSamples : 1;

    /// <summary>The views of each eye in a frame; null where that depends on the frame.</summary>
    public int? Samples(Camera camera) =>
        (camera.Shutter > 0 ? BlurSamples : 1) is { } blur ? Math.Max(blur, LeastSamples(camera)) : null;

    /// <summary>
    /// Method 2 samples a pixel's square symmetrically, where method 1 smears towards the neighbours it compares; jitter would move rays.
    /// A scene's own bounds are kept, since <c>trace()</c> honours them.
    /// </summary>
    public string[] ForPovRay() =>
        [
            $"+Q{Quality}",
            "-UA",
            "-UR",
            "Dither=off",
            "-J",
            .. Antialiasing == "off"
                ? ["-A"]
                : (string[])
                    [
                        FormattableString.Invariant($"+A{(Antialiasing == "full" ? 0 : AntialiasingThreshold):F6}"),
                        "+AM2",
                        $"+R{AntialiasingDepth}",
                    ],
        ];

    public void Write(XmlOutput xml, Camera camera) =>
        xml.Start("options")
            .Set("antialiasing", Antialiasing)
            .Set("antialiasingDepth", AntialiasingDepth)
            .Set("antialiasingThreshold", AntialiasingThreshold)
            .Set("quality", Quality)
            .Set("blurSamples", BlurSamples is null ? "auto" : $"{BlurSamples}")
            .Set("defocusSamples", camera.Aperture > 0 ? $"{DefocusSamples}" : null)
            .Set("depth", Depth ? "true" : null)
            .Set("parse", Parse == Defaults.Parse ? null : Parse)
            .End();
}
