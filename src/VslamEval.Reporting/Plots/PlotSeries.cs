using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VslamEval.Reporting.Plots;

/// <summary>The lower and the upper edge of a shaded area at one x.</summary>
internal readonly record struct AreaPoint(double X, double Low, double High);

/// <summary>Makes OxyPlot's lines, dots and areas in the project's style.</summary>
internal static class PlotSeries
{
    public static LineSeries Line(IEnumerable<DataPoint> points, OxyColor colour, double thickness)
    {
        var series = new LineSeries
        {
            Color = colour,
            LineStyle = LineStyle.Solid,
            StrokeThickness = thickness,
            LineJoin = LineJoin.Round,

            // By default, short steps are merged, and straight lines are moved to whole pixels.
            MinimumSegmentLength = 0.5,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(points);
        return series;
    }

    public static ScatterSeries Dots(IEnumerable<DataPoint> points, OxyColor colour, double size)
    {
        var series = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = colour,
            MarkerStrokeThickness = 0,

            // Beside a colour bar, OxyPlot would leave out dots without a value. Naming another axis prevents that.
            ColorAxisKey = nameof(AxisPosition.Bottom),
        };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return series;
    }

    public static AreaSeries Area(AreaPoint[] edges, OxyColor fill)
    {
        var series = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Fill = fill,
            StrokeThickness = 0,
        };
        series.Points.AddRange(edges.Select(point => new DataPoint(point.X, point.High)));
        series.Points2.AddRange(edges.Select(point => new DataPoint(point.X, point.Low)));
        return series;
    }

    /// <summary>Finds the points between two gaps, which a line would not show.</summary>
    public static IEnumerable<int> LoneIndices(IReadOnlyList<DataPoint> points)
    {
        bool IsDefinedAt(int index) => index >= 0 && index < points.Count && points[index].IsDefined();

        return Enumerable
            .Range(0, points.Count)
            .Where(index => IsDefinedAt(index) && !IsDefinedAt(index - 1) && !IsDefinedAt(index + 1));
    }
}
