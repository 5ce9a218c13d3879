using VslamEval.Files;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Plots;

namespace VslamEval.Reporting.Page;

/// <summary>A section of a page that shows plots under a heading.</summary>
internal static class PlotSection
{
    // These are classes of report.css.
    public const string NormalLayout = "plots";
    public const string SmallLayout = "plots small";

    /// <summary>Saves the plots that have data, and returns their section. Without any, the section is empty.</summary>
    public static Html Save(
        OutputFolder output,
        string heading,
        string note,
        IEnumerable<NamedPlot> plots,
        string layout = NormalLayout,
        PlotFormats formats = PlotFormats.SvgOnly
    )
    {
        var images = new List<Html>();
        foreach (var plot in plots.Where(named => named.Plot.HasData))
        {
            plot.Save(name => output[name], formats);
            images.Add(Html.Image(File.ReadAllBytes(output[NamedPlot.FileOf(plot.Name)]), plot.Name));
        }

        if (images.Count == 0)
        {
            return Html.Empty;
        }

        return $"""<h2>{heading}</h2><p class="quiet">{note}</p><div class="{layout}">{images}</div>""";
    }

    /// <summary>The section for those of the given plots that a run has. Without any, it is empty.</summary>
    public static Html OfFiles(string heading, IEnumerable<string> files, ReportSource source)
    {
        var images = Images(files, source);
        if (images.Count == 0)
        {
            return Html.Empty;
        }

        return $"""<h2>{heading}</h2><div class="{NormalLayout}">{images}</div>""";
    }

    /// <summary>Embeds those of the given files that an earlier step has saved.</summary>
    public static List<Html> Images(IEnumerable<string> files, ReportSource source)
    {
        var images = new List<Html>();
        foreach (var file in files.Where(source.Plots.Contains))
        {
            var svg = File.ReadAllBytes(source.PathOf(file));
            images.Add(Html.Image(svg, Path.GetFileNameWithoutExtension(file)));
        }

        return images;
    }
}
