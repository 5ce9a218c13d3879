using OxyPlot;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Exploration;

namespace VslamEval.Reporting.Exploration;

/// <summary>The plots of <c>explore</c> that show the floor from above, after figures 4 and 5 of Mu et al.</summary>
internal static class FloorPlots
{
    private const double CentimetresPerMetre = 100;

    // The metres that a plot shows beyond its outermost points.
    private const double Margin = 1;

    // This is added before the width of a class of gains is rounded up, so that the greatest gain is inside the last.
    private const double ClassTolerance = 1e-9;

    private const byte PathOpacity = 150;

    private static readonly OxyColor RobotColour = Plot.Vermilion;
    private static readonly OxyColor LandmarkColour = Plot.Green;
    private static readonly OxyColor FrontierColour = Plot.SkyBlue;

    // These are from the scale Viridis, which keeps its order in grey and for colour-blind readers.
    private static readonly OxyColor[] GainColours =
    [
        OxyColor.Parse("#440154"),
        OxyColor.Parse("#3B528B"),
        OxyColor.Parse("#21918C"),
        OxyColor.Parse("#5EC962"),
        OxyColor.Parse("#FDE725"),
    ];

    /// <summary>After figure 4: the two gains of each sample at one goal, and their sum.</summary>
    public static IEnumerable<NamedPlot> Gains(ExplorationPictures pictures)
    {
        foreach (var run in pictures.Runs)
        {
            if (run.Film.Gains is not { } samples)
            {
                continue;
            }

            var totals = samples.Exploitation.Zip(samples.Exploration, (known, unknown) => known + unknown).ToArray();
            yield return new NamedPlot("gain-exploitation", GainMap("Exploitation", samples, samples.Exploitation));
            yield return new NamedPlot("gain-exploration", GainMap("Exploration", samples, samples.Exploration));
            yield return new NamedPlot("gain-total", GainMap("Total gain", samples, totals));
        }
    }

    /// <summary>After figure 5: each planner's last map over the true walls.</summary>
    public static IEnumerable<NamedPlot> LastMaps(ExplorationPictures pictures) =>
        pictures.Runs.Select(run => new NamedPlot($"map-{run.Planner}", LastMap(run, pictures.Walls)));

    private static Plot LastMap(ExplorationRunPictures run, int[] walls)
    {
        var map = run.Film.Stills[^1];
        var plot = PlotAround($"{run.Planner}: the last map", [.. PointsOf(walls), .. PointsOf(map.Landmarks)]);
        plot.Line("true walls", LinesOf(walls), Plot.TruthColour, thickness: 0.6);
        plot.Line("path", PointsOf(run.Path), OxyColor.FromAColor(PathOpacity, RobotColour), thickness: 0.8);
        plot.Dots("goals", PointsOf(map.Goals), RobotColour, size: 2);
        AddMap(plot, map);
        return plot;
    }

    /// <summary>Colours the samples by classes of gain, each of which is a whole number of nats wide.</summary>
    private static Plot GainMap(string title, GainSamples samples, double[] gains)
    {
        var map = samples.Still;
        var positions = PointsOf(samples.Places);
        var plot = PlotAround(
            $"{title} at goal {map.Goal}, in nats",
            [.. positions, .. PointsOf(map.Obstacles), .. PointsOf(map.Frontier)]
        );

        var classWidth = Math.Max(1, Math.Ceiling(gains.Max() / GainColours.Length + ClassTolerance));
        int ClassOf(int sample) => (int)(Math.Max(0, gains[sample]) / classWidth);
        foreach (var (gainClass, colour) in GainColours.Index())
        {
            var label = FormattableString.Invariant($"{gainClass * classWidth} to {(gainClass + 1) * classWidth}");
            var members = positions.Where((_, sample) => ClassOf(sample) == gainClass).ToList();
            plot.Dots(label, members, colour, size: 3.6);
        }

        AddMap(plot, map);
        plot.Line("route", PointsOf(map.Route), RobotColour, thickness: 2);
        return plot;
    }

    /// <summary>An empty plot whose axes take in the given points.</summary>
    private static Plot PlotAround(string title, List<DataPoint> points)
    {
        var left = points.Min(point => point.X) - Margin;
        var bottom = points.Min(point => point.Y) - Margin;
        var right = points.Max(point => point.X) + Margin;
        var top = points.Max(point => point.Y) + Margin;
        return new Plot(title, "x (m)", "y (m)").Plan(left, bottom, right, top);
    }

    private static void AddMap(Plot plot, MapStill map)
    {
        // An obstacle without a length is a grid's cell or a lone hit of a scan, and is drawn as a dot.
        var pointObstacles = SegmentsOf(map.Obstacles).Where(IsPoint).Select(ends => ends[0]).ToList();
        plot.Line(name: null, LinesOf(map.Obstacles), OxyColors.Black, thickness: 1.1);
        plot.Dots(name: null, pointObstacles, OxyColors.Black, size: 0.7);
        plot.Dots("landmarks", PointsOf(map.Landmarks), LandmarkColour, size: 1.7);
        plot.Dots("frontier", PointsOf(map.Frontier), FrontierColour, size: 1.3);
    }

    /// <summary>Unpacks a flat array of centimetres into points in metres.</summary>
    private static List<DataPoint> PointsOf(int[] centimetres)
    {
        var pairs = centimetres.Chunk(2);
        return [.. pairs.Select(xy => new DataPoint(xy[0] / CentimetresPerMetre, xy[1] / CentimetresPerMetre))];
    }

    /// <summary>Unpacks a flat array of centimetres into the two ends of each segment.</summary>
    private static IEnumerable<DataPoint[]> SegmentsOf(int[] centimetres) => PointsOf(centimetres).Chunk(2);

    private static bool IsPoint(DataPoint[] ends) => ends[0].Equals(ends[1]);

    /// <summary>
    /// The segments that have a length, as one line that an undefined point breaks after each of them.
    /// </summary>
    private static List<DataPoint> LinesOf(int[] centimetres)
    {
        var segments = SegmentsOf(centimetres).Where(ends => !IsPoint(ends));
        return [.. segments.SelectMany(ends => ends.Append(DataPoint.Undefined))];
    }
}
