using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>One self-contained page: what matters first, then the means to find out why.</summary>
internal static class ReportPage
{
    private static readonly string[] StatisticNames = ["rmse", "mean", "median", "std", "min", "max"];

    private static readonly (string Label, string Path, double Factor)[] StatisticRows =
    [
        ("ATE (mm)", "trajectory.ate", 1000),
        ("rotation (°)", "trajectory.rotation", 1),
        ("RPE, translation (mm)", "trajectory.rpe.translation", 1000),
        ("RPE, rotation (°)", "trajectory.rpe.rotation", 1),
        ("final ATE (mm)", "finalTrajectory.ate", 1000),
        ("final rotation (°)", "finalTrajectory.rotation", 1),
        ("map error without outliers (mm)", "map.error", 1000),
        ("map error with outliers (mm)", "map.unfilteredError", 1000),
        ("measurement error (px)", "measurements.error", 1),
        ("disparity error (px)", "measurements.disparityError", 1),
        ("time a frame (ms)", "timing.seconds", 1000),
    ];

    /// <param name="pathOf">Finds the results.</param>
    /// <param name="sequence">Null for two trajectory files.</param>
    /// <param name="userPlots">The files of users' steps.</param>
    /// <param name="cancellation">Ends the encoding of images.</param>
    public static string Of(
        ResultPaths pathOf,
        Sequence? sequence,
        IReadOnlyList<string> userPlots,
        CancellationToken cancellation
    )
    {
        var summary = JsonNode.Parse(File.ReadAllText(pathOf(ResultFiles.Summary)))!;
        var explorer = new Explorer(pathOf, summary, sequence, cancellation);
        Html Plots(string heading, IEnumerable<string> files, string layout) =>
            $"""<h2>{heading}</h2><div class="{layout}">{files.Select(name => Html.Image(File.ReadAllBytes(pathOf(name)), Path.GetFileNameWithoutExtension(name)))}</div>""";
        string[] conditions = ["error-by-motion", "error-by-angle", "error-by-age", "measurement-scatter"];
        return Html.Page(
            Headline.Title(summary),
            $"""
            <h1>{Headline.Title(summary)}</h1>
            {Warning.FromJson(summary).Select(Alert)}
            <div class="tiles">{Headline.Of(summary).Select(Tile)}</div>
            {(
                explorer.Worst.Count > 0
                    ? Html.Of(
                        $"""<h2>The worst frames and features</h2><div class="worst">{explorer.Worst.Select(Worst)}</div>"""
                    )
                    : Html.Empty
            )}
            {(
                summary["motion"] is null
                    ? Html.Empty
                    : Plots("Kinds of motion", ((string[])["motion", "map-size"]).Select(PlotStep.FileOf), "plots")
            )}
            {Frames(explorer.Data)}
            {(explorer.Data["features"]!.AsObject().Count > 0 ? Html.Resource("feature.html") : Html.Empty)}
            {(
                Headline.At(summary, "measurements.error") is null
                    ? Html.Empty
                    : Plots("What the measurement error depends on", conditions.Select(PlotStep.FileOf), "plots")
            )}
            {(userPlots.Count > 0 ? Plots("Your own steps", userPlots, "plots") : Html.Empty)}
            <h2>Statistics</h2>
            <div class="scroll"><table>
            <tr><th></th>{StatisticNames.Select(name => Html.Of($"<th>{name}</th>"))}</tr>
            {StatisticRows.Select(row => Statistics(summary, row))}
            </table></div>
            {Provenance.Of(summary, sequence)}
            <h2>What this page leaves out</h2>
            <p class="quiet" id="thinned">{string.Concat(
                explorer.Thinned.Select(note => $"{char.ToUpperInvariant(note[0])}{note[1..]}. ")
            )}The figures use all the data, which is in data/ beside this page.</p>
            <script type="application/json" id="data">{Html.Json(explorer.Data)}</script>
            <script>{((string[])["charts.js", "scene.js", "report.js"]).Select(Html.Resource)}</script>
            """
        );
    }

    public static Html Alert(Warning warning) =>
        $"""<p class="warning"><code>{warning.Code}</code> {warning.Message}</p>""";

    private static Html Worst((string Title, string Kind, List<(long Id, string Figure)> Entries) list) =>
        (list.Kind == "id" ? "feature" : "frame") is var kind
            ? Html.Of(
                $"""<div><b>{list.Title}</b>{list.Entries.Select(entry => Html.Of($"""<div><a href="#{kind}-{entry.Id}">{kind} {entry.Id}</a> {entry.Figure}</div>"""))}</div>"""
            )
            : Html.Empty;

    private static Html Frames(JsonObject data) =>
        $"""
        <section id="explorer">
        <h2>Frame by frame</h2>
        <div class="controls"><input id="slider" type="range" min="0" value="0" aria-label="frame"><span id="frame-label"></span></div>
        <div class="views">
        {(data["views"]!.AsArray().Count == 0 ? Html.Empty : Html.Of($"""
            <div><canvas id="image"></canvas><p class="quiet" id="image-note"></p>
            <p class="quiet">Rings are ideal positions, and dots measured ones with their errors
            <select id="magnify" aria-label="magnification"><option value="1">at true size</option><option value="10">times 10</option><option value="30" selected>times 30</option></select>.
            Red is a mismatch, beyond {ResultFiles.MismatchPixels} px and never magnified; orange is occluded. Click one for its page.</p></div>
            """))}
        {(data["poses"]!.AsArray().Count == 0 ? Html.Empty : Html.Of($"""
            <div><canvas id="scene"></canvas><p class="quiet">Grey is the truth, blue the aligned estimate, orange an outlier's truth. Drag to turn, scroll to zoom.
            <label {(data["landmarks"]!.AsArray().Count == 0 ? "hidden" : "")}><input id="show-map" type="checkbox" checked> map</label></p></div>
            """))}
        </div>
        <div id="charts"></div>
        </section>
        """;

    private static Html Tile(Headline headline) =>
        $"""<div class="tile">{headline.Label}<b>{headline.Value}</b><p class="quiet">{headline.Detail}</p></div>""";

    private static Html Statistics(JsonNode summary, (string Label, string Path, double Factor) row) =>
        Headline.At(summary, row.Path) is { } figures
            ? Html.Of(
                $"<tr><td>{row.Label}</td>{StatisticNames.Select(name => Html.Of($"<td>{Headline.Figure(row.Factor * (double)figures[name]!)}</td>"))}</tr>"
            )
            : Html.Empty;
}
