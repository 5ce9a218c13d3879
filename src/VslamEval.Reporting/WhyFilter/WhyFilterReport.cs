using VslamEval.Files;
using VslamEval.Reporting.Formatting;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Results.WhyFilter;
using VslamEval.Steps;

namespace VslamEval.Reporting.WhyFilter;

/// <summary>Writes the page, the plots and the table of <c>study why-filter</c>.</summary>
/// <param name="summary">The statistics of the study.</param>
/// <param name="errorsOf">Gives the errors of a cell's trials, for the scatter plots.</param>
/// <param name="results">The folder that is written to.</param>
internal sealed class WhyFilterReport(
    WhyFilterSummary summary,
    Func<StudyCell, IEnumerable<Vector3d>> errorsOf,
    OutputFolder results
)
{
    public const string TableFile = "table.md";

    // The axes of a scatter plot reach three times a typical error, in millimetres for its metres. That error is taken
    // as no less than a micrometre, and the axes reach a millimetre where it is unknown.
    private const double ScatterLimitPerMetre = 3 * DisplayUnits.MillimetresPerMetre;
    private const double MinTypicalError = 1e-6;
    private const double FallbackScatterLimit = 1;

    private readonly List<StudyPanel> _panels = StudyPanel.Split(summary.Cells);

    private string FilterNote =>
        summary.PlainFilter
            ? "The filter is the plain one, as the paper prints it."
            : "The filter's linearisation bias is corrected, unlike the paper's.";

    public void Write()
    {
        var everyCell = WhyFilterTables.EveryCell(summary);
        File.WriteAllText(results[TableFile], $"{everyCell.ToMarkdown()}\nPairs are BA / filter. {FilterNote}\n");

        List<Html> lines =
        [
            .. Introduction(),
            .. AccuracySections(),
            PoseUpdateSection(),
            .. CostSections(),
            PlotSection.Save(
                results,
                "Does the filter know its error?",
                "The end position's error over its own covariance.",
                PlotsOf(_panels, "nees", WhyFilterPlots.Nees)
            ),
            Html.Of($"<h2>Every cell</h2>"),
            everyCell.ToHtml(),
        ];
        File.WriteAllText(results[ResultFiles.Report], Html.Page("Why filter?", Html.Lines(lines)));
    }

    private List<Html> Introduction()
    {
        Html description =
            $"<p class=\"quiet\">Bundle adjustment and the information filter on the same simulated measurements, "
            + $"after Strasdat, Montiel and Davison, 2012: M frames after the first, N points in each,\n"
            + $"{summary.Trials} trials a cell, seed {summary.Seed}. {FilterNote} VslamEval {summary.Tool}</p>";
        Html tableNote =
            $"<p class=\"quiet\">Pairs are BA / filter. Times are medians. A failure ends further off than both "
            + $"a tenth of the way and five times the bound; failures are in the RMSE, and left out of the bits and "
            + $"the NEES.\nEach method's bits count from its own least M and N here, "
            + $"so compare the methods by RMSE.</p>";
        return
        [
            Html.Of($"<h1>Why filter?</h1>"),
            description,
            Html.Lines(summary.Warnings.Select(ReportPage.Alert)),
            WhyFilterTables.Corners(summary).ToHtml(),
            tableNote,
        ];
    }

    private List<Html> AccuracySections()
    {
        var panelsWithFailures = _panels.Where(panel => panel.Cells.Any(cell => cell.Failures > 0));
        return
        [
            PlotSection.Save(
                results,
                "End-position errors",
                "After figures 3 and 5d. Both methods have the same noise, "
                    + "so where they agree a green dot lies on an orange one.",
                _panels.SelectMany(ScatterPlots),
                PlotSection.SmallLayout
            ),
            PlotSection.Save(
                results,
                "Entropy reduction",
                "After figures 4, 5 and 7, against each method's own least M and N.",
                PlotsOf(_panels, "entropy", WhyFilterPlots.Entropy)
            ),
            PlotSection.Save(
                results,
                "RMSE and the bound",
                "After figure 4e and f.",
                PlotsOf(_panels, "rmse", WhyFilterPlots.Rmse)
            ),
            PlotSection.Save(
                results,
                "Failures",
                "Where there are any.",
                PlotsOf(panelsWithFailures, "failures", WhyFilterPlots.Failures)
            ),
            PlotSection.Save(
                results,
                "Frames or points?",
                "After figure 6.",
                [
                    new NamedPlot("doubling-frames", WhyFilterPlots.GainFromFrames(_panels)),
                    new NamedPlot("doubling-points", WhyFilterPlots.GainFromPoints(_panels)),
                ]
            ),
        ];
    }

    private Html PoseUpdateSection()
    {
        var rmse = WhyFilterPlots.RmseByMethod("Pose from the map alone: RMSE", summary.PoseUpdates);
        var cost = WhyFilterPlots.CostByMethod("Pose from the map alone: cost", summary.PoseUpdates);
        return PlotSection.Save(
            results,
            "Placing a frame on an uncertain map",
            "After figure 8: setting (i), monocular, M = 1, before the joint update.",
            [new NamedPlot("pose-rmse", rmse), new NamedPlot("pose-cost", cost)]
        );
    }

    private List<Html> CostSections()
    {
        var panelsOfFirstSetting = _panels.Where(panel => panel.Setting == _panels[0].Setting);
        return
        [
            PlotSection.Save(
                results,
                "Cost",
                "After figure 9.",
                PlotsOf(panelsOfFirstSetting, "cost", CostAtLeastFrames)
            ),
            WhyFilterTables.Exponents(summary).ToHtml(),
            PlotSection.Save(
                results,
                "Bits a second",
                "After figure 10.",
                PlotsOf(_panels, "efficiency", WhyFilterPlots.Efficiency)
            ),
            PlotSection.Save(
                results,
                "Error against cost",
                "After figure 11. The lower left is best.",
                PlotsOf(_panels, "error-cost", WhyFilterPlots.ErrorAgainstCost)
            ),
        ];
    }

    private static Plot CostAtLeastFrames(StudyPanel panel)
    {
        var frames = panel.BaseCell.Frames;
        var cells = panel.Cells.Where(cell => cell.Frames == frames);
        return WhyFilterPlots.CostByMethod($"{panel.Label}, M = {frames}: cost", cells);
    }

    /// <summary>
    /// Setting (i) shows all its corners on the same axes, which the base cell's bound sets. The other settings show
    /// their base cell alone, on axes that its RMSE sets.
    /// </summary>
    private IEnumerable<NamedPlot> ScatterPlots(StudyPanel panel)
    {
        var showsAllCorners = panel.Setting == "i";
        var pairs = showsAllCorners ? panel.Corners() : panel.Pairs().Take(1);
        var typicalError = showsAllCorners ? panel.BaseCell.Bound : panel.BaseCell.Rmse;
        var axisLimit = double.IsNaN(typicalError)
            ? FallbackScatterLimit
            : ScatterLimitPerMetre * Math.Max(MinTypicalError, typicalError);

        foreach (var pair in pairs)
        {
            var name = $"errors-{panel.Setting}-{panel.Camera}-{pair.Ba.Frames}-{pair.Ba.Points}";
            yield return new NamedPlot(name, WhyFilterPlots.Errors(pair, errorsOf, axisLimit));
        }
    }

    /// <summary>One plot of a kind for each panel, with the name of its file.</summary>
    private static IEnumerable<NamedPlot> PlotsOf(
        IEnumerable<StudyPanel> panels,
        string kind,
        Func<StudyPanel, Plot> draw
    )
    {
        return panels.Select(panel => new NamedPlot($"{kind}-{panel.Setting}-{panel.Camera}", draw(panel)));
    }
}
