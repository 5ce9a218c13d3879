using VslamEval.Files;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Page;
using VslamEval.Results;
using VslamEval.Steps;

namespace VslamEval.Reporting.Comparisons;

/// <summary>Writes a comparison's folder: its JSON, its tables, its plots and its page.</summary>
internal static class ComparisonReport
{
    private const string JsonFile = "comparison.json";

    private const string Introduction =
        "Median and range over seeds. Ranks are by ATE among the runs on one sequence and noise; "
        + "incomplete runs come last, and those with an oracle have none.";

    /// <summary>Replaces an earlier comparison in the folder, once all the new files are there.</summary>
    public static ComparisonResult Publish(string title, Comparison comparison, string folder)
    {
        var result = ComparisonResult.Of(comparison);
        var tables = ComparisonTables.All(comparison);

        using var output = new OutputFolder(folder);
        ResultJson.Save(output[JsonFile], result);
        File.WriteAllText(output["table.csv"], ComparisonCsv.ToText(comparison));
        File.WriteAllText(output["table.md"], string.Join('\n', tables.Select(table => table.ToMarkdown())));
        File.WriteAllText(output["table.tex"], string.Join('\n', tables.Select(table => table.ToLatex())));
        var plotSections = SavePlots(comparison, output);

        Html body = $"""
            <h1>{title}</h1>
            <p class="quiet">{Introduction} VslamEval {Product.Version}</p>
            {result.Warnings.Select(ReportPage.Alert)}
            {tables.Select(table => table.ToHtml())}
            {plotSections}
            <h2>Each run's report</h2>
            <table>{comparison.Groups.Select(group => LinkRow(group, folder))}</table>
            """;
        File.WriteAllText(output[ResultFiles.Report], Html.Page(title, body));

        var setAside = output.Publish(last: JsonFile);
        return result with { Warnings = [.. result.Warnings, .. setAside] };
    }

    /// <summary>Saves all plots, and returns the sections of the page that show them.</summary>
    private static Html SavePlots(Comparison comparison, OutputFolder output)
    {
        var sweepNote = $"At most {ComparisonPlots.MaxLines} lines each.";
        var sweeps = PlotSection.Save(output, "Against the swept values", sweepNote, SweepPlots.Of(comparison));

        var evaluated = comparison.Groups.Where(group => group.MedianRun.Summary is not null).ToList();
        var drawn = evaluated.Take(ComparisonPlots.MaxLines).ToList();
        var omission =
            drawn.Count < evaluated.Count ? $" The first {drawn.Count} of {evaluated.Count} rows are drawn." : "";
        var overTime = PlotSection.Save(
            output,
            "Over time",
            $"Each row's run with the median ATE.{omission}",
            ComparisonPlots.OverTime(drawn)
        );
        var scatters = PlotSection.Save(
            output,
            "Measured minus ideal",
            $"The same runs, on the same axes.{omission}",
            ComparisonPlots.Scatters(drawn),
            PlotSection.SmallLayout
        );

        return Html.Lines(sweeps, overTime, scatters);
    }

    private static Html LinkRow(RunGroup group, string folder)
    {
        var links = group.Runs.Select(run => LinkToReport(run, folder));
        return $"""<tr><td class="text">{group.Label}</td><td class="text">{links}</td></tr>""";
    }

    /// <summary>
    /// The link is relative, so it survives a move of the folder that holds both logs and comparison.
    /// </summary>
    private static Html LinkToReport(ComparedRun run, string folder)
    {
        if (run.Summary is null)
        {
            return $"{Path.GetFileName(run.Folder)} ({run.Status})";
        }

        var relativePath = Paths.Relative(folder, run.ResultPath(ResultFiles.Report));
        var address = string.Join('/', relativePath.Split('/').Select(Uri.EscapeDataString));
        var text = run.Seed is null ? "report" : $"seed {run.Seed}";
        Html link = $"""<a href="{address}">{text}</a>""";
        if (run.IsComplete)
        {
            return link;
        }

        var fault = run.Status == ComparedRun.OkStatus ? "incomplete" : run.Status;
        return $"{link} ({fault})";
    }
}
