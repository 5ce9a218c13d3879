namespace VslamEval.Reporting.Plots;

/// <summary>A plot with the name of its file, without the folder and the extension.</summary>
internal sealed record NamedPlot(string Name, Plot Plot)
{
    /// <summary>The file of the plot of that name, relative to a folder of results.</summary>
    public static string FileOf(string name) => $"plots/{name}.svg";

    /// <summary>Writes the SVG, and returns its path.</summary>
    public string Save(ResultPaths pathOf)
    {
        var path = pathOf(FileOf(Name));
        File.WriteAllText(path, Plot.ToSvg());
        return path;
    }
}
