using VslamEval.Files;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Results;
using VslamEval.Steps;

namespace VslamEval.Reporting.Comparisons;

/// <summary>Writes a comparison's folder: its JSON, its tables, its plots and its page.</summary>
internal sealed class ComparisonReport
{
    /// <summary>Classes of report.css, with which the first plot is as high as the next two together.</summary>
    private const string TallFirstLayout = "plots tall-first";

    private readonly Comparison _comparison;
    private readonly ComparisonFolder _folder;
    private readonly PlotFormats _formats;

    private ComparisonReport(Comparison comparison, ComparisonFolder folder, PlotFormats formats)
    {
        _comparison = comparison;
        _folder = folder;
        _formats = formats;
    }

    /// <summary>Replaces an earlier comparison in the folder, once all the new files are there.</summary>
    public static ComparisonResult Publish(
        string title,
        Comparison comparison,
        ComparisonFolder folder,
        PlotFormats formats
    )
    {
        var result = ComparisonResult.Of(comparison, folder);
        var tables = ComparisonTables.All(comparison);

        var output = folder.Output;
        ResultJson.Save(output[ComparisonFolder.JsonFile], result);
        File.WriteAllText(output["table.csv"], ComparisonCsv.ToText(comparison));
        File.WriteAllText(output["table.md"], string.Join('\n', tables.Select(table => table.ToMarkdown())));
        var paperTables = tables.SelectMany(ComparisonTables.ForPaper);
        File.WriteAllText(output["table.tex"], string.Join('\n', paperTables.Select(table => table.ToLatex())));

        var body = new ComparisonReport(comparison, folder, formats).Body(title, tables, result.Warnings);
        File.WriteAllText(output[ResultFiles.Report], Html.Page(title, body));

        var setAside = folder.Publish(comparison.Runs);
        return result with { Warnings = [.. result.Warnings, .. setAside] };
    }

    /// <summary>Saves all plots, and returns the page that shows them.</summary>
    private Html Body(string title, List<ResultTable> tables, IEnumerable<Warning> warnings)
    {
        var evaluated = _comparison.Groups.Where(group => group.MedianRun.Summary is not null).ToList();
        var drawn = evaluated.Take(ComparisonPlots.MaxLines).ToList();
        var omission =
            drawn.Count < evaluated.Count ? $" The first {drawn.Count} of {evaluated.Count} rows are drawn." : "";

        var overview = new OverviewPlots(_comparison);
        var opening = overview.Paths().ToList();
        var boxes = overview.Boxes().ToList();
        var overTime = ComparisonPlots.OverTime(_comparison, drawn).ToList();

        // A single plot of paths leaves room beside it, for the ATE's boxes and the translation error over time.
        var openingLayout = PlotSection.NormalLayout;
        if (opening.Count == 1)
        {
            openingLayout = TallFirstLayout;
            opening.AddRange([.. boxes.Take(1), .. overTime.Take(1)]);
            boxes = [.. boxes.Skip(1)];
            overTime = [.. overTime.Skip(1)];
        }

        var limits =
            evaluated.Count > ComparisonPlots.MaxLines
                ? $" A plot has at most {ComparisonPlots.MaxLines} rows, "
                    + $"and there are at most {OverviewPlots.MaxPlots} of a kind."
                : "";
        var hasSeeds = _comparison.Groups.Any(group => group.Runs.Count > 1);
        var medianRuns = hasSeeds ? "Each line is a row's run with the median ATE." : "Each line is one run.";
        var scatterNote = $"These are the same runs, on common axes.{omission}";
        const string BoxNote = "A box spans the quartiles, its stroke is the median, and each dot is one seed.";
        return $"""
            <h1>{title}</h1>
            <p class="quiet">Compared by VslamEval {Product.Version}</p>
            {Section("Paths from above", medianRuns + limits, opening, openingLayout)}
            <h2>Results</h2>
            {warnings.Select(ReportPage.Alert)}
            <div class="comparison">{tables.SelectMany(ComparisonTables.ForPage).Select(table => table.ToHtml())}</div>
            {Section("Over seeds", BoxNote + limits, boxes)}
            {Section(
                "Against the swept values",
                $"A plot has at most {ComparisonPlots.MaxLines} lines.",
                SweepPlots.Of(_comparison)
            )}
            {Section("Over time", medianRuns + omission, overTime)}
            {Section("Measured minus ideal", scatterNote, ComparisonPlots.Scatters(drawn), PlotSection.SmallLayout)}
            <h2>Each run's report</h2>
            <table>{_comparison.Groups.Select(LinkRow)}</table>
            """;
    }

    private Html Section(
        string heading,
        string note,
        IEnumerable<NamedPlot> plots,
        string layout = PlotSection.NormalLayout
    ) => PlotSection.Save(_folder.Output, heading, note, plots, layout, _formats);

    private Html LinkRow(RunGroup group)
    {
        var links = group.Runs.Select(LinkToReport);
        return $"""<tr><td class="text">{group.Label}</td><td class="text">{links}</td></tr>""";
    }

    /// <summary>
    /// The link is relative, so it survives a move of the folder that holds both logs and comparison.
    /// </summary>
    private Html LinkToReport(ComparedRun run)
    {
        if (_folder.PublishedEvaluationOf(run) is not { } evaluation)
        {
            return $"{Path.GetFileName(run.Folder)} (its log is malformed)";
        }

        var relativePath = Paths.Relative(_folder.Folder, Path.Combine(evaluation, ResultFiles.Report));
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
