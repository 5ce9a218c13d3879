using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Rendering.Views;

namespace VslamEval.Rendering.Setups;

/// <summary>A setup's <c>options</c> element.</summary>
/// <remarks>
/// A batch names its sequences by a hash of this record's text. So adding, renaming or retyping a property makes
/// batches render their sequences again.
/// </remarks>
internal sealed record RenderOptions
{
    /// <summary>The most views that make one camera's image of a frame.</summary>
    public const int MaxSamples = 1000;

    // The values of Antialiasing.
    public const string AntialiasingOff = "off";
    public const string AntialiasingAdaptive = "adaptive";
    public const string AntialiasingFull = "full";

    // The values of Parse.
    public const string ParseAuto = "auto";
    public const string ParseEach = "each";
    public const string ParseShared = "shared";

    private const string AutomaticBlur = "auto";

    // The ranges that POV-Ray is given.
    private const int MaxAntialiasingDepth = 5;
    private const double MaxAntialiasingThreshold = 3;
    private const int MaxQuality = 11;

    private static readonly RenderOptions Defaults = new();

    private static readonly string[] Attributes =
    [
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
    ];

    /// <summary>Whether no pixel, a pixel with contrast, or every pixel is sampled more than once.</summary>
    public string Antialiasing { get; init; } = AntialiasingAdaptive;

    /// <summary>
    /// Depth d samples a pixel on a grid of up to 2^(d-1) + 1 points a side. At 2, the centroid of a small marker is
    /// off by up to 0.07 px, and at 3 by up to 0.03 px.
    /// </summary>
    public int AntialiasingDepth { get; init; } = 3;

    /// <summary>The colour difference between a pixel's corners above which <c>adaptive</c> splits it.</summary>
    public double AntialiasingThreshold { get; init; } = 0.3;

    /// <summary>POV-Ray's quality level, which switches on shadows, reflections and further effects in turn.</summary>
    public int Quality { get; init; } = 9;

    /// <summary>The views that make the blur of an open shutter, or null for as many as each frame needs.</summary>
    public int? BlurSamples { get; init; } = 10;

    /// <summary>The least number of views that make the blur of an open aperture.</summary>
    public int DefocusSamples { get; init; } = 16;

    /// <summary>Whether depth images are rendered too.</summary>
    public bool Depth { get; init; }

    /// <summary>Whether the scene is parsed for each view, or once for many, or as its speed suggests.</summary>
    public string Parse { get; init; } = ParseAuto;

    public static RenderOptions Read(Element element)
    {
        element.Allow(Attributes);
        var thresholdBounds = new Bounds(0, MaxAntialiasingThreshold);
        return new RenderOptions
        {
            Antialiasing = ReadAntialiasing(element),
            AntialiasingDepth = element.Integer(
                "antialiasingDepth",
                1,
                MaxAntialiasingDepth,
                Defaults.AntialiasingDepth
            ),
            AntialiasingThreshold = element.Real(
                "antialiasingThreshold",
                thresholdBounds,
                Defaults.AntialiasingThreshold
            ),
            Quality = element.Integer("quality", 0, MaxQuality, Defaults.Quality),
            BlurSamples = ReadBlurSamples(element),
            DefocusSamples = element.Integer(
                "defocusSamples",
                ApertureSamples.MinCount,
                MaxSamples,
                Defaults.DefocusSamples
            ),
            Depth = element.Flag("depth"),
            Parse = element.Has("parse") ? element.Choice("parse", ParseAuto, ParseEach, ParseShared) : Defaults.Parse,
        };
    }

    /// <summary>The views that each camera's image needs even where nothing moves.</summary>
    public int LeastSamples(Camera camera) => camera.Aperture > 0 ? DefocusSamples : 1;

    /// <summary>The views that make each camera's image of a frame, or null where that depends on the frame.</summary>
    public int? Samples(Camera camera)
    {
        var blurSamples = camera.Shutter > 0 ? BlurSamples : 1;
        if (blurSamples is null)
        {
            return null;
        }

        // The same views sample the shutter interval and the aperture.
        return Math.Max(blurSamples.Value, LeastSamples(camera));
    }

    /// <summary>Writes the element. It goes into a sequence's fingerprint, so its text must not change.</summary>
    public void Write(XmlOutput xml, Camera camera)
    {
        xml.Start("options")
            .Set("antialiasing", Antialiasing)
            .Set("antialiasingDepth", AntialiasingDepth)
            .Set("antialiasingThreshold", AntialiasingThreshold)
            .Set("quality", Quality)
            .Set("blurSamples", BlurSamples is null ? AutomaticBlur : $"{BlurSamples}")
            .Set("defocusSamples", camera.Aperture > 0 ? $"{DefocusSamples}" : null)
            .Set("depth", Depth ? "true" : null)
            .Set("parse", Parse == Defaults.Parse ? null : Parse)
            .End();
    }

    private static string ReadAntialiasing(Element element)
    {
        if (!element.Has("antialiasing"))
        {
            return Defaults.Antialiasing;
        }

        return element.Choice("antialiasing", AntialiasingOff, AntialiasingAdaptive, AntialiasingFull);
    }

    private static int? ReadBlurSamples(Element element)
    {
        var isWord = element.OptionalText("blurSamples") is [var first, ..] && char.IsLetter(first);
        if (!isWord)
        {
            return element.Integer("blurSamples", 1, MaxSamples, Defaults.BlurSamples);
        }

        // This refuses any other word.
        element.Choice("blurSamples", AutomaticBlur);
        return null;
    }
}
