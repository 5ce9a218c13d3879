using VslamEval.Files;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Results.Exploration;
using VslamEval.Steps;

namespace VslamEval.Reporting.Exploration;

/// <summary>Writes the page, the plots and the tables of <c>explore</c>.</summary>
/// <param name="summary">The metrics of the runs.</param>
/// <param name="pictures">The maps of each planner's first run.</param>
/// <param name="results">The folder that is written to. It must already hold the <see cref="ProgressFile"/>.</param>
internal sealed class ExplorationReport(ExplorationSummary summary, ExplorationPictures pictures, OutputFolder results)
{
    public const string TableFile = "table.md";
    public const string ProgressFile = "data/progress.dat";

    private string SeedsNote =>
        summary.Seeds == 1
            ? $"Seed {summary.Seed}; --seeds adds the range over several."
            : $"The mean and the range of {summary.Seeds} seeds from {summary.Seed}.";

    public void Write()
    {
        var planners = ExplorationTables.Planners(summary);
        var equalDistance = ExplorationTables.EqualDistance(summary);
        File.WriteAllText(results[TableFile], $"{planners.ToMarkdown()}\n{equalDistance.ToMarkdown()}");

        var title = $"Exploring {summary.World.Name}";
        List<Html> lines =
        [
            Html.Of($"<h1>{title}</h1>"),
            Description(),
            Html.Lines(summary.Warnings.Select(ReportPage.Alert)),
            planners.ToHtml(),
            FilmViewer(),
            .. MapSections(),
            .. ProgressSections(),
            EqualDistanceSection(equalDistance),
            Scripts(),
        ];
        File.WriteAllText(results[ResultFiles.Report], Html.Page(title, Html.Lines(lines)));
    }

    private Html Description()
    {
        var world = summary.World;
        var robot = summary.Robot;
        var size = $"{NumberText.Significant(world.Width)} x {NumberText.Significant(world.Height)}";
        return $"<p class=\"quiet\">Active SLAM after Mu et al., 2016, "
            + $"in {size} m with {world.Landmarks} reachable landmarks. {SeedsNote}\n"
            + $"Errors are means, with no alignment. The sensors reach {robot.Range} m over {robot.FieldOfView}°. "
            + $"Noise: odometry {robot.DistanceNoise} m and {robot.HeadingNoise}° after a metre;\n"
            + $"landmarks {NumberText.Percent(robot.RangeNoise)} of the range and {robot.BearingNoise}°; "
            + $"scans {robot.ScanNoise} m. VslamEval {summary.Tool}</p>";
    }

    /// <summary>The controls and the canvas with which the page's script steps through the goals.</summary>
    private Html FilmViewer()
    {
        Html note =
            $"After figure 8, for the first seed. Black are obstacles, green landmarks, blue the frontier, "
            + $"orange the goals and the next route; grey is the truth.";
        var options = summary.Planners.Select(planner => Html.Of($"<option>{planner.Planner}</option>"));
        return $"""
            <h2>Goal by goal</h2>
            <p class="quiet">{note}</p>
            <div class="controls"><select id="planner" aria-label="planner">{options}</select>
            <input id="slider" type="range" min="0" value="0" aria-label="goal"><span id="frame-label"></span></div>
            <div class="views"><canvas id="plan"></canvas></div>
            """;
    }

    private List<Html> MapSections()
    {
        return
        [
            PlotSection.Save(
                results,
                "What a goal would tell",
                "After figure 4: the samples that were weighed at one goal.",
                FloorPlots.Gains(pictures)
            ),
            PlotSection.Save(
                results,
                "The last maps",
                "After figure 5, for the first seed.",
                FloorPlots.LastMaps(pictures)
            ),
        ];
    }

    private List<Html> ProgressSections()
    {
        var plots = new ProgressPlots(results[ProgressFile], [.. summary.Planners.Select(planner => planner.Planner)]);
        return
        [
            PlotSection.Save(
                results,
                "The map against the distance",
                "After figure 6. A landmark that has not been seen counts with its prior.",
                [new NamedPlot("coverage", plots.Coverage()), new NamedPlot("entropy", plots.Entropy())]
            ),
            PlotSection.Save(
                results,
                "Errors against the distance",
                $"After figure 7. {SeedsNote}",
                [
                    new NamedPlot("position-error", plots.PositionError()),
                    new NamedPlot("orientation-error", plots.OrientationError()),
                    new NamedPlot("landmark-error", plots.LandmarkError()),
                ]
            ),
        ];
    }

    private static Html EqualDistanceSection(ResultTable table)
    {
        Html note =
            $"Quarters of the shorter planner's mean distance; a run that has ended keeps its last map. "
            + $"The position error is the mean up to there.";
        return $"""
            <h2>At equal distances</h2>
            <p class="quiet">{note}</p>
            {table.ToHtml()}
            """;
    }

    private Html Scripts()
    {
        return $"""
            <script type="application/json" id="data">{Html.Json(pictures)}</script>
            <script>{Html.Resource("explore.js")}</script>
            """;
    }
}
