using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using VslamEval.Reporting.Plots.Ticks;

namespace VslamEval.Reporting.Plots;

/// <summary>A point of a line, with the value that gives it its colour. The line breaks at an undefined one.</summary>
internal readonly record struct ValuedPoint(DataPoint Position, double Value);

/// <summary>
/// Colours a line by a value from zero to its largest. The colours are viridis, which grows lighter throughout and so
/// reads in grey too.
/// </summary>
internal sealed class ColourScale(IReadOnlyList<ValuedPoint> points)
{
    private const int Levels = 48;

    /// <summary>
    /// Viridis ends in a yellow that is as pale as the truth in grey, so its last levels are not used.
    /// </summary>
    private const int UnusedLevels = 7;

    private const double Thickness = 2.6;
    private const double LonePointSize = 2.4;

    private static readonly OxyColor[] Colours = [.. OxyPalettes.Viridis(Levels + UnusedLevels).Colors.Take(Levels)];

    // A line whose values are all zero still needs a bar of some length.
    private readonly double _largest = points.Max(point => point.Value) is > 0 and var largest ? largest : 1;

    public Axis Bar(string label) =>
        new RoundColourAxis
        {
            Position = AxisPosition.Right,
            Title = label,
            Palette = new OxyPalette(Colours),
            LowColor = OxyColors.Undefined,
            HighColor = OxyColors.Undefined,
            Minimum = 0,
            Maximum = _largest,
            AxisDistance = 8,
            AxisTitleDistance = 10,

            // OxyPlot makes the bar as wide as its ticks are long, and draws them across it.
            MajorTickSize = 13,
            TicklineColor = OxyColor.FromAColor(110, OxyColors.White),
            MinorTickSize = 0,
        };

    /// <summary>One line for each colour, from low to high, so that the worst stretches lie on top.</summary>
    public IEnumerable<Series> Lines()
    {
        var pointsByLevel = new SortedDictionary<int, List<DataPoint>>();
        int? previousLevel = null;
        foreach (var (from, to) in points.Zip(points.Skip(1)))
        {
            if (!from.Position.IsDefined() || !to.Position.IsDefined())
            {
                previousLevel = null;
                continue;
            }

            var level = LevelOf(Math.Max(from.Value, to.Value));
            pointsByLevel.TryAdd(level, []);
            if (level != previousLevel)
            {
                pointsByLevel[level].AddRange([DataPoint.Undefined, from.Position]);
            }

            pointsByLevel[level].Add(to.Position);
            previousLevel = level;
        }

        return pointsByLevel.Select(line => PlotSeries.Line(line.Value, Colours[line.Key], Thickness));
    }

    /// <summary>A dot for each point that no line reaches, such as a keyframe among frames without a pose.</summary>
    public IEnumerable<Series> LoneDots()
    {
        var lonePoints = PlotSeries.LoneIndices([.. points.Select(point => point.Position)]).Select(i => points[i]);
        return lonePoints
            .GroupBy(point => LevelOf(point.Value), point => point.Position)
            .OrderBy(level => level.Key)
            .Select(level => PlotSeries.Dots(level, Colours[level.Key], LonePointSize));
    }

    private int LevelOf(double value) => Math.Clamp((int)(Levels * value / _largest), 0, Levels - 1);
}
