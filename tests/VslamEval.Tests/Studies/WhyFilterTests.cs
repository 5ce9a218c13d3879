using System.Text.Json.Nodes;
using VslamEval.Slam.Vision;
using VslamEval.Studies.WhyFilter;

namespace VslamEval.Tests.Studies;

/// <summary>
/// The command <c>study why-filter</c>, run as a user would run it, and the scenes that it simulates.
/// </summary>
public sealed class WhyFilterTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task In_stereo_both_methods_reach_the_bound_and_the_filter_is_consistent()
    {
        string[] grid = ["--setting", "i", "--camera", "stereo", "--frames", "1,4", "--points", "15,60"];

        var summary = await StudyAsync("out", [.. grid, "--trials", "300"]);

        // The oracle is the Cramér-Rao bound, which comes from the truth and from neither estimator.
        var cells = CellsOf(summary, points: 60);
        Assert.Equal(4, cells.Count);
        Assert.All(cells, cell => Assert.InRange(cell.Number("rmse") / cell.Number("bound"), 0.9, 1.1));
        Assert.All(cells, cell => Assert.Equal(0, cell.Number("failures")));

        // A consistent filter has a NEES of 1 for each of the three axes.
        var filterCells = cells.Where(cell => (string?)cell["method"] == "filter");
        Assert.All(filterCells, cell => Assert.InRange(cell.Number("nees"), 2.6, 3.5));

        // Four times the points halve the error on each of three axes, which makes three bits.
        Assert.InRange(cells[0].Number("entropyBits"), 2.6, 3.8);

        var plot = _box.Read("out/plots/rmse-i-stereo.svg");
        Assert.Contains("(i) stereo: end-position RMSE", plot, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Errors_do_not_depend_on_threads_other_cells_or_an_interruption()
    {
        string[] grid = ["--setting", "ii,iv", "--frames", "4", "--trials", "6"];
        static List<string> ErrorsOf(JsonNode summary) =>
            CellsOf(summary, points: 30)
                .ConvertAll(cell => $"{cell["method"]} {cell["rmse"]} {cell["bound"]} {cell["nees"]}");

        var onOneThread = await StudyAsync("one", [.. grid, "--points", "15,30", "--jobs", "1"]);
        var onThreeThreads = await StudyAsync("three", [.. grid, "--points", "30", "--jobs", "3"]);

        var expected = ErrorsOf(onOneThread);
        Assert.Equal(8, expected.Distinct().Count());
        Assert.Equal(expected, ErrorsOf(onThreeThreads));

        // The journal is cut off half-way, as by a crash, and the study is resumed.
        var journal = _box.Read("three/trials.dat");
        _box.Write("three/trials.dat", journal[..(journal.Length / 2)]);
        string[] resume = ["--json", "study", "why-filter", .. grid, "--points", "30", "--out", "three"];
        var resumed = await _box.Tool(resume).EndsWithAsync(0);

        Assert.Matches(@"1\d trials made, 1\d kept", resumed.StandardError);
        Assert.Equal(expected, ErrorsOf(JsonNode.Parse(resumed.StandardOutput)!));

        // Trials of another seed must not be mixed in.
        var withOtherSeed = await _box.Tool("study", "why-filter", "--seed", "2", "--out", "three").EndsWithAsync(2);

        Assert.Contains("another seed", withOtherSeed.StandardError, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--setting v", "--setting")]
    [InlineData("--points 3", "--points")]
    [InlineData("--trials 0", "--trials")]
    [InlineData("--setting iv --frames 1,2", "at least 4")]
    public async Task A_wrong_option_is_named(string options, string expected)
    {
        string[] arguments = ["study", "why-filter", .. options.Split(' '), "--out", "out"];

        var refusal = await _box.Tool(arguments).EndsWithAsync(2);

        Assert.Contains(expected, refusal.StandardError, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 1.8, 2.2)]
    [InlineData(1, 0.9, 1.1)]
    public void Each_frame_sees_N_points_at_the_settings_depths(int setting, double near, double far)
    {
        const int Points = 240;
        var camera = Setting.CameraOf(stereo: true);

        var start = new Simulation(Setting.All[setting], camera, Points, seed: 1, noise: 0);
        var simulation = start.Continued(frames: 4, seed: 2);

        // Only in the first setting does no point ever leave the view.
        var viewField = new ViewField(camera);
        foreach (var step in simulation.Steps)
        {
            Assert.Equal(Points, step.Seen.Count);
            Assert.Equal(setting == 0, step.Introduced.Count == 0);
            Assert.All(step.Seen, seen => Assert.NotNull(viewField.Left(camera.Unproject(seen.Pixel))));
        }

        // The depths come from the disparities. They are uniform, so about half are in the nearer half of the wall.
        var disparities = simulation.First.ConvertAll(seen => seen.Pixel.U - seen.URight!.Value);
        var depths = disparities.ConvertAll(disparity => camera.Fx * camera.Baseline / disparity);
        Assert.All(depths, depth => Assert.InRange(depth, near, far));
        Assert.InRange(depths.Count(depth => depth < (near + far) / 2), 95, 145);
    }

    private static List<JsonNode> CellsOf(JsonNode summary, int points)
    {
        var cells = summary["cells"]!.AsArray().Select(cell => cell!);
        return [.. cells.Where(cell => cell.Number("points") == points)];
    }

    private Task<JsonNode> StudyAsync(string folder, string[] options) =>
        _box.JsonAsync(["study", "why-filter", .. options, "--out", folder]);
}
