namespace VslamEval.Tests.Cli;

/// <summary>The command <c>adjust</c>, on real problems and on the smallest possible one.</summary>
public sealed class AdjustTests : IDisposable
{
    /// <summary>
    /// A camera with a focal length of 100 would see its one point at (10, 20), and saw it at (13, 24).
    /// </summary>
    private const string TinyProblem =
        "1 1 1\n" // The numbers of cameras, points and observations.
        + "0 0 13 24\n" // The observation.
        + "0\n0\n0\n0\n0\n0\n100\n0\n0\n" // The camera's rotation, translation, focal length and radial terms.
        + "0.1\n0.2\n-1\n"; // The point.

    private readonly Sandbox _box = new();

    /// <summary>The oracle is Ceres 2.1, whose costs these are.</summary>
    [DataTheory]
    [InlineData("problem-21-11315-pre.txt", 4.413239e6, 3.037864e4)]
    [InlineData("problem-49-7776-pre.txt", 8.509125e5, 1.334426e4)]
    public async Task Real_problems_reach_the_cost_that_Ceres_reaches_and_the_result_reads_back(
        string name,
        double initialCost,
        double finalCost
    )
    {
        var solved = await _box.JsonAsync("adjust", TestData.At($"bal/{name}"), "--out", "out");
        var readBack = await _box.JsonAsync("adjust", "out/adjusted.txt", "--iterations", "0");

        Assert.Equal(1, solved.Number("initialCost") / initialCost, 1e-6);
        Assert.Equal(1, solved.Number("finalCost") / finalCost, 1e-3);
        Assert.Equal(1, readBack.Number("initialCost") / solved.Number("finalCost"), 1e-9);
    }

    [Fact]
    public async Task A_point_seen_once_is_named_and_the_PLY_holds_points_and_cameras()
    {
        var path = _box.Write("tiny.txt", TinyProblem);

        var solved = await _box.JsonAsync("adjust", path, "--out", "out");

        // The cost starts at half of 3² + 4², and a single observation can be met exactly.
        var costError = double.Hypot(solved.Number("initialCost") - 12.5, solved.Number("finalCost"));
        Assert.InRange(costError, 0, 1e-9);
        Assert.Equal(["seen-once"], solved.WarningCodes());

        const string WhitePointAndGreenCamera = "element vertex 2\n(.*\n){6}end_header\n.* 255 255 255\n.* 0 255 0\n$";
        Assert.Matches(WhitePointAndGreenCamera, _box.Read("out/adjusted.ply"));
    }

    [Theory]
    [InlineData("1 1 1", "1 2000000000 2000000000", ":1: the header promises")]
    [InlineData("0 0 13", "0 1 13", ":2: the point is 1, and must be a whole number from 0 to 0")]
    [InlineData("100\n", "nan\n", ":9: column 1 is \"nan\"")]
    [InlineData("-1\n", "", ":13: the file ends here")]
    [InlineData("-1\n", "-1\n5\n", ":15: the file goes on")]
    public async Task A_damaged_file_is_refused_with_its_line(string intact, string damaged, string expectedMessage)
    {
        const int BadInput = 2;
        var path = _box.Write("tiny.txt", TinyProblem.Replace(intact, damaged));

        var result = await _box.Tool("adjust", path).EndsWithAsync(BadInput);

        Assert.Contains("tiny.txt" + expectedMessage, result.StandardError);
    }

    public void Dispose() => _box.Dispose();
}
