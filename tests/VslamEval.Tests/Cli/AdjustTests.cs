namespace VslamEval.Tests.Cli;

public sealed class AdjustTests : IDisposable
{
    // One camera at the origin with a focal length of 100, and a point that it would see at (10, 20).
    private const string Tiny = "1 1 1\n0 0 13 24\n0\n0\n0\n0\n0\n0\n100\n0\n0\n0.1\n0.2\n-1\n";

    private readonly Sandbox _box = new();

    // The final costs are those of Ceres 2.1.
    [DataTheory]
    [InlineData("problem-21-11315-pre.txt", 4.413239e6, 3.037864e4)]
    [InlineData("problem-49-7776-pre.txt", 8.509125e5, 1.334426e4)]
    public async Task Real_problems_reach_the_cost_that_Ceres_reaches_and_the_result_reads_back(
        string name,
        double initial,
        double final
    )
    {
        var solved = await _box.JsonAsync("adjust", TestData.At($"bal/{name}"), "--out", "out");
        Assert.Equal(1, solved.Number("initialCost") / initial, 1e-6);
        Assert.Equal(1, solved.Number("finalCost") / final, 1e-3);
        Assert.Equal(
            1,
            (await _box.JsonAsync("adjust", "out/adjusted.txt", "--iterations", "0")).Number("initialCost")
                / solved.Number("finalCost"),
            1e-9
        );
    }

    [Fact]
    public async Task A_point_seen_once_is_named_and_the_PLY_holds_points_and_cameras()
    {
        var solved = await _box.JsonAsync("adjust", _box.Write("tiny.txt", Tiny), "--out", "out");
        Near.Equal(new Pixel(12.5, 0), new(solved.Number("initialCost"), solved.Number("finalCost")), 1e-9);
        Assert.Equal(["seen-once"], solved.WarningCodes());
        Assert.Matches(
            "element vertex 2\n(.*\n){6}end_header\n.* 255 255 255\n.* 0 255 0\n$",
            _box.Read("out/adjusted.ply")
        );
    }

    [Theory]
    [InlineData("1 1 1", "1 2000000000 2000000000", ":1: the header promises")]
    [InlineData("0 0 13", "0 1 13", ":2: the point is 1, and must be a whole number from 0 to 0")]
    [InlineData("100\n", "nan\n", ":9: column 1 is \"nan\"")]
    [InlineData("-1\n", "", ":13: the file ends here")]
    [InlineData("-1\n", "-1\n5\n", ":15: the file goes on")]
    public async Task A_damaged_file_is_refused_with_its_line(string right, string wrong, string expected) =>
        Assert.Contains(
            "tiny.txt" + expected,
            (
                await _box.Tool("adjust", _box.Write("tiny.txt", Tiny.Replace(right, wrong))).EndsWithAsync(2)
            ).StandardError
        );

    public void Dispose() => _box.Dispose();
}
