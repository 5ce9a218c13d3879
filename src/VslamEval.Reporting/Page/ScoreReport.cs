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
    public static void Write(OutputFolder results)
    {
        ResultPaths pathOf = name => results[name];
        foreach (var recipe in StandardPlots.OfTrajectory)
        {
            recipe.DrawFrom(pathOf).Save(pathOf);
        }

        var summary = ResultJson.Load<ScoreSummary>(pathOf(ResultFiles.Summary));
        var source = new ReportSource(summary, pathOf, Sequence: null, UserPlots: []);
        File.WriteAllText(pathOf(ResultFiles.Report), ReportPage.ToText(source, CancellationToken.None));
    }
}
