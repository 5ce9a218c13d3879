using System.Globalization;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using VslamEval.Reporting.Plots.Output;
using VslamEval.Reporting.Plots.Ticks;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// A labelled plot in the project's one style. Each method changes the plot and returns it, for chaining.
/// A line, a set of dots or an area appears in the legend only if it has a name, and not at all if it has no points.
/// </summary>
internal sealed class Plot
{
    // These are Okabe and Ito's colours, which stay apart for colour-blind readers.
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Vermilion = OxyColor.Parse("#D55E00");
    public static readonly OxyColor Green = OxyColor.Parse("#009E73");
    public static readonly OxyColor Purple = OxyColor.Parse("#CC79A7");
    public static readonly OxyColor Orange = OxyColor.Parse("#E69F00");
    public static readonly OxyColor SkyBlue = OxyColor.Parse("#56B4E9");

    public static readonly OxyColor TruthColour = OxyColor.Parse("#9AA0A6");
    public static readonly OxyColor Ink = OxyColor.Parse("#1F2328");

    private static readonly OxyColor GridColour = OxyColor.Parse("#E8EAED");
    private static readonly OxyColor[] Colours = [Blue, Vermilion, Green, Purple, Orange, SkyBlue];

    /// <summary>The room at each end of an axis, as a share of the data's range.</summary>
    private const double AxisPadding = 0.04;

    // The logarithmic axis of a band reaches at least these factors beyond its edges.
    private const double RoomBelowBand = 5;
    private const double RoomAboveBand = 2;

    private const double AxisTitleDistance = 10;
    private const double LonePointSize = 1.6;
    private const double MarkSize = 4.5;
    private const byte BandOpacity = 40;

    private readonly PlotModel _model;
    private Axis _xAxis;
    private Axis _yAxis;
    private int _rowCount;

    public Plot(string title, string xLabel, string yLabel)
    {
        _model = new PlotModel
        {
            Title = SvgText.SafeLabel(title),
            SubtitleFontSize = 11,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Background = OxyColors.White,
            PlotAreaBorderColor = TruthColour,
            Padding = new OxyThickness(left: 8, top: 8, right: 18, bottom: 8),
            Culture = CultureInfo.InvariantCulture,
        };
        _xAxis = AddAxis(new RoundAxis(), AxisPosition.Bottom, xLabel);
        _yAxis = AddAxis(new RoundAxis(), AxisPosition.Left, yLabel);

        var legend = new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomCenter,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendItemSpacing = 18,
            LegendMargin = 2,
            LegendPadding = 4,
        };
        _model.Legends.Add(legend);
    }

    public bool HasData => _model.Series.Count > 0;

    /// <summary>The colour of the line with that index. The colours repeat after six.</summary>
    public static OxyColor Colour(int index) => Colours[index % Colours.Length];

    /// <summary>The style of the line with that index, which tells lines apart once the colours repeat.</summary>
    public static LineStyle Style(int index) => index < Colours.Length ? LineStyle.Solid : LineStyle.Dash;

    /// <summary>Sets a remark under the title.</summary>
    public Plot Note(string? subtitle)
    {
        _model.Subtitle = subtitle is null ? null : SvgText.SafeLabel(subtitle);
        return this;
    }

    /// <summary>Starts the y axis at zero, for magnitudes whose size a cut axis would misrepresent.</summary>
    /// <param name="padded">Whether the x axis has room at its ends, so that dots there are not cut in half.</param>
    public Plot FromZero(bool padded = false)
    {
        _yAxis.Minimum = 0;
        _yAxis.MaximumPadding = 2 * AxisPadding;
        SetPadding(_xAxis, padded ? AxisPadding : 0);
        return this;
    }

    /// <summary>Gives the x axis room at its ends, for rows that show values along it.</summary>
    public Plot ValuesAlongX(bool fromZero)
    {
        SetPadding(_xAxis, AxisPadding);
        _xAxis.Minimum = fromZero ? 0 : double.NaN;
        return this;
    }

    /// <summary>Gives both axes the same scale. With a reach, they end that far from the origin.</summary>
    public Plot Square(double? reach = null)
    {
        _model.PlotType = PlotType.Cartesian;
        if (reach is { } limit)
        {
            SetRange(_xAxis, -limit, limit);
            SetRange(_yAxis, -limit, limit);
        }

        return this;
    }

    /// <summary>Makes this a floor plan of the given extent, at one scale on both axes.</summary>
    public Plot Plan(double left, double bottom, double right, double top)
    {
        SetRange(_xAxis, left, right);
        SetRange(_yAxis, bottom, top);
        return Square();
    }

    /// <summary>Makes one or both axes logarithmic.</summary>
    /// <param name="x">Whether the x axis becomes logarithmic.</param>
    /// <param name="y">Whether the y axis does.</param>
    /// <param name="doublingX">Puts the ticks of the x axis at the dots, for values such as 15, 30, 60.</param>
    public Plot Logarithmic(bool x, bool y, bool doublingX = false)
    {
        var modelWithTicks = doublingX ? _model : null;
        var xAxis = x ? new SparseLogAxis(modelWithTicks) : _xAxis;
        var yAxis = y ? new SparseLogAxis() : _yAxis;

        _model.Axes.Clear();
        _xAxis = AddAxis(xAxis, AxisPosition.Bottom, _xAxis.Title);
        _yAxis = AddAxis(yAxis, AxisPosition.Left, _yAxis.Title);
        return this;
    }

    /// <summary>Shades a horizontal band, and makes the y axis a logarithmic one that has room around it.</summary>
    public Plot Band(double low, double high)
    {
        Logarithmic(x: false, y: true);
        _yAxis.Minimum = low / RoomBelowBand;
        _yAxis.MinimumRange = RoomAboveBand * high;
        _yAxis.AbsoluteMinimum = _yAxis.Minimum;

        var fill = OxyColor.FromAColor(BandOpacity, Green);
        _model.Annotations.Add(
            new RectangleAnnotation
            {
                MinimumY = low,
                MaximumY = high,
                Fill = fill,
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        return this;
    }

    /// <summary>Makes the y axis point down, as it does in an image.</summary>
    public Plot LikeAnImage()
    {
        _yAxis.StartPosition = 1;
        _yAxis.EndPosition = 0;
        return this;
    }

    /// <summary>Turns the y axis into named rows. The first is at the top, and row i is centred on y = -i.</summary>
    public Plot Rows(IReadOnlyList<string> names)
    {
        _rowCount = names.Count;
        SetRange(_yAxis, 0.5 - names.Count, 0.5);
        _yAxis.MajorStep = 1;
        _yAxis.MinorStep = 1;
        _yAxis.MajorGridlineStyle = LineStyle.None;
        _yAxis.LabelFormatter = y =>
        {
            var row = (int)Math.Round(-y);
            return PlotLayout.RowLabel(SvgText.SafeLabel(names.ElementAtOrDefault(row) ?? ""));
        };
        SetPadding(_xAxis, 0);
        return this;
    }

    /// <summary>Adds a line that breaks at NaN. A point with no neighbour is drawn as a dot.</summary>
    public Plot Line(
        string? name,
        IReadOnlyList<DataPoint> points,
        OxyColor colour,
        LineStyle style = LineStyle.Solid,
        double thickness = 1.4
    )
    {
        if (!points.Any(point => point.IsDefined()))
        {
            return this;
        }

        var series = PlotSeries.Line(points, colour, thickness);
        series.LineStyle = style;
        Add(series, name);

        var lonePoints = PlotSeries.LoneIndices(points).Select(index => points[index]);
        return Dots(name: null, [.. lonePoints], colour, LonePointSize);
    }

    /// <summary>Adds a line whose colour gives a value, and a colour bar with the value's name and unit.</summary>
    public Plot ColouredLine(string label, IReadOnlyList<ValuedPoint> points)
    {
        var scale = new ColourScale(points);
        foreach (var series in scale.Lines().Concat(scale.LoneDots()))
        {
            Add(series, name: null);
        }

        _model.Axes.Add(scale.Bar(label));
        return this;
    }

    public Plot Dots(string? name, IReadOnlyList<DataPoint> points, OxyColor colour, double size, byte opacity = 255)
    {
        if (points.Any(point => point.IsDefined()))
        {
            Add(PlotSeries.Dots(points, OxyColor.FromAColor(opacity, colour), size), name);
        }

        return this;
    }

    /// <summary>Marks one point, such as the start of a path, with a black square.</summary>
    public Plot Mark(string name, DataPoint point)
    {
        var series = PlotSeries.Dots([point], Ink, MarkSize);
        series.MarkerType = MarkerType.Square;
        series.MarkerStroke = OxyColors.White;
        series.MarkerStrokeThickness = 1;
        Add(series, name);
        return this;
    }

    /// <summary>Shades the region between two lines. It may come in separate pieces, which share one name.</summary>
    public Plot Area(string? name, IEnumerable<AreaPoint[]> pieces, OxyColor colour, byte opacity = 255)
    {
        foreach (var (index, piece) in pieces.Where(piece => piece.Length > 0).Index())
        {
            Add(PlotSeries.Area(piece, OxyColor.FromAColor(opacity, colour)), index == 0 ? name : null);
        }

        return this;
    }

    /// <summary>Fits the plot to a screen or to a paper's column, until the layout is disposed of.</summary>
    public PlotLayout LayOut(Medium medium) => new(_model, medium, _rowCount);

    public string ToSvg()
    {
        using var layout = LayOut(Medium.Screen);
        return SvgText.Of(layout);
    }

    private static void SetRange(Axis axis, double minimum, double maximum)
    {
        axis.Minimum = minimum;
        axis.Maximum = maximum;
    }

    private static void SetPadding(Axis axis, double padding)
    {
        axis.MinimumPadding = padding;
        axis.MaximumPadding = padding;
    }

    private void Add(OxyPlot.Series.Series series, string? name)
    {
        series.Title = name is null ? null : SvgText.SafeLabel(name);
        _model.Series.Add(series);
    }

    private Axis AddAxis(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Key = position.ToString();
        axis.Title = SvgText.SafeLabel(title);
        axis.AxisTitleDistance = AxisTitleDistance;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = GridColour;
        axis.TicklineColor = TruthColour;
        axis.MinorTickSize = 0;
        SetPadding(axis, AxisPadding);

        _model.Axes.Add(axis);
        return axis;
    }
}
