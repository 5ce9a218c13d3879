using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>One self-contained page: the figures, the warnings, and the plots.</summary>
internal static class ReportPage
{
    private static readonly string[] StatisticNames = ["rmse", "mean", "median", "std", "min", "max"];

    private static readonly (string Label, string Path, double Factor)[] StatisticRows =
    [
        ("ATE (mm)", "trajectory.ate", 1000), ("rotation (°)", "trajectory.rotation", 1),
        ("RPE, translation (mm)", "trajectory.rpe.translation", 1000), ("RPE, rotation (°)", "trajectory.rpe.rotation", 1),
        ("final ATE (mm)", "finalTrajectory.ate", 1000), ("final rotation (°)", "finalTrajectory.rotation", 1),
        ("map error without outliers (mm)", "map.error", 1000), ("map error with outliers (mm)", "map.unfilteredError", 1000),
        ("measurement error (px)", "measurements.error", 1), ("disparity error (px)", "measurements.disparityError", 1),
        ("time a frame (ms)", "timing.seconds", 1000),
    ];

    public static string Of(ResultPaths pathOf, IEnumerable<string> plots)
    {
        var summary = JsonNode.Parse(File.ReadAllText(pathOf(ResultFiles.Summary)))!;
        return Html.Page(Headline.Title(summary), $"""
            <h1>{Headline.Title(summary)}</h1>
            <p class="quiet">VslamEval {summary["tool"]}{Experiment(summary["experiment"])}</p>
            <div class="tiles">{Headline.Of(summary).Select(Tile)}</div>
            {Warning.FromJson(summary).Select(warning => Html.Of($"""<p class="warning"><code>{warning.Code}</code> {warning.Message}</p>"""))}
            <h2>Plots</h2>
            <div class="plots">{plots.Select(name => Html.Image(File.ReadAllBytes(pathOf(name)), Path.GetFileNameWithoutExtension(name)))}</div>
            <h2>Statistics</h2>
            <div class="scroll"><table>
            <tr><th></th>{StatisticNames.Select(name => Html.Of($"<th>{name}</th>"))}</tr>
            {StatisticRows.Select(row => Statistics(summary, row))}
            </table></div>
            """);
    }

    private static string Experiment(JsonNode? experiment) => experiment is null ? ""
        : $" · noise {experiment["noise"]}, seed {experiment["seed"]}" + string.Concat(experiment["parameters"]!.AsObject().Select(pair => $" · {pair.Key}={pair.Value}"));

    private static Html Tile(Headline headline) => $"""<div class="tile">{headline.Label}<b>{headline.Value}</b><p class="quiet">{headline.Detail}</p></div>""";

    private static Html Statistics(JsonNode summary, (string Label, string Path, double Factor) row) =>
        row.Path.Split('.').Aggregate((JsonNode?)summary, (node, key) => node?[key]) is { } figures
            ? Html.Of($"<tr><td>{row.Label}</td>{StatisticNames.Select(name => Html.Of($"<td>{Headline.Figure(row.Factor * (double)figures[name]!)}</td>"))}</tr>")
            : new(0, 0);
}
