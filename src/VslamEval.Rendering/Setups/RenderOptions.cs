namespace VslamEval.Rendering;

/// <summary>The <c>options</c> element.</summary>
internal sealed record RenderOptions
{
    public string Antialiasing { get; init; } = "adaptive";

    /// <summary>Depth d samples a pixel on a grid of up to 2^(d-1) + 1 a side. At 2, a small marker strays by up to 0.07 px; at 3, by 0.03.</summary>
    public int AntialiasingDepth { get; init; } = 3;

    /// <summary>The colour difference between a pixel's corners above which <c>adaptive</c> splits it.</summary>
    public double AntialiasingThreshold { get; init; } = 0.3;

    public int Quality { get; init; } = 9;

    public int BlurSamples { get; init; } = 10;

    public static RenderOptions Read(Element element)
    {
        element.Allow(["version", "description", "antialiasing", "antialiasingDepth", "antialiasingThreshold", "quality", "blurSamples"]);
        var defaults = new RenderOptions();
        return new()
        {
            Antialiasing = element.Has("antialiasing") ? element.Choice("antialiasing", "off", "adaptive", "full") : defaults.Antialiasing,
            AntialiasingDepth = element.Integer("antialiasingDepth", 1, 5, defaults.AntialiasingDepth),
            AntialiasingThreshold = element.Real("antialiasingThreshold", new(0, 3), defaults.AntialiasingThreshold),
            Quality = element.Integer("quality", 0, 11, defaults.Quality),
            BlurSamples = element.Integer("blurSamples", 1, 1000, defaults.BlurSamples),
        };
    }

    public void Write(XmlOutput xml) => xml.Start("options").Set("antialiasing", Antialiasing).Set("antialiasingDepth", AntialiasingDepth)
        .Set("antialiasingThreshold", AntialiasingThreshold).Set("quality", Quality).Set("blurSamples", BlurSamples).End();
}
