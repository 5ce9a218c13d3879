namespace VslamEval.Reporting;

/// <summary>Writes a comparison's tables, plots and page.</summary>
internal static class ComparisonReport
{
    public const string JsonFile = "comparison.json";

    /// <summary>Saves the plots that have data, and returns them under a heading.</summary>
    public static Html Section(
        OutputFolder results,
        string heading,
        string note,
        IEnumerable<(string Name, Plot Plot)> plots,
        string layout
    )
    {
        var images = plots
            .Where(plot => plot.Plot.HasData)
            .Select(plot =>
            {
                File.WriteAllText(results[PlotStep.FileOf(plot.Name)], plot.Plot.ToSvg());
                return Html.Image(File.ReadAllBytes(results[PlotStep.FileOf(plot.Name)]), plot.Name);
            })
            .ToList();
        return images.Count == 0
            ? Html.Empty
            : $"""<h2>{heading}</h2><p class="quiet">{note}</p><div class="{layout}">{images}</div>""";
    }

    public static void Write(string title, Comparison comparison, OutputFolder results, string folder)
    {
        var tables = ComparisonTable.All(comparison).ToList();
        JsonText.Save(results[JsonFile], comparison.ToJson());
        File.WriteAllText(results["table.csv"], ComparisonTable.Csv(comparison));
        File.WriteAllText(results["table.md"], string.Join('\n', tables.Select(table => table.ToMarkdown())));
        File.WriteAllText(results["table.tex"], string.Join('\n', tables.Select(table => table.ToLatex())));

        Html Section(
            string heading,
            string note,
            IEnumerable<(string Name, Plot Plot)> plots,
            string layout = "plots"
        ) => ComparisonReport.Section(results, heading, note, plots, layout);
        var evaluated = comparison.Groups.Where(group => group.Typical.Summary is not null).ToList();
        var shown = evaluated.Take(ComparisonPlots.MaxLines).ToList();
        var thinned =
            shown.Count < evaluated.Count ? $" The first {shown.Count} of {evaluated.Count} rows are drawn." : "";
        Html Link(ComparedRun run) =>
            run.Summary is null
                ? Html.Of($"{Path.GetFileName(run.Folder)} ({run.Status})")
                : $"""<a href="{string.Join('/', Paths.Relative(folder, run.Result(ResultFiles.Report)).Split('/').Select(Uri.EscapeDataString))}">{(run.Seed is null ? "report" : $"seed {run.Seed}")}</a>{(run.IsComplete ? "" : $" ({(run.Status == "ok" ? "incomplete" : run.Status)})")}""";
        File.WriteAllText(
            results[ResultFiles.Report],
            Html.Page(
                title,
                $"""
                <h1>{title}</h1>
                <p class="quiet">Median and range over seeds. Ranks are by ATE among the runs on one sequence and noise; incomplete runs come last, and those with an oracle have none. VslamEval {Product.Version}</p>
                {comparison.Warnings.Select(ReportPage.Alert)}
                {tables.Select(table => table.ToHtml())}
                {Section(
                    "Against the swept values",
                    $"At most {ComparisonPlots.MaxLines} lines each.",
                    ComparisonPlots.Sweeps(comparison)
                )}
                {Section("Over time", $"Each row's run with the median ATE.{thinned}", ComparisonPlots.Overlays(shown))}
                {Section(
                    "Measured minus ideal",
                    $"The same runs, on the same axes.{thinned}",
                    ComparisonPlots.Scatters(shown),
                    "plots small"
                )}
                <h2>Each run's report</h2>
                <table>{comparison.Groups.Select(group =>
                    Html.Of(
                        $"""<tr><td class="text">{group.Label}</td><td class="text">{group.Runs.Select(Link)}</td></tr>"""
                    )
                )}</table>
                """
            )
        );
    }
}
