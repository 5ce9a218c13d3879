using System.CommandLine;
using VslamEval.Reporting.Plots;

namespace VslamEval.Cli.Options;

/// <summary>The option <c>--plots</c>, which asks for the plots in the formats that a paper needs.</summary>
internal static class PlotsOption
{
    public static readonly Option<string> Option = new("--plots")
    {
        Description = "Also save each plot as pdf, png or both, sized for one column of a paper, as in pdf,png",
        HelpName = "FORMATS",
    };

    /// <summary>Call this before the work, so that a mistyped format is refused at once.</summary>
    public static PlotFormats Read(ParseResult parsed)
    {
        var formats = PlotFormats.SvgOnly;
        var names = Arguments.List(parsed, Option, item => item.Choice("value", "pdf", "png", "svg")) ?? [];

        // The SVG is always written.
        foreach (var name in names.Where(name => name != "svg"))
        {
            formats |= Enum.Parse<PlotFormats>(name!, ignoreCase: true);
        }

        return formats;
    }
}
