using VslamEval.Reporting.Plots.Output;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// A plot with the name of its file, without the folder and the extension. Every plot is saved through this, and one
/// without data is not saved at all.
/// </summary>
internal sealed record NamedPlot(string Name, Plot Plot)
{
    /// <summary>The SVG of the plot of that name, relative to a folder of results.</summary>
    public static string FileOf(string name) => $"plots/{name}.svg";

    /// <summary>Its file in one of the other formats.</summary>
    public static string FileOf(string name, PlotFormats format) => $"plots/{name}.{format.Extension()}";

    /// <summary>Writes the SVG, and beside it a file in each of the given formats.</summary>
    public void Save(ResultPaths pathOf, PlotFormats formats = PlotFormats.SvgOnly)
    {
        if (Plot.HasData)
        {
            File.WriteAllText(pathOf(FileOf(Name)), Plot.ToSvg());
        }

        SaveForPaper(pathOf, formats);
    }

    /// <summary>Writes the given formats without the SVG.</summary>
    public void SaveForPaper(ResultPaths pathOf, PlotFormats formats)
    {
        if (!Plot.HasData)
        {
            return;
        }

        foreach (var format in formats.Each())
        {
            File.WriteAllBytes(pathOf(FileOf(Name, format)), PaperFigure.Draw(Plot, format));
        }
    }
}
