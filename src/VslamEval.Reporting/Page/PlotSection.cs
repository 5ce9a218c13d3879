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
        string layout = NormalLayout
    )
    {
        var images = new List<Html>();
        foreach (var plot in plots.Where(named => named.Plot.HasData))
        {
            var path = plot.Save(name => output[name]);
            images.Add(Html.Image(File.ReadAllBytes(path), plot.Name));
        }

        if (images.Count == 0)
        {
            return Html.Empty;
        }

        return $"""<h2>{heading}</h2><p class="quiet">{note}</p><div class="{layout}">{images}</div>""";
    }

    /// <summary>The section for plots that an earlier step has saved.</summary>
    public static Html OfFiles(string heading, IEnumerable<string> files, ResultPaths pathOf)
    {
        var images = new List<Html>();
        foreach (var file in files)
        {
            var svg = File.ReadAllBytes(pathOf(file));
            images.Add(Html.Image(svg, Path.GetFileNameWithoutExtension(file)));
        }

        return $"""<h2>{heading}</h2><div class="{NormalLayout}">{images}</div>""";
    }
}
