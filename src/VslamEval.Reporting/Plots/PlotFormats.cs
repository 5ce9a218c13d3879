namespace VslamEval.Reporting.Plots;

/// <summary>The formats in which a plot is saved beside its SVG. Each name is also its file's extension.</summary>
[Flags]
internal enum PlotFormats
{
    SvgOnly = 0,
    Pdf = 1,
    Png = 2,
}

internal static class PlotFormatList
{
    /// <summary>Each single format of a set.</summary>
    public static IEnumerable<PlotFormats> Each(this PlotFormats formats) =>
        Enum.GetValues<PlotFormats>().Where(format => (formats & format) != PlotFormats.SvgOnly);

    public static string Extension(this PlotFormats format) => format.ToString().ToLowerInvariant();
}
