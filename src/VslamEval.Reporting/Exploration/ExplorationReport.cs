using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>The page and the tables of <c>explore</c>.</summary>
internal sealed class ExplorationReport(JsonNode summary)
{
    public const string ProgressFile = "data/progress.dat";

    private readonly List<JsonNode> _planners = [.. summary["planners"]!.AsArray().OfType<JsonNode>()];

    /// <summary>The mean over the seeds, with the least and the most.</summary>
    public ComparisonTable Table
    {
        get
        {
            string[] Row(string label, string key, Func<double, string> text, bool hasRange = true) =>
                [
                    label,
                    .. _planners.Select(planner =>
                        planner["runs"]!.AsArray().Select(run => (double?)run![key]).ToList() is var each
                        && (double?)planner[key] is { } mean
                            ? text(mean)
                                + (
                                    hasRange && text(each.Min()!.Value) != text(each.Max()!.Value)
                                        ? $" ({text(each.Min()!.Value)} to {text(each.Max()!.Value)})"
                                        : ""
                                )
                            : "n/a"
                    ),
                ];
            static string Figure(double value) => Headline.Figure(value);
            return new(
                ["", .. _planners.Select(planner => $"{planner["planner"]}")],
                [
                    Row("coverage (%)", "coverage", share => Headline.Percent(share).TrimEnd('%')),
                    Row("distance (m)", "distance", Whole),
                    Row("goals", "goals", Whole),
                    Row("collisions, in all", "collisions", Whole, hasRange: false),
                    Row("position error (m)", "positionError", Figure),
                    Row("orientation error (degrees)", "orientationError", Figure),
                    Row("landmark error (m)", "landmarkError", Figure),
                    Row("map entropy (nats)", "entropy", Whole),
                    Row("variables", "variables", Whole),
                    Row("memory (kB)", "memoryBytes", bytes => Whole(bytes / 1000)),
                    Row("longest choice of a goal (s)", "longestPlanSeconds", Figure, hasRange: false),
                ],
                1
            );
        }
    }

    private ComparisonTable EqualDistance =>
        new(
            ["after (m)", "planner", "coverage (%)", "map entropy (nats)", "landmark error (m)", "position error (m)"],
            [
                .. summary["equalDistance"]!
                    .AsArray()
                    .Select(row =>
                        (string[])
                            [
                                Whole((double)row!["distance"]!),
                                $"{row["planner"]}",
                                Headline.Percent(row["coverage"]).TrimEnd('%'),
                                Whole((double)row["entropy"]!),
                                Headline.Figure(row["landmarkError"]),
                                Headline.Figure(row["positionError"]),
                            ]
                    ),
            ],
            2
        );

    public void Write(OutputFolder results, JsonNode pictures)
    {
        Html Section(string heading, string note, IEnumerable<(string Name, Plot Plot)> plots) =>
            ComparisonReport.Section(results, heading, note, plots, "plots");
        var (plots, world, robot) = (
            new ExplorationPlots(
                pictures,
                results[ProgressFile],
                _planners.ConvertAll(planner => $"{planner["planner"]}")
            ),
            summary["world"]!,
            summary["robot"]!
        );
        var (title, seeds) = (
            $"Exploring {world["name"]}",
            (int)summary["seeds"]! == 1
                ? $"Seed {summary["seed"]}; --seeds adds the range over several."
                : $"The mean and the range of {summary["seeds"]} seeds from {summary["seed"]}."
        );
        File.WriteAllText(results["table.md"], $"{Table.ToMarkdown()}\n{EqualDistance.ToMarkdown()}");
        File.WriteAllText(
            results[ResultFiles.Report],
            Html.Page(
                title,
                $"""
            <h1>{title}</h1>
            <p class="quiet">Active SLAM after Mu et al., 2016, in {Headline.Figure(world["width"])} x {Headline.Figure(world["height"])} m with {world["landmarks"]} reachable landmarks. {seeds}
            Errors are means, with no alignment. The sensors reach {robot["range"]} m over {robot["fieldOfView"]}°. Noise: odometry {robot["distanceNoise"]} m and {robot["headingNoise"]}° after a metre;
            landmarks {Headline.Percent(robot["rangeNoise"])} of the range and {robot["bearingNoise"]}°; scans {robot["scanNoise"]} m. VslamEval {summary["tool"]}</p>
            {Warning.FromJson(summary).Select(ReportPage.Alert)}
            {Table.ToHtml()}
            <h2>Goal by goal</h2>
            <p class="quiet">After figure 8, for the first seed. Black are obstacles, green landmarks, blue the frontier, orange the goals and the next route; grey is the truth.</p>
            <div class="controls"><select id="planner" aria-label="planner">{_planners.Select(planner => Html.Of($"<option>{planner["planner"]}</option>"))}</select>
            <input id="slider" type="range" min="0" value="0" aria-label="goal"><span id="frame-label"></span></div>
            <div class="views"><canvas id="plan"></canvas></div>
            {Section("What a goal would tell", "After figure 4: the samples that were weighed at one goal.", plots.Gains())}
            {Section("The last maps", "After figure 5, for the first seed.", plots.Maps())}
            {Section("The map against the distance", "After figure 6. A landmark that has not been seen counts with its prior.", [
                ("coverage", plots.Band("Coverage", "coverage", "landmarks mapped (%)", 100)), ("entropy", plots.Band("Map entropy", "entropy", "nats", 1))])}
            {Section("Errors against the distance", $"After figure 7. {seeds}", [
                ("position-error", plots.Band("Position error", "positionError", "m", 1, isOfPose: true)), ("orientation-error", plots.Band("Orientation error", "orientationError", "degrees", 1, isOfPose: true)),
                ("landmark-error", plots.Band("Landmark error", "landmarkError", "m", 1))])}
            <h2>At equal distances</h2>
            <p class="quiet">Quarters of the shorter planner's mean distance; a run that has ended keeps its last map. The position error is the mean up to there.</p>
            {EqualDistance.ToHtml()}
            <script type="application/json" id="data">{Html.Json(pictures)}</script>
            <script>{Html.Resource("explore.js")}</script>
            """
            )
        );
    }

    private static string Whole(double value) => FormattableString.Invariant($"{value:F0}");
}
