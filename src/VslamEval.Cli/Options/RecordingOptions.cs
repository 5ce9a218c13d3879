using System.CommandLine;
using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded;
using VslamEval.Files;

namespace VslamEval.Cli.Options;

/// <summary>The options behind <see cref="ImportOptions"/>. Each layout offers those that apply to it.</summary>
internal static class RecordingOptions
{
    public static readonly Option<string> Camera = new("--camera")
    {
        Description = "A camera file, or a name from `vslameval list cameras`",
        HelpName = "CAMERA",
    };
    public static readonly Option<string> Times = new("--times")
    {
        Description = "A file with a time for each image",
        HelpName = "FILE",
    };
    public static readonly Option<string> Frames = new("--frames")
    {
        Description = "The names of the frames among other images, as in 'left_*.png' [default: detected]",
        HelpName = "PATTERN",
    };
    public static readonly Option<string> Right = new("--right")
    {
        Description = "The folder of the right images; without it, a stereo pair stands side by side",
        HelpName = "DIR",
    };
    public static readonly Option<bool> Mono = new("--mono") { Description = "Keep the left camera alone, as it is" };

    private static readonly Option<string> DepthPath = new("--depth")
    {
        Description = "Require depth, from this folder or list of 16-bit images [default: the data set's own]",
        HelpName = "PATH",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string> DepthScale = new("--depth-scale")
    {
        Description = "The value of one metre in the depth images [default: the data set's, or 1000]",
        HelpName = "N",
    };
    private static readonly Option<bool> NoDepth = new("--no-depth") { Description = "Leave the depth images out" };
    private static readonly Option<string> MaxSecondsApart = new("--max-diff")
    {
        Description =
            "How many seconds a frame's right or depth image may lie from its left one [default: from the rate]",
        HelpName = "S",
    };
    private static readonly Option<string> SensorBits = new("--bits")
    {
        Description = "How many of the bits of 16-bit frames the sensor fills [default: detected]",
        HelpName = "N",
    };

    /// <summary>A depth image's unit lies between a metre and a micrometre.</summary>
    private static readonly Bounds UnitsPerMetre = new(1, 1e6);

    public static Option[] ForAll => [MaxSecondsApart, SensorBits];

    public static Option[] ForDepth => [DepthPath, DepthScale, NoDepth];

    public static ImportOptions Read(ParseResult parsed)
    {
        var cameraName = parsed.GetValue(Camera);
        var depthScale = ReadDepthScale(parsed);
        var asksForDepth = parsed.GetResult(DepthPath) is not null || depthScale is not null;
        var declinesDepth = parsed.GetValue(NoDepth);
        if (asksForDepth && declinesDepth)
        {
            throw new InputException("--no-depth contradicts --depth and --depth-scale. Leave one side out.");
        }

        return new ImportOptions
        {
            Camera = cameraName is null ? null : CameraFile.Find(cameraName),
            TimesFile = parsed.GetValue(Times),
            FramePattern = parsed.GetValue(Frames),
            RightFolder = parsed.GetValue(Right),
            IsMonocular = parsed.GetValue(Mono),
            MaxSecondsApart = Arguments.Real(parsed, MaxSecondsApart, Bounds.NotNegative),
            SensorBits = Arguments.Integer(parsed, SensorBits, SensorRange.MinBits, SensorRange.MaxBits),
            WantsDepth = asksForDepth || declinesDepth ? asksForDepth : null,
            DepthPath = parsed.GetValue(DepthPath),
            DepthScale = depthScale,
        };
    }

    /// <summary>Some drivers give the inverse, as the metres of one unit.</summary>
    private static double? ReadDepthScale(ParseResult parsed)
    {
        if (
            Arguments.Real(parsed, DepthScale, Bounds.Positive) is { } scale
            && scale < 1
            && UnitsPerMetre.Contains(1 / scale)
        )
        {
            throw new Place(DepthScale.Name).Error(
                $"this is the value of one metre in a depth image. If one unit is {Number.Format(scale)} m, "
                    + $"give {Number.Format(Math.Round(1 / scale, digits: 3))}."
            );
        }

        return Arguments.Real(parsed, DepthScale, UnitsPerMetre);
    }
}
