namespace VslamEval;

/// <summary>The colours of a sensor's first two by two pixels, by rows.</summary>
public enum BayerPattern
{
    /// <summary>Every pixel has all three.</summary>
    None,

    /// <summary>Red, green; green, blue.</summary>
    Rggb,

    /// <summary>Green, red; blue, green.</summary>
    Grbg,

    /// <summary>Green, blue; red, green.</summary>
    Gbrg,

    /// <summary>Blue, green; green, red.</summary>
    Bggr,
}

/// <summary>What a real sensor would do to the stored images. The reader applies it in linear light, where white is 1. Each effect is off by default.</summary>
public sealed record Sensor
{
    internal static readonly string[] Names =
    [
        "vignetting",
        "exposure",
        "exposureDrift",
        "exposurePeriod",
        "autoExposure",
        "shotNoise",
        "readNoise",
        "bayer",
    ];

    /// <summary>The share of light that is lost in the furthest corner, from 0 to 0.99.</summary>
    public double Vignetting { get; init; }

    /// <summary>Stops by which every frame is brighter.</summary>
    public double Exposure { get; init; }

    /// <summary>The standard deviation in stops of a smooth, seeded change of exposure.</summary>
    public double ExposureDrift { get; init; }

    /// <summary>The seconds between independent values of that change.</summary>
    public double ExposurePeriod { get; init; } = 1;

    /// <summary>The time constant in seconds of a control that brings the mean light to 0.18; 0 for none.</summary>
    public double AutoExposure { get; init; }

    /// <summary>The standard deviation of photon noise at white, which is one over the root of the full well's electrons.</summary>
    public double ShotNoise { get; init; }

    /// <summary>The standard deviation of the noise that does not depend on the light.</summary>
    public double ReadNoise { get; init; }

    /// <summary>The mosaic, which is undone by bilinear interpolation.</summary>
    public BayerPattern Bayer { get; init; }

    /// <summary>Those that are not at their default, as attributes.</summary>
    internal IEnumerable<(string Name, string Value)> Attributes =>
        Texts().Zip(new Sensor().Texts()).Where(pair => pair.First != pair.Second).Select(pair => pair.First);

    /// <summary>This sensor with what an element sets.</summary>
    internal Sensor With(Element? element) =>
        element?.Allow(Names) is null
            ? this
            : new()
            {
                Vignetting = element.Real("vignetting", new(0, 0.99), Vignetting),
                Exposure = element.Real("exposure", new(-20, 20), Exposure),
                ExposureDrift = element.Real("exposureDrift", new(0, 5), ExposureDrift),
                ExposurePeriod = element.Real("exposurePeriod", new(1e-3, 1e6), ExposurePeriod),
                AutoExposure = element.Real("autoExposure", new(0, 60), AutoExposure),
                ShotNoise = element.Real("shotNoise", new(0, 1), ShotNoise),
                ReadNoise = element.Real("readNoise", new(0, 1), ReadNoise),
                Bayer = element.OptionalChoice<BayerPattern>("bayer") ?? Bayer,
            };

    internal Sensor With(Field field) => With(new Element("sensor", field.Place, [field], []));

    /// <summary>Refuses values set in code as it would those of a file.</summary>
    internal Sensor Checked() =>
        Texts().Aggregate(this, (sensor, pair) => sensor.With(new Field(pair.Name, pair.Value, new("sensor"))));

    internal void Write(XmlOutput xml)
    {
        if (Attributes.Any())
        {
            Attributes.Aggregate(xml.Start("sensor"), (_, pair) => xml.Set(pair.Name, pair.Value)).End();
        }
    }

    private IEnumerable<(string Name, string Value)> Texts() =>
        Names.Zip([
            .. (
                (double[])[Vignetting, Exposure, ExposureDrift, ExposurePeriod, AutoExposure, ShotNoise, ReadNoise]
            ).Select(Number.Format),
            Bayer.ToString().ToLowerInvariant(),
        ]);
}
