using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VslamEval.Reporting.Plots.Output;

/// <summary>
/// A plot as it is drawn on one medium: its long texts wrapped, and its height chosen so that they take no room from
/// the data. This changes the plot's model, and disposing of it changes the model back.
/// </summary>
internal sealed class PlotLayout : IDisposable
{
    private const double LabelSize = 12;
    private const double LineHeightEms = 1.2;

    // The room around the area inside the axes, without the titles and the legend.
    private const double AxesHeight = 70;
    private const double AxesWidth = 90;
    private const double ColourBarWidth = 70;
    private const double SideMargins = 40;

    private const double LegendMargins = 10;
    private const double LegendSymbolWidth = 48;
    private const double GreyLegendSymbolLength = 26;

    private const double RowLabelWidth = 150;
    private const double RowGap = 14;

    // With one scale on both axes, the area takes the shape of the data, within these heights over its width.
    private const double FlattestShape = 0.45;
    private const double TallestShape = 0.85;

    /// <summary>In multiples of a line's thickness. The first line is solid.</summary>
    private static readonly double[]?[] GreyDashes =
    [
        null,
        [5, 2],
        [1, 1.5],
        [6, 1.5, 1, 1.5],
        [2.5, 2.5],
        [6, 1.5, 1, 1.5, 1, 1.5],
        [10, 3],
        [1, 4],
    ];

    private static readonly MarkerType[] GreyMarkers =
    [
        MarkerType.Circle,
        MarkerType.Diamond,
        MarkerType.Triangle,
        MarkerType.Square,
    ];

    /// <summary>A line this wide, such as the truth's, stands out without dashes.</summary>
    private const double WideLine = 3;

    private readonly Medium _medium;
    private readonly List<Action> _undoing = [];

    public PlotLayout(PlotModel model, Medium medium, int rowCount)
    {
        Model = model;
        _medium = medium;
        model.TitleFontSize = medium.TitleSize;
        model.TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView;
        model.ClipTitle = false;
        model.ResetAllAxes();
        ((IPlotModel)model).Update(updateData: true);

        WrapTexts();
        if (medium.MayBeGrey)
        {
            SetApartInGrey();
        }

        var titlesHeight = HeightOf(model.Title, model.TitleFontSize) + HeightOf(model.Subtitle, LabelSize);
        Height = Math.Ceiling(titlesHeight + AreaHeight(rowCount) + AxesHeight + LegendHeight());
    }

    public PlotModel Model { get; }

    public double Width => _medium.Width;

    public double Height { get; }

    private IEnumerable<Series> NamedSeries => Model.Series.Where(series => series.Title is not null);

    /// <summary>Wraps the name of a row, so that most of the width is left for the data.</summary>
    public static string RowLabel(string name) => TextMeasurer.Wrap(name, LabelSize, RowLabelWidth);

    public void Dispose() => _undoing.ForEach(undo => undo());

    private static double HeightOf(string? text, double fontSize) =>
        string.IsNullOrEmpty(text) ? 0 : LineHeightEms * fontSize * (1 + text.Count('\n'));

    private void WrapTexts()
    {
        var title = Model.Title;
        var subtitle = Model.Subtitle;
        _undoing.Add(() => Model.Title = title);
        _undoing.Add(() => Model.Subtitle = subtitle);
        Model.Title = TextMeasurer.Wrap(title, Model.TitleFontSize, Width - SideMargins);
        Model.Subtitle = subtitle is null ? null : TextMeasurer.Wrap(subtitle, Model.SubtitleFontSize, Width);

        foreach (var series in NamedSeries)
        {
            var name = series.Title;
            _undoing.Add(() => series.Title = name);
            series.Title = TextMeasurer.Wrap(name, LabelSize, Width - AxesWidth - LegendSymbolWidth);
        }
    }

    /// <summary>Gives each line in the legend dashes of its own, and each set of dots a shape of its own.</summary>
    private void SetApartInGrey()
    {
        var lines = NamedSeries.OfType<LineSeries>().Where(line => line.StrokeThickness is > 0 and < WideLine);
        foreach (var (index, line) in lines.Index())
        {
            var style = line.LineStyle;
            _undoing.Add(() => (line.Dashes, line.LineStyle) = (null, style));
            line.Dashes = GreyDashes[index % GreyDashes.Length];
            line.LineStyle = LineStyle.Solid;
        }

        var dotSets = NamedSeries.OfType<ScatterSeries>().Where(dots => dots.MarkerType == MarkerType.Circle).ToList();
        foreach (var (index, dots) in dotSets.Index())
        {
            _undoing.Add(() => dots.MarkerType = MarkerType.Circle);
            dots.MarkerType = GreyMarkers[index % GreyMarkers.Length];
        }

        var legend = Model.Legends[0];
        var symbolLength = legend.LegendSymbolLength;
        _undoing.Add(() => legend.LegendSymbolLength = symbolLength);
        legend.LegendSymbolLength = GreyLegendSymbolLength;
    }

    private double AreaHeight(int rowCount)
    {
        var x = Model.DefaultXAxis;
        var y = Model.DefaultYAxis;
        if (rowCount > 0)
        {
            var tallestLabel = Enumerable.Range(0, rowCount).Max(row => HeightOf(y.FormatValue(-row), LabelSize));
            return Math.Max(_medium.AreaHeight / 2, rowCount * (tallestLabel + RowGap));
        }

        if (Model.PlotType != PlotType.Cartesian || x is null || y is null)
        {
            return _medium.AreaHeight;
        }

        var hasColourBar = Model.Axes.OfType<LinearColorAxis>().Any();
        var areaWidth = Width - AxesWidth - (hasColourBar ? ColourBarWidth : 0);
        var shape = (y.ActualMaximum - y.ActualMinimum) / (x.ActualMaximum - x.ActualMinimum);
        return areaWidth * Math.Clamp(shape, FlattestShape, TallestShape);
    }

    /// <summary>The entries fill rows from left to right.</summary>
    private double LegendHeight()
    {
        var height = 0.0;
        var rowHeight = 0.0;
        var rowWidth = 0.0;
        foreach (var name in NamedSeries.Select(series => series.Title))
        {
            var entryWidth = LegendSymbolWidth + TextMeasurer.WidthOf(name, LabelSize);
            if (rowWidth + entryWidth > Width - AxesWidth)
            {
                height += rowHeight;
                rowWidth = 0;
            }

            rowWidth += entryWidth;
            rowHeight = Math.Max(rowHeight, HeightOf(name, LabelSize));
        }

        return rowHeight > 0 ? height + rowHeight + LegendMargins : 0;
    }
}
