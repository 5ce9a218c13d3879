using VslamEval.Files;
using VslamEval.Reporting.Plots;
using VslamEval.Results;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Reporting.Page;

/// <summary>The plots and the report of <c>score</c>, which has no evaluation steps to make them.</summary>
internal static class ScoreReport
{
    /// <summary>Adds them to a folder that already holds the summary and the trajectory's data file.</summary>
    public static void Write(OutputFolder results, PlotFormats formats)
    {
        ResultPaths pathOf = name => results[name];
        var summary = ResultJson.Load<ScoreSummary>(pathOf(ResultFiles.Summary));
        var plotFiles = new List<string>();
        foreach (
            var plot in StandardPlots.OfTrajectory(PlottedRun.Of(summary, pathOf)).Where(plot => plot.Plot.HasData)
        )
        {
            plot.Save(pathOf, formats);
            plotFiles.Add(NamedPlot.FileOf(plot.Name));
        }

        var source = new ReportSource(summary, pathOf, Sequence: null, plotFiles);
        File.WriteAllText(pathOf(ResultFiles.Report), ReportPage.ToText(source, CancellationToken.None));
    }
}
