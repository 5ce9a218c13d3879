using System.Text.Json.Nodes;
using VslamEval.Files;

namespace VslamEval.Tests.Reporting;

/// <summary>
/// Compares simulated logs, whose pose errors and coverage are chosen by the test. So their order is known beforehand,
/// and each log's own summary is the oracle for the numbers in the comparison.
/// </summary>
public sealed class CompareTests : IDisposable
{
    private const int FrameCount = 40;

    private readonly Sandbox _box = new();
    private readonly Experiment _experiment;

    public CompareTests()
    {
        MadeRun.Sequence(_box["s"], FrameCount);
        _experiment = new Experiment(_box["s"]);
    }

    [Fact]
    public async Task Seeds_are_joined_into_a_median_and_a_range_and_low_coverage_never_ranks_above_a_complete_run()
    {
        // "rough" has by far the largest errors, but it is the only system that tracks every frame with every seed.
        for (var seed = 1; seed <= 3; seed++)
        {
            var seeded = _experiment with { Seed = seed };
            var luckyFrames = seed == 2 ? 30 : FrameCount;
            WriteLog($"rough{seed}", seeded, "rough", poseError: 0.02 * seed * seed);
            WriteLog($"lucky{seed}", seeded, "lucky", poseError: 0.0001, luckyFrames);
        }

        WriteLog("brief", _experiment, "brief", poseError: 1e-6, trackedFrames: 5);

        var groups = await CompareAsync("brief", "lucky1", "lucky2", "lucky3", "rough1", "rough2", "rough3");

        Assert.Equal(["rough", "lucky", "brief"], groups.Select(LabelOf));
        Assert.Equal([1, 2, 3], groups.Select(group => (int)group!["rank"]!));
        Assert.Equal([true, false, false], groups.Select(group => (bool)group!["complete"]!));

        var rough = groups[0]!;
        var minAte = AteOf("rough1");
        var medianAte = AteOf("rough2");
        var maxAte = AteOf("rough3");
        Assert.Equal(minAte, rough.Number("ate.min"));
        Assert.Equal(medianAte, rough.Number("ate.median"));
        Assert.Equal(maxAte, rough.Number("ate.max"));

        var roughCsvRow = _box.Read("out/table.csv").Split('\n')[1];
        Assert.Contains($",{Number.Format(medianAte)},{Number.Format(minAte)},", roughCsvRow);
        Assert.Contains("| 2 | lucky | 2/3 | 100 (75 to 100) |", _box.Read("out/table.md"));
    }

    [Fact]
    public async Task A_swept_value_gets_its_plot_and_runs_with_one_seed_are_not_taken_for_seeds()
    {
        int[] sizes = [10, 20];
        foreach (var size in sizes)
        {
            WriteLog($"size{size}", _experiment.WithParameter("size", $"{size}"), "mine", poseError: 0.1 / size);
        }

        var sweep = await CompareAsync("size10", "size20");

        Assert.Equal(["mine, size=20", "mine, size=10"], sweep.Select(LabelOf));
        Assert.Contains("ATE against size", _box.Read("out/plots/sweep-1-ate.svg"));

        // This log agrees with size10 in every variable and in its seed, as one from a later version would.
        WriteLog("changed-code", _experiment.WithParameter("size", "10"), "mine", poseError: 0.5);

        var versions = await CompareAsync("size10", "changed-code");

        Assert.Equal(2, versions.Count);
        Assert.False(File.Exists(_box["out/plots/sweep-1-ate.svg"]));
    }

    [Fact]
    public async Task A_name_stays_text_in_every_table()
    {
        // The name starts as a spreadsheet's formula does, and has characters that are special in each format.
        WriteLog("log", _experiment, """=a|b_"c" & <d>\%""", poseError: 0.01);

        await CompareAsync("log");

        var inCsv = """1,"'=a|b_""c"" & <d>\%",""";
        var inMarkdown = """| =a\|b\_"c" \& \<d\>\\% |""";
        var inLatex = """=a\textbar{}b\_"c" \& \textless{}d\textgreater{}\textbackslash{}\% &""";
        Assert.Contains(inCsv, _box.Read("out/table.csv"));
        Assert.Contains(inMarkdown, _box.Read("out/table.md"));
        Assert.Contains(inLatex, _box.Read("out/table.tex"));
    }

    [Theory]
    [InlineData(40, "trajectory.ate.rmse<0.1", 0, "")]
    [InlineData(40, "trajectory.ate.rmse<0.001", 1, "requirement not met: trajectory.ate.rmse<0.001, and it is 0.01")]
    [InlineData(40, "map.error.mean<1", 1, "could not be computed")]
    [InlineData(10, "trajectory.ate.rmse<0.1", 1, "the run is incomplete (low-coverage)")]
    [InlineData(10, "trajectory.coverage>=0.25", 0, "")]
    [InlineData(40, "trajectory.ate.rsme<1", 2, "Did you mean \"rmse\"?")]
    [InlineData(40, "trajectory.ate<1", 2, "is no number")]
    [InlineData(40, "trajectory.ate.rmse", 2, "is no requirement")]
    public async Task A_requirement_decides_the_exit_code(int tracked, string requirement, int exitCode, string message)
    {
        WriteLog("log", _experiment, "mine", poseError: 0.01, tracked);

        var evaluate = _box.Tool("evaluate", "log", "--only", "summary", "--require", requirement);
        var result = await evaluate.EndsWithAsync(exitCode);

        Assert.Contains(message, result.StandardError);
    }

    public void Dispose() => _box.Dispose();

    private static string? LabelOf(JsonNode? group) => (string?)group!["label"];

    /// <summary>The pose error is the standard deviation of each component, in metres and radians.</summary>
    private void WriteLog(
        string folder,
        Experiment experiment,
        string system,
        double poseError,
        int trackedFrames = FrameCount
    ) => MadeRun.Write(experiment, _box[folder], system, poseError, trackedFrames);

    /// <summary>Compares the logs into the folder "out", and returns the rows.</summary>
    private async Task<JsonArray> CompareAsync(params string[] logs)
    {
        var comparison = await _box.JsonAsync(["compare", .. logs, "--out", "out"]);
        return comparison["groups"]!.AsArray();
    }

    private double AteOf(string log)
    {
        var summary = JsonNode.Parse(_box.Read($"{log}/evaluation/summary.json"))!;
        return summary.Number("trajectory.ate.rmse");
    }
}
