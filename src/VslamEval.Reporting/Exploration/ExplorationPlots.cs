using System.Text.Json;
using System.Text.Json.Nodes;
using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>The plots of <c>explore</c>, from its pictures and its file of progress.</summary>
internal sealed class ExplorationPlots(JsonNode pictures, string progressFile, IReadOnlyList<string> planners)
{
    private const int Places = 150;

    // Viridis, which keeps its order in grey and for colour-blind readers.
    private static readonly OxyColor[] Ramp =
    [
        .. ((string[])["#440154", "#3B528B", "#21918C", "#5EC962", "#FDE725"]).Select(OxyColor.Parse),
    ];

    /// <summary>Figure 4: the gain of each sample at one goal.</summary>
    public IEnumerable<(string Name, Plot Plot)> Gains() =>
        pictures["runs"]!
            .AsArray()
            .Select(run => run!["film"]!["gains"])
            .OfType<JsonNode>()
            .SelectMany(gains =>
            {
                var (exploitation, exploration) = (
                    gains["exploitation"].Deserialize<double[]>()!,
                    gains["exploration"].Deserialize<double[]>()!
                );
                return (IEnumerable<(string, Plot)>)
                    [
                        ("gain-exploitation", GainMap("Exploitation", gains, exploitation)),
                        ("gain-exploration", GainMap("Exploration", gains, exploration)),
                        (
                            "gain-total",
                            GainMap(
                                "Total gain",
                                gains,
                                [.. exploitation.Zip(exploration, (known, unknown) => known + unknown)]
                            )
                        ),
                    ];
            });

    /// <summary>Figure 5: each planner's last map over the true walls.</summary>
    public IEnumerable<(string Name, Plot Plot)> Maps() =>
        pictures["runs"]!
            .AsArray()
            .Select(run =>
            {
                var last = run!["film"]!["stills"]!.AsArray()[^1]!;
                var plot = Plan(
                        $"{run["planner"]}: the last map",
                        [.. Points(pictures["walls"]), .. Points(last["landmarks"])]
                    )
                    .Line("true walls", Lines(pictures["walls"]), Plot.TruthColour, thickness: 0.6)
                    .Line("path", Points(run["path"]), OxyColor.FromAColor(150, Plot.Colour(1)), thickness: 0.8)
                    .Dots("goals", Points(last["goals"]), Plot.Colour(1), 2);
                return ($"map-{run["planner"]}", Draw(plot, last));
            });

    /// <summary>The mean over the seeds against the distance, in the band from the least to the most. A run that has ended keeps its last map, and has no more pose.</summary>
    public Plot Band(string title, string column, string label, double factor, bool isOfPose = false)
    {
        var plot = new Plot(title, "distance travelled (m)", label);
        foreach (
            var planner in DataFile
                .Read(progressFile, "planner", "seed", "distance", column)
                .GroupBy(row => (int)row[0])
        )
        {
            var (runs, longest) = (
                planner.GroupBy(row => row[1]).Select(run => run.ToList()).ToList(),
                planner.Max(row => row[2])
            );
            var band = Enumerable
                .Range(0, Places + 1)
                .Select(i => longest * i / Places)
                .Select(at =>
                    (
                        At: at,
                        Values: runs.Select(run =>
                                isOfPose
                                    ? run.Find(row => row[2] >= at - 1e-9)
                                    : run.FindLast(row => row[2] <= at + 1e-9)
                            )
                            .Select(row => factor * row?[3] ?? double.NaN)
                            .Where(double.IsFinite)
                            .ToList()
                    )
                )
                .Where(place => place.Values.Count > 0)
                .ToList();
            plot.Area(
                    null,
                    runs.Count > 1
                        ? [band.ConvertAll(place => (place.At, place.Values.Min(), place.Values.Max()))]
                        : [],
                    Plot.Colour(planner.Key),
                    45
                )
                .Line(
                    planners[planner.Key],
                    band.ConvertAll(place => new DataPoint(place.At, place.Values.Average())),
                    Plot.Colour(planner.Key)
                );
        }

        return column == "entropy" ? plot : plot.FromZero();
    }

    private static List<DataPoint> Points(JsonNode? centimetres) =>
        [.. centimetres.Deserialize<int[]>()!.Chunk(2).Select(pair => new DataPoint(pair[0] / 100.0, pair[1] / 100.0))];

    private static List<DataPoint> Lines(JsonNode? segments) =>
        [
            .. Points(segments)
                .Chunk(2)
                .Where(ends => !ends[0].Equals(ends[1]))
                .SelectMany(ends => ends.Append(DataPoint.Undefined)),
        ];

    private static Plot Plan(string title, List<DataPoint> points) =>
        new Plot(title, "x (m)", "y (m)").Plan(
            points.Min(point => point.X) - 1,
            points.Min(point => point.Y) - 1,
            points.Max(point => point.X) + 1,
            points.Max(point => point.Y) + 1
        );

    // An obstacle without a length is a grid's cell, or a lone point of a scan.
    private static Plot Draw(Plot plot, JsonNode still) =>
        plot.Line(null, Lines(still["obstacles"]), OxyColors.Black, thickness: 1.1)
            .Dots(
                null,
                [.. Points(still["obstacles"]).Chunk(2).Where(ends => ends[0].Equals(ends[1])).Select(ends => ends[0])],
                OxyColors.Black,
                0.7
            )
            .Dots("landmarks", Points(still["landmarks"]), Plot.Colour(2), 1.7)
            .Dots("frontier", Points(still["frontier"]), Plot.Colour(5), 1.3);

    private static Plot GainMap(string title, JsonNode gains, double[] values)
    {
        var (still, places, step) = (
            gains["still"]!,
            Points(gains["places"]),
            Math.Max(1, Math.Ceiling(values.Max() / Ramp.Length + 1e-9))
        );
        var plot = Plan(
            $"{title} at goal {still["goal"]}, in nats",
            [.. places, .. Points(still["obstacles"]), .. Points(still["frontier"])]
        );
        foreach (var (i, colour) in Ramp.Index())
        {
            plot.Dots(
                FormattableString.Invariant($"{i * step} to {(i + 1) * step}"),
                [.. places.Where((_, at) => (int)(Math.Max(0, values[at]) / step) == i)],
                colour,
                3.6
            );
        }

        return Draw(plot, still).Line("route", Points(still["route"]), Plot.Colour(1), thickness: 2);
    }
}
