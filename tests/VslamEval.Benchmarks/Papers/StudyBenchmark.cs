using System.Text.Json.Nodes;
using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Papers;

/// <summary>The comparison of Strasdat, Montiel and Davison at full size, on simulated points.</summary>
internal static class StudyBenchmark
{
    private const string Folder = "batches/why-filter-study";

    /// <summary>From this many points on, both estimators should reach the Cramér-Rao bound.</summary>
    private const int MinPointsAtBound = 60;

    private static readonly string[] StereoSettingOne = ["--setting", "i", "--camera", "stereo"];

    public static async Task RunAsync(Bench bench)
    {
        await JudgeFullGridAsync(bench);
        await NotePrintedFilterAsync(bench);
        await JudgeCostExponentsAsync(bench);

        var quick = await StudyAsync(bench["quick"], []);
        Bench.Note("seconds for the quick default", $"{quick.Seconds:F0}");
    }

    private static async Task JudgeFullGridAsync(Bench bench)
    {
        // A study resumes, and the time of a resumed one says nothing.
        var isResumed = Directory.Exists(Folder);
        var full = await StudyAsync(Folder, ["--full"]);
        if (!isResumed)
        {
            bench.AtMost("hours for the full grid", full.Seconds / 3600, 1.25);
        }

        var cells = CellsOf(full)
            .FindAll(cell =>
                (string?)cell.Ba["setting"] == "i"
                && (string?)cell.Ba["camera"] == "stereo"
                && cell.Ba.Number("points") >= MinPointsAtBound
            );
        var baFromBound = cells.Max(cell => RelativeDistance(cell.Ba.Number("rmse"), cell.Ba.Number("bound")));
        var filterFromBound = cells.Max(cell => RelativeDistance(cell.Filter.Number("rmse"), cell.Ba.Number("bound")));
        var filterFromBa = cells.Max(cell => RelativeDistance(cell.Filter.Number("rmse"), cell.Ba.Number("rmse")));

        bench.AtMost($"stereo (i) from {MinPointsAtBound} points, BA's furthest from the bound", baFromBound, 0.1);
        bench.AtMost("the filter's", filterFromBound, 0.1);
        bench.AtMost("the filter's furthest from BA", filterFromBa, 0.1);
    }

    /// <summary>Shows the bias of the filter as the paper prints it, which more points do not lower.</summary>
    private static async Task NotePrintedFilterAsync(Bench bench)
    {
        var plain = await StudyAsync(
            bench["plain"],
            ["--plain-filter", .. StereoSettingOne, "--points", "240", "--trials", "50"]
        );
        foreach (var (ba, filter) in CellsOf(plain))
        {
            Bench.Note(
                $"the printed filter, M = {ba["frames"]}, N = 240",
                $"{1e3 * filter.Number("rmse"):F2} mm and NEES {filter.Number("nees"):F1}, "
                    + $"where BA has {1e3 * ba.Number("rmse"):F2} mm"
            );
        }
    }

    /// <summary>BA's time should be linear in the points and the filter's cubic, which shows only with many.</summary>
    private static async Task JudgeCostExponentsAsync(Bench bench)
    {
        var large = await StudyAsync(
            bench["large"],
            [.. StereoSettingOne, "--frames", "1", "--points", "480,960,1920", "--trials", "3", "--jobs", "1"]
        );
        var fits = large.Json.Items("exponents");
        bench.AtMost("BA's exponent from 480 to 1920 points", fits[0].Number("exponent"), 1.25);
        bench.AtLeast("the filter's", fits[1].Number("exponent"), 2.5);
    }

    private static double RelativeDistance(double value, double reference) => Math.Abs(value / reference - 1);

    private static Task<ToolRun> StudyAsync(string folder, string[] options) =>
        Tool.RunAsync(["study", "why-filter", .. options, "--out", folder]);

    private static List<Cell> CellsOf(ToolRun study)
    {
        var byCell = study
            .Json.Items("cells")
            .GroupBy(result => $"{result["setting"]} {result["camera"]} {result["frames"]} {result["points"]}");
        return [.. byCell.Select(results => new Cell(Ba: results.First(), Filter: results.Last()))];
    }

    /// <summary>The results of both estimators on the same trials.</summary>
    private sealed record Cell(JsonNode Ba, JsonNode Filter);
}
