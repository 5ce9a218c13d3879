namespace VslamEval.Reporting.Plots.Output;

/// <summary>Where a plot is shown. Lengths are in the plot's own pixels, of which its labels are 12 high.</summary>
/// <param name="Width">The width of the whole plot.</param>
/// <param name="AreaHeight">The usual height of the area inside the axes.</param>
/// <param name="TitleSize">The size of the title's letters.</param>
/// <param name="MayBeGrey">Whether lines and dots must differ by more than their colour.</param>
internal sealed record Medium(double Width, double AreaHeight, double TitleSize, bool MayBeGrey)
{
    /// <summary>A paper's pixel in points, which makes the labels 8 points high.</summary>
    public const double PointsPerPixel = 8.0 / 12;

    public const double PointsPerInch = 72;

    /// <summary>The width of a column in the two-column templates of IEEE.</summary>
    private const double ColumnInches = 3.5;

    public static readonly Medium Screen = new(Width: 640, AreaHeight: 280, TitleSize: 15, MayBeGrey: false);

    public static readonly Medium Paper = new(
        Width: ColumnInches * PointsPerInch / PointsPerPixel,
        AreaHeight: 165,
        TitleSize: 13,
        MayBeGrey: true
    );
}
