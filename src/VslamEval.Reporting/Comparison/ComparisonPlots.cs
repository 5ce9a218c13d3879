using OxyPlot;

namespace VslamEval.Reporting;

/// <summary>A comparison's plots, each under its file's name.</summary>
internal static class ComparisonPlots
{
    public const int MaxLines = 12;

    /// <summary>Error against each numeric variable, a line for each combination of the others, with the spread over seeds as bars.</summary>
    public static IEnumerable<(string Name, Plot Plot)> Sweeps(Comparison comparison)
    {
        foreach (
            var (index, name) in comparison
                .Differing.Where(name => name is not ("system" or "sequence" or "log"))
                .Index()
        )
        {
            var groups = comparison.Groups.Where(group => group.Variables.ContainsKey(name)).ToList();
            if (!groups.TrueForAll(group => Number.TryParse(group.Variables[name], out double _)))
            {
                continue;
            }

            double X(RunGroup group) => Number.TryParse(group.Variables[name], out double value) ? value : 0;

            // Loose logs name their sequence after its sweep value, so that name cannot tell the lines apart.
            bool Tells(string other) =>
                other != name
                && !(
                    other == "sequence"
                    && groups
                        .GroupBy(group => group.Variables[name])
                        .All(same => same.DistinctBy(group => group.Variables[other]).Count() == 1)
                );
            var lines = groups.GroupBy(group => Comparison.Key(group.Variables, Tells)).Take(MaxLines).ToList();
            foreach (var metric in comparison.Metrics.Intersect([Metric.Ate, Metric.Map, Metric.Measurement]))
            {
                var plot = new Plot($"{metric.Label} against {name}", name, metric.Heading)
                    .FromZero(padded: true)
                    .Note("median and range over seeds; a hollow point has incomplete runs");
                foreach (var (i, line) in lines.Index())
                {
                    var points = line.OrderBy(X).Select(group => (Group: group, Spread: group[metric])).ToList();
                    DataPoint At(RunGroup group, double? value) => new(X(group), metric.Factor * value ?? double.NaN);
                    var label = string.Join(
                        ", ",
                        comparison
                            .Differing.Where(other => Tells(other) && points[0].Group.Variables.ContainsKey(other))
                            .Select(other =>
                                other is "system" or "sequence"
                                    ? points[0].Group.Variables[other]
                                    : $"{other}={points[0].Group.Variables[other]}"
                            )
                    );
                    plot.Line(
                            label + (points[0].Group.Oracle is null ? "" : " (oracle-assisted)"),
                            points.ConvertAll(point => At(point.Group, point.Spread.Median)),
                            Plot.Colour(i),
                            Plot.Style(i)
                        )
                        .Line(
                            null,
                            [
                                .. points.SelectMany(point =>
                                    (DataPoint[])
                                        [
                                            At(point.Group, point.Spread.Min),
                                            At(point.Group, point.Spread.Max),
                                            DataPoint.Undefined,
                                        ]
                                ),
                            ],
                            Plot.Colour(i)
                        )
                        .Dots(
                            null,
                            [
                                .. points
                                    .Select(point => At(point.Group, point.Spread.Median))
                                    .Where(point => point.IsDefined()),
                            ],
                            Plot.Colour(i),
                            4
                        )
                        .Dots(
                            null,
                            [
                                .. points
                                    .Where(point => !point.Group.IsComplete)
                                    .Select(point => At(point.Group, point.Spread.Median))
                                    .Where(point => point.IsDefined()),
                            ],
                            OxyColors.White,
                            2.5
                        );
                }

                yield return ($"sweep-{index + 1}-{metric.Key}", plot);
            }
        }
    }

    /// <summary>Each group's typical run, over time.</summary>
    public static IEnumerable<(string Name, Plot Plot)> Overlays(IReadOnlyList<RunGroup> groups) =>
        ((string Name, string Title, string File, string Column, string Unit, double Factor)[])
            [
                ("translation-error", "Translation error", ResultFiles.Trajectory, "translation", "error (mm)", 1000),
                ("rotation-error", "Rotation error", ResultFiles.Trajectory, "rotation", "angle (degrees)", 1),
                (
                    "map-error",
                    "Mean map error after a rigid fit, without outliers",
                    ResultFiles.Map,
                    "rigidFiltered",
                    "error (mm)",
                    1000
                ),
                ("map-size", "Map size", ResultFiles.Map, "size", "landmarks", 1),
                (
                    "measurement-error",
                    "Mean measurement error",
                    ResultFiles.MeasurementsByFrame,
                    "mean",
                    "error (px)",
                    1
                ),
            ]
            is var kinds
            ? kinds.Select(kind =>
                (
                    kind.Name,
                    groups
                        .Index()
                        .Aggregate(new Plot(kind.Title, "time (s)", kind.Unit).FromZero(), (plot, entry) =>
                            plot.Line(
                                entry.Item.Label,
                                Thinning.Line(entry.Item.Typical.Result(kind.File), "time", kind.Column, kind.Factor),
                                Plot.Colour(entry.Index),
                                Plot.Style(entry.Index)
                            )
                        )
                )
            )
            : [];

    /// <summary>On the same axes, so that their sizes compare.</summary>
    public static IEnumerable<(string Name, Plot Plot)> Scatters(IReadOnlyList<RunGroup> groups)
    {
        var measured = groups.Where(group => group.Typical["measurements.error.median"] > 1e-6).ToList();
        var reach = measured
            .Select(group => 3.5 * group.Typical["measurements.error.median"]!.Value)
            .DefaultIfEmpty()
            .Max();
        return measured.Select(
            (group, i) =>
                (
                    $"scatter-{i + 1:D2}",
                    MeasurementPlots.Scatter(group.Typical.Result(ResultFiles.Measurements), group.Label, reach)
                )
        );
    }
}
