using System.CommandLine;
using VslamEval.Datasets.Bundles;
using VslamEval.Geometry;

namespace VslamEval.Cli.Options;

/// <summary>The options of <c>adjust</c> that say how a file departs from BAL's conventions.</summary>
internal sealed class BalConventionOptions
{
    private readonly Option<bool> _invert = new("--invert") { Description = "The poses are world-from-camera" };

    private readonly Option<bool> _zForward = new("--z-forward")
    {
        Description = "The cameras look down +z with y down, as in OpenCV",
    };

    private readonly Option<bool> _yDown = new("--y-down") { Description = "The observations' y points down" };

    private readonly Option<string> _principalPoint = new("--principal-point")
    {
        Description = "The observations count from a corner, and this is the image's centre: \"cx cy\"",
        HelpName = "PIXEL",
    };

    public Option[] All => [_invert, _zForward, _yDown, _principalPoint];

    public BalConvention Read(ParseResult parsed) =>
        new(parsed.GetValue(_invert), parsed.GetValue(_zForward), parsed.GetValue(_yDown), ReadPrincipalPoint(parsed));

    private Pixel ReadPrincipalPoint(ParseResult parsed) =>
        Arguments.Reals(parsed, _principalPoint) switch
        {
            null => default,
            [var u, var v] when GeometryXml.Coordinate.Contains(double.Hypot(u, v)) => new Pixel(u, v),
            _ => throw new InputException($"{_principalPoint.Name} needs two numbers in pixels, as in \"320 240\"."),
        };
}
