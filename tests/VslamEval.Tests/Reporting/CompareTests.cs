using System.Text.Json.Nodes;

namespace VslamEval.Tests.Reporting;

public sealed class CompareTests : IDisposable
{
    private readonly Sandbox _box = new();

    public CompareTests() => MadeRun.Sequence(_box["s"], 40);

    [Fact]
    public async Task Seeds_are_joined_into_a_median_and_a_range_and_low_coverage_never_ranks_above_a_complete_run()
    {
        foreach (var seed in (int[])[1, 2, 3])
        {
            MadeRun.Write(new(_box["s"]) { Seed = seed }, _box[$"rough{seed}"], "rough", 0.02 * seed * seed);
            MadeRun.Write(
                new(_box["s"]) { Seed = seed },
                _box[$"lucky{seed}"],
                "lucky",
                0.0001,
                tracked: seed == 2 ? 30 : 40
            );
        }

        MadeRun.Write(new(_box["s"]), _box["brief"], "brief", 1e-6, tracked: 5);
        var groups = (
            await _box.JsonAsync(
                "compare",
                "brief",
                "lucky1",
                "lucky2",
                "lucky3",
                "rough1",
                "rough2",
                "rough3",
                "--out",
                "out"
            )
        )["groups"]!.AsArray();
        Assert.Equal(
            [("rough", 1, true), ("lucky", 2, false), ("brief", 3, false)],
            groups.Select(group => ((string)group!["label"]!, (int)group["rank"]!, (bool)group["complete"]!))
        );
        double Own(int seed) =>
            JsonNode.Parse(_box.Read($"rough{seed}/evaluation/summary.json"))!.Number("trajectory.ate.rmse");
        Assert.Equal(
            (Own(1), Own(2), Own(3)),
            (groups[0]!.Number("ate.min"), groups[0]!.Number("ate.median"), groups[0]!.Number("ate.max"))
        );
        Assert.Contains(
            $",{Number.Format(Own(2))},{Number.Format(Own(1))},",
            _box.Read("out/table.csv").Split('\n')[1]
        );
        Assert.Contains("| 2 | lucky | 2/3 | 100 (75 to 100) |", _box.Read("out/table.md"));
    }

    [Fact]
    public async Task A_swept_value_gets_its_plot_and_runs_with_one_seed_are_not_taken_for_seeds()
    {
        foreach (var size in (int[])[10, 20])
        {
            MadeRun.Write(
                new Experiment(_box["s"]).WithParameter("size", $"{size}"),
                _box[$"size{size}"],
                "mine",
                0.1 / size
            );
        }

        Assert.Equal(
            ["mine, size=20", "mine, size=10"],
            (await _box.JsonAsync("compare", "size10", "size20", "--out", "out"))["groups"]!
                .AsArray()
                .Select(group => (string?)group!["label"])
        );
        Assert.Contains("ATE against size", _box.Read("out/plots/sweep-1-ate.svg"));
        MadeRun.Write(new Experiment(_box["s"]).WithParameter("size", "10"), _box["changed-code"], "mine", 0.5);
        Assert.Equal(
            2,
            (await _box.JsonAsync("compare", "size10", "changed-code", "--out", "out"))["groups"]!.AsArray().Count
        );
        Assert.False(File.Exists(_box["out/plots/sweep-1-ate.svg"]));
    }

    [Fact]
    public async Task A_name_stays_text_in_every_table()
    {
        MadeRun.Write(new(_box["s"]), _box["log"], "=a|b_\"c\" & <d>\\%", 0.01);
        await _box.JsonAsync("compare", "log", "--out", "out");
        Assert.Contains("1,\"'=a|b_\"\"c\"\" & <d>\\%\",", _box.Read("out/table.csv"));
        Assert.Contains(@"| =a\|b\_""c"" \& \<d\>\\% |", _box.Read("out/table.md"));
        Assert.Contains(
            @"=a\textbar{}b\_""c"" \& \textless{}d\textgreater{}\textbackslash{}\% &",
            _box.Read("out/table.tex")
        );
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
        MadeRun.Write(new(_box["s"]), _box["log"], "mine", 0.01, tracked);
        Assert.Contains(
            message,
            (
                await _box.Tool("evaluate", "log", "--only", "summary", "--require", requirement)
                    .EndsWithAsync(exitCode)
            ).StandardError
        );
    }

    public void Dispose() => _box.Dispose();
}
