using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval;

/// <summary>What a real image sensor would do to a sequence's stored images. Each effect is off by default.</summary>
/// <remarks>
/// <see cref="SequenceReader"/> applies the effects as it reads a frame, so one rendered sequence serves any number of
/// sensors. They act on linear light, where white is 1, in this order: vignetting, exposure, the colour mosaic, and
/// noise. The result is clipped, demosaiced and encoded as sRGB, and then gets the <see cref="Experiment.Noise"/>.
/// A value out of range throws <see cref="InputException"/> when the reader is opened.
/// </remarks>
/// <example>
/// <code>
/// var sensor = new Sensor { Vignetting = 0.4, ShotNoise = 0.01, Bayer = BayerPattern.Rggb };
/// using var reader = new SequenceReader(new Experiment("sequences/room-loop") { Sensor = sensor });
/// </code>
/// </example>
public sealed record Sensor
{
    /// <summary>The attributes of the <c>sensor</c> element, in the order in which they are written.</summary>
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

    private const string ElementName = "sensor";

    private static readonly Bounds VignettingShare = new(0, 0.99);
    private static readonly Bounds ExposureStops = new(-20, 20);
    private static readonly Bounds DriftStops = new(0, 5);
    private static readonly Bounds PeriodSeconds = new(1e-3, 1e6);
    private static readonly Bounds TimeConstantSeconds = new(0, 60);
    private static readonly Bounds ShareOfWhite = new(0, 1);

    /// <summary>
    /// The share of the light that is lost in the corner furthest from the principal point, from 0 to 0.99. The loss
    /// elsewhere follows the cos⁴ law.
    /// </summary>
    public double Vignetting { get; init; }

    /// <summary>The stops by which every frame is brighter, from -20 to 20. One stop doubles the light.</summary>
    public double Exposure { get; init; }

    /// <summary>
    /// The standard deviation of a smooth random change of exposure, in stops from 0 to 5. The
    /// <see cref="Experiment.Seed"/> picks its course.
    /// </summary>
    public double ExposureDrift { get; init; }

    /// <summary>The seconds between independent values of the <see cref="ExposureDrift"/>; 1 by default.</summary>
    public double ExposurePeriod { get; init; } = 1;

    /// <summary>
    /// The time constant, in seconds up to 60, of an automatic exposure that brings the left image's mean light to
    /// 0.18; or 0 for none. It reacts to earlier frames alone, and has settled when the sequence starts.
    /// </summary>
    public double AutoExposure { get; init; }

    /// <summary>
    /// The standard deviation of the photon noise at white, from 0 to 1. It is one over the square root of the full
    /// well capacity, so 0.01 stands for 10,000 electrons. It falls with the square root of the light.
    /// </summary>
    public double ShotNoise { get; init; }

    /// <summary>The standard deviation of the noise that does not depend on the light, from 0 to 1.</summary>
    public double ReadNoise { get; init; }

    /// <summary>
    /// The colour mosaic. Each pixel measures one colour, and the others are interpolated bilinearly.
    /// </summary>
    public BayerPattern Bayer { get; init; }

    /// <summary>The effects that are not at their default, as XML attributes.</summary>
    internal IEnumerable<(string Name, string Value)> Attributes =>
        AllAttributes().Except(new Sensor().AllAttributes());

    /// <summary>This sensor, with the effects that a <c>sensor</c> element sets, if there is one.</summary>
    internal Sensor With(Element? element)
    {
        if (element is null)
        {
            return this;
        }

        element.Allow(Names);
        return new Sensor
        {
            Vignetting = element.Real("vignetting", VignettingShare, fallback: Vignetting),
            Exposure = element.Real("exposure", ExposureStops, fallback: Exposure),
            ExposureDrift = element.Real("exposureDrift", DriftStops, fallback: ExposureDrift),
            ExposurePeriod = element.Real("exposurePeriod", PeriodSeconds, fallback: ExposurePeriod),
            AutoExposure = element.Real("autoExposure", TimeConstantSeconds, fallback: AutoExposure),
            ShotNoise = element.Real("shotNoise", ShareOfWhite, fallback: ShotNoise),
            ReadNoise = element.Real("readNoise", ShareOfWhite, fallback: ReadNoise),
            Bayer = element.OptionalChoice<BayerPattern>("bayer") ?? Bayer,
        };
    }

    /// <summary>This sensor, with one effect set from its name and text.</summary>
    internal Sensor With(Field field) => With(new Element(ElementName, field.Place, [field], children: []));

    /// <summary>
    /// Refuses values that were set in code as it would those of a file, by reading them back from text.
    /// </summary>
    internal void Validate()
    {
        foreach (var (name, value) in AllAttributes())
        {
            With(new Field(name, value, new Place(ElementName)));
        }
    }

    /// <summary>Writes the <c>sensor</c> element, unless every effect is at its default.</summary>
    internal void Write(XmlOutput xml)
    {
        var attributes = Attributes.ToList();
        if (attributes.Count == 0)
        {
            return;
        }

        xml.Start(ElementName);
        foreach (var (name, value) in attributes)
        {
            xml.Set(name, value);
        }

        xml.End();
    }

    private IEnumerable<(string Name, string Value)> AllAttributes()
    {
        string[] values =
        [
            Number.Format(Vignetting),
            Number.Format(Exposure),
            Number.Format(ExposureDrift),
            Number.Format(ExposurePeriod),
            Number.Format(AutoExposure),
            Number.Format(ShotNoise),
            Number.Format(ReadNoise),
            Bayer.ToString().ToLowerInvariant(),
        ];
        return Names.Zip(values);
    }
}
