using System.Text.RegularExpressions;
using OxyPlot;

namespace VslamEval.Reporting.Plots;

/// <summary>Turns an OxyPlot model into a compact SVG.</summary>
internal static partial class SvgText
{
    private const double WidthPixels = 640;

    private const int LegendCharactersPerRow = 70;
    private const int LegendSymbolCharacters = 8;
    private const int LegendRowPixels = 18;

    /// <summary>
    /// The height grows with the legend, since a long one wraps and must not take room from the plot.
    /// </summary>
    public static string Of(PlotModel model, double heightPixels)
    {
        var legendEntries = model.Series.Select(series => series.Title).OfType<string>();
        var legendCharacters = legendEntries.Sum(title => title.Length + LegendSymbolCharacters);
        var extraLegendRows = legendCharacters / LegendCharactersPerRow;
        var height = heightPixels + LegendRowPixels * extraLegendRows;

        var svg = SvgExporter.ExportToString(model, WidthPixels, height, isDocument: false, new TextMeasurer());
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
