using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>One self-contained page: the figures, the warnings, and every plot, users' own too.</summary>
internal sealed class ReportStep() : BuiltInStep("report", [ResultFiles.Summary, "plots/*.svg"], [ResultFiles.Report])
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

    public static IEvaluationStep[] WithPlots => [new PlotStep(), new ReportStep()];

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var summary = JsonNode.Parse(File.ReadAllText(context.Input(ResultFiles.Summary)))!;
        var title = $"{summary["system"]} on {summary["sequence"]!["name"]}";
        var plots = PlotStep.All.Select(plot => PlotStep.FileOf(plot.Name)).Union(context.Inputs.Where(name => name != ResultFiles.Summary));
        File.WriteAllText(context.Output(ResultFiles.Report), Html.Page(title, $"""
            <h1>{title}</h1>
            <p class="quiet">{summary["sequence"]!["frames"]} frames{Experiment(summary["experiment"])} · VslamEval {summary["tool"]}</p>
            <div class="tiles">{Headline.Of(summary).Select(Tile)}</div>
            {summary["warnings"]!.AsArray().Select(warning => Html.Of($"""<p class="warning"><code>{warning!["code"]}</code> {warning["message"]}</p>"""))}
            <h2>Plots</h2>
            <div class="plots">{plots.Select(name => Html.Image(File.ReadAllBytes(context.Input(name)), Path.GetFileNameWithoutExtension(name)))}</div>
            <h2>Statistics</h2>
            <div class="scroll"><table>
            <tr><th></th>{StatisticNames.Select(name => Html.Of($"<th>{name}</th>"))}</tr>
            {StatisticRows.Select(row => Statistics(summary, row))}
            </table></div>
            """));
    }

    private static string Experiment(JsonNode? experiment) => experiment is null ? ""
        : $" · noise {experiment["noise"]}, seed {experiment["seed"]}" + string.Concat(experiment["parameters"]!.AsObject().Select(pair => $" · {pair.Key}={pair.Value}"));

    private static Html Tile(Headline headline) => $"""<div class="tile">{headline.Label}<b>{headline.Value}</b><p class="quiet">{headline.Detail}</p></div>""";

    private static Html Statistics(JsonNode summary, (string Label, string Path, double Factor) row) =>
        row.Path.Split('.').Aggregate((JsonNode?)summary, (node, key) => node?[key]) is { } figures
            ? Html.Of($"<tr><td>{row.Label}</td>{StatisticNames.Select(name => Html.Of($"<td>{Headline.Figure(row.Factor * (double)figures[name]!)}</td>"))}</tr>")
            : new(0, 0);
}
