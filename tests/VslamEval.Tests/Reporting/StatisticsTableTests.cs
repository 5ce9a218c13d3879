using System.Xml.Linq;
using VslamEval.Evaluation;
using VslamEval.Reporting.Page;
using VslamEval.Results.Summaries;

namespace VslamEval.Tests.Reporting;

/// <summary>Each row of a report's statistics says how it was made.</summary>
public sealed class StatisticsTableTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task A_row_names_its_alignment_what_it_counted_and_what_it_left_out()
    {
        MadeRun.Sequence(_box["s"], frames: 20);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "made", standardDeviation: 0.01, tracked: 10);
        var result = await Evaluator.EvaluateAsync(_box["log"], new EvaluationOptions(), CancellationToken.None);
        var map = new MapMetrics
        {
            Alignment = "sim3",
            Scale = 1,
            Landmarks = 200,
            WithoutTruth = 3,
            Unbounded = 0,
            Outliers = 17,
            Error = AllEqualTo(0.027),
            UnfilteredError = AllEqualTo(0.191),
        };

        var section = StatisticsTable.Section(result.LoadSummary()! with { Map = map });

        // Each row's cells from the maximum on.
        var rows = XElement
            .Parse($"<page>{section}</page>")
            .Descendants("tr")
            .Select(row => row.Elements().Select(cell => cell.Value).ToArray())
            .ToDictionary(cells => cells[0], cells => cells[6..]);
        Assert.Equal(
            ["27.0", "sim3 of these landmarks", "183 landmarks", "17 outliers; 3 without a truth"],
            rows["map error without outliers (mm)"]
        );
        Assert.Equal(
            ["191", "sim3 of these landmarks", "200 landmarks", "3 without a truth"],
            rows["map error with outliers (mm)"]
        );
        Assert.Equal(["se3", "10 poses", "the truth beyond the 50% that is covered"], rows["ATE (mm)"][1..]);
        Assert.Equal("the orientations' own best fit", rows["rotation, own fit (°)"][1]);
    }

    public void Dispose() => _box.Dispose();

    private static SummaryStatistics AllEqualTo(double value) => new(value, value, value, Std: 0, value, value);
}
