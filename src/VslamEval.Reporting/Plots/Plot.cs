using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace VslamEval.Reporting;

/// <summary>A labelled SVG plot in the project's one style.</summary>
internal sealed partial class Plot
{
    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    private static readonly OxyColor[] Colours =
    [
        .. ((string[])["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]).Select(OxyColor.Parse),
    ];
    public static readonly OxyColor TruthColour = OxyColor.Parse("#9AA0A6");

    private readonly PlotModel _model;
    private Axis _x;
    private Axis _y;
    private double? _height;

    public Plot(string title, string xLabel, string yLabel)
    {
        _model = new()
        {
            Title = Plain(title),
            TitleFontSize = 15,
            SubtitleFontSize = 11,
            DefaultFont = "Helvetica, Arial, sans-serif",
            Background = OxyColors.White,
            PlotAreaBorderColor = TruthColour,
            Padding = new(8, 8, 18, 8),
            Culture = System.Globalization.CultureInfo.InvariantCulture,
        };
        (_x, _y) = (
            Add(new LinearAxis(), AxisPosition.Bottom, xLabel),
            Add(new LinearAxis(), AxisPosition.Left, yLabel)
        );
        _model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendItemSpacing = 18,
            }
        );
    }

    public static OxyColor Colour(int index) => Colours[index % Colours.Length];

    /// <summary>Tells lines apart once the colours repeat.</summary>
    public static LineStyle Style(int index) => index < Colours.Length ? LineStyle.Solid : LineStyle.Dash;

    public bool HasData { get; private set; }

    public Plot Note(string? subtitle)
    {
        _model.Subtitle = subtitle;
        return this;
    }

    /// <summary>For quantities that are not negative, whose size a cut axis would misrepresent.</summary>
    public Plot FromZero(bool padded = false)
    {
        (_y.Minimum, _y.MaximumPadding, _x.MinimumPadding, _x.MaximumPadding) = (
            0,
            0.08,
            padded ? 0.04 : 0,
            padded ? 0.04 : 0
        );
        return this;
    }

    /// <summary>The same scale on both axes; with a reach, just that far about the origin.</summary>
    public Plot Square(double? reach = null)
    {
        _model.PlotType = PlotType.Cartesian;
        if (reach is { } limit)
        {
            (_x.Minimum, _x.Maximum, _y.Minimum, _y.Maximum) = (-limit, limit, -limit, limit);
        }

        return this;
    }

    /// <summary>A floor plan of this extent, at one scale on both axes.</summary>
    public Plot Plan(double left, double bottom, double right, double top)
    {
        _height = Math.Clamp(140 + 560 * (top - bottom) / (right - left), 260, 700);
        (_x.Minimum, _x.Maximum, _y.Minimum, _y.Maximum) = (left, right, bottom, top);
        return Square();
    }

    /// <summary>With <paramref name="doublingX"/>, that axis has its ticks at its points, which double.</summary>
    public Plot Logarithmic(bool x, bool y, bool doublingX = false)
    {
        _model.Axes.Clear();
        _x = Add(x ? new SparseLogAxis(doublingX ? _model : null) : _x, AxisPosition.Bottom, _x.Title);
        _y = Add(y ? new SparseLogAxis(null) : _y, AxisPosition.Left, _y.Title);
        return this;
    }

    /// <summary>A shaded band, on a logarithmic axis.</summary>
    public Plot Band(double low, double high)
    {
        _model.Axes.Remove(_y);
        _model.Axes.Add(
            new LogarithmicAxis
            {
                Position = AxisPosition.Left,
                Title = _y.Title,
                AxisTitleDistance = 10,
                Minimum = low / 5,
                MinorTickSize = 0,
                MinimumRange = 2 * high,
            }
        );
        _model.Annotations.Add(
            new OxyPlot.Annotations.RectangleAnnotation
            {
                MinimumY = low,
                MaximumY = high,
                Fill = OxyColor.FromAColor(40, Colour(2)),
            }
        );
        return this;
    }

    /// <summary>With the vertical axis pointing down, as in an image.</summary>
    public Plot LikeAnImage()
    {
        (_y.StartPosition, _y.EndPosition) = (1, 0);
        return this;
    }

    /// <summary>A line that breaks at NaN. A point with no neighbour is drawn as a dot.</summary>
    public Plot Line(
        string? name,
        IReadOnlyList<DataPoint> points,
        OxyColor colour,
        LineStyle style = LineStyle.Solid,
        double thickness = 1.4
    )
    {
        if (points.Any(point => point.IsDefined()))
        {
            var series = new LineSeries
            {
                Title = name is null ? null : Plain(name),
                Color = colour,
                LineStyle = style,
                StrokeThickness = thickness,
            };
            series.Points.AddRange(points);
            Add(series);
            bool Known(int i) => i >= 0 && i < points.Count && points[i].IsDefined();
            Dots(null, [.. points.Where((_, i) => Known(i) && !Known(i - 1) && !Known(i + 1))], colour, 1.6);
        }

        return this;
    }

    public Plot Dots(string? name, IReadOnlyList<DataPoint> points, OxyColor colour, double size, byte opacity = 255)
    {
        if (points.Count > 0)
        {
            var series = new ScatterSeries
            {
                Title = name,
                MarkerType = MarkerType.Circle,
                MarkerSize = size,
                MarkerFill = OxyColor.FromAColor(opacity, colour),
                MarkerStrokeThickness = 0,
            };
            series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
            Add(series);
        }

        return this;
    }

    /// <summary>The region between two lines, in pieces that do not touch.</summary>
    public Plot Area(
        string? name,
        IEnumerable<IReadOnlyList<(double X, double Low, double High)>> pieces,
        OxyColor colour,
        byte opacity = 255
    )
    {
        foreach (var (index, piece) in pieces.Index())
        {
            var series = new AreaSeries
            {
                Title = index == 0 ? name : null,
                Color = OxyColors.Transparent,
                Fill = OxyColor.FromAColor(opacity, colour),
                StrokeThickness = 0,
            };
            series.Points.AddRange(piece.Select(point => new DataPoint(point.X, point.High)));
            series.Points2.AddRange(piece.Select(point => new DataPoint(point.X, point.Low)));
            Add(series);
        }

        return this;
    }

    /// <summary>Turns the vertical axis into named rows. The first is at the top, and row i reaches from -i - ½ to -i + ½.</summary>
    public Plot Rows(IReadOnlyList<string> names)
    {
        (_y.Minimum, _y.Maximum, _y.MajorStep, _y.MinorStep, _y.MajorGridlineStyle) = (
            0.5 - names.Count,
            0.5,
            1,
            1,
            LineStyle.None
        );
        (_x.MinimumPadding, _x.MaximumPadding, _y.LabelFormatter) = (0, 0, place =>
            Plain(names.ElementAtOrDefault((int)Math.Round(-place)) ?? "")
        );
        return this;
    }

    public string ToSvg()
    {
        if (!HasData)
        {
            _model.Subtitle = "nothing to plot";
        }

        // Long legends wrap, and must not take their room from the plot.
        var legendRows = _model.Series.Sum(series => series.Title is null ? 0 : series.Title.Length + 8) / 70;
        var svg = SvgExporter.ExportToString(
            _model,
            640,
            (_height ?? (_model.PlotType == PlotType.Cartesian ? 560 : 380)) + 18 * legendRows,
            isDocument: false,
            new TextMeasurer()
        );
        return DotsOfOneStyle()
            .Replace(svg, run =>
                $"\n<g {run.Groups["style"]}>{string.Concat(run.Groups["dot"].Captures.Select(dot => $"{dot}/>"))}</g>"
            );
    }

    // OxyPlot repeats the style on every dot, which is two thirds of a scatter's size.
    [GeneratedRegex(
        """\s*(?<dot><ellipse [^>]*?) (?<style>style=[^>]*?) />(?:\s*(?<dot><ellipse [^>]*?) \k<style> />)+"""
    )]
    private static partial Regex DotsOfOneStyle();

    // OxyPlot reads "_{" and "^{" as indices, and its XML writer throws on control characters.
    private static string Plain(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c))
            .Replace("_{", "_\u200B{")
            .Replace("^{", "^\u200B{");

    private void Add(Series series)
    {
        _model.Series.Add(series);
        HasData = true;
    }

    private Axis Add(Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.AxisTitleDistance, axis.MinimumPadding, axis.MaximumPadding) = (
            position,
            Plain(title),
            10,
            0.04,
            0.04
        );
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor, axis.MinorTickSize) = (
            LineStyle.Solid,
            OxyColor.Parse("#E8EAED"),
            TruthColour,
            0
        );
        _model.Axes.Add(axis);
        return axis;
    }

    /// <summary>OxyPlot labels powers of ten alone, of which a plot may span none. This has 1, 2 and 5, or the places of a model's dots.</summary>
    private sealed class SparseLogAxis(PlotModel? dotted) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            double[] steps = (ActualMaximum / ActualMinimum) switch
            {
                > 3000 => [1],
                > 4 => [1, 2, 5],
                _ => [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8],
            };
            var places = dotted
                ?.Series.OfType<ScatterSeries>()
                .SelectMany(series => series.Points)
                .Select(point => point.X)
                .Distinct()
                ?? Enumerable
                    .Range(-9, 22)
                    .SelectMany(power => steps.Select(step => Math.Round(step * Math.Pow(10, power), 10)));
            majorLabelValues = majorTickValues = [
                .. places.Where(place => place >= ActualMinimum && place <= ActualMaximum),
            ];
            minorTickValues = [];
        }
    }
}
