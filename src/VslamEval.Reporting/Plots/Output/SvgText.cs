using System.Text.RegularExpressions;
using OxyPlot;

namespace VslamEval.Reporting.Plots.Output;

/// <summary>Turns an OxyPlot model into a compact SVG.</summary>
internal static partial class SvgText
{
    public static string Of(PlotLayout plot)
    {
        var svg = SvgExporter.ExportToString(
            plot.Model,
            plot.Width,
            plot.Height,
            isDocument: false,
            new TextMeasurer()
        );
        return DotsOfOneStyle().Replace(svg, GroupDots);
    }

    /// <summary>
    /// Makes any text safe as a label. OxyPlot's XML writer throws on control characters. It also reads "_{" and "^{"
    /// as the start of an index, which a space of zero width prevents.
    /// </summary>
    public static string SafeLabel(string text)
    {
        var printable = string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));
        return printable.Replace("_{", "_\u200B{").Replace("^{", "^\u200B{");
    }

    /// <summary>
    /// OxyPlot repeats the style on every dot, which is two thirds of a scatter's size. A group states it once.
    /// </summary>
    private static string GroupDots(Match dotsOfOneStyle)
    {
        var style = dotsOfOneStyle.Groups["style"].Value;
        var dots = dotsOfOneStyle.Groups["dot"].Captures.Select(dot => $"{dot.Value}/>");
        return $"\n<g {style}>{string.Concat(dots)}</g>";
    }

    /// <summary>Matches two or more ellipses in a row that have the same style.</summary>
    [GeneratedRegex(
        """\s*(?<dot><ellipse [^>]*?) (?<style>style=[^>]*?) />(?:\s*(?<dot><ellipse [^>]*?) \k<style> />)+"""
    )]
    private static partial Regex DotsOfOneStyle();
}
