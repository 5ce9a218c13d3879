using System.Text.Json.Nodes;
using VslamEval.Slam;
using VslamEval.Studies;

namespace VslamEval.Tests.Studies;

public sealed class WhyFilterTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task In_stereo_both_methods_reach_the_bound_and_the_filter_is_consistent()
    {
        var summary = await Study(
            "out",
            "--setting",
            "i",
            "--camera",
            "stereo",
            "--frames",
            "1,4",
            "--points",
            "15,60",
            "--trials",
            "300"
        );
        var cells = summary["cells"]!
            .AsArray()
            .Where(cell => cell!.Number("points") == 60)
            .Select(cell => cell!)
            .ToList();
        Assert.Equal(4, cells.Count);
        Assert.All(cells, cell => Assert.InRange(cell.Number("rmse") / cell.Number("bound"), 0.9, 1.1));
        Assert.All(cells, cell => Assert.Equal(0, cell.Number("failures")));
        Assert.All(cells.Where(cell => (string?)cell["method"] == "filter"), cell =>
            Assert.InRange(cell.Number("nees"), 2.6, 3.5)
        );

        // Four times the points halve each of three axes.
        Assert.InRange(cells[0].Number("entropyBits"), 2.6, 3.8);
        Assert.Contains(
            "(i) stereo: end-position RMSE",
            _box.Read("out/plots/rmse-i-stereo.svg"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Errors_do_not_depend_on_threads_other_cells_or_an_interruption()
    {
        string[] grid = ["--setting", "ii,iv", "--frames", "4", "--trials", "6"];
        static string[] Errors(JsonNode summary) =>
            [
                .. summary["cells"]!
                    .AsArray()
                    .Where(cell => cell!.Number("points") == 30)
                    .Select(cell => $"{cell!["method"]} {cell["rmse"]} {cell["bound"]} {cell["nees"]}"),
            ];
        var whole = Errors(await Study("one", [.. grid, "--points", "15,30", "--jobs", "1"]));
        Assert.Equal(8, whole.Distinct().Count());
        Assert.Equal(whole, Errors(await Study("three", [.. grid, "--points", "30", "--jobs", "3"])));

        var trials = _box.Read("three/trials.dat");
        _box.Write("three/trials.dat", trials[..(trials.Length / 2)]);
        var resumed = await _box.Tool(["--json", "study", "why-filter", .. grid, "--points", "30", "--out", "three"])
            .EndsWithAsync(0);
        Assert.Matches(@"1\d trials made, 1\d kept", resumed.StandardError);
        Assert.Equal(whole, Errors(JsonNode.Parse(resumed.StandardOutput)!));

        var other = await _box.Tool("study", "why-filter", "--seed", "2", "--out", "three").EndsWithAsync(2);
        Assert.Contains("another seed", other.StandardError, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--setting v", "--setting")]
    [InlineData("--points 3", "--points")]
    [InlineData("--trials 0", "--trials")]
    [InlineData("--setting iv --frames 1,2", "at least 4")]
    public async Task A_wrong_option_is_named(string options, string expected) =>
        Assert.Contains(
            expected,
            (
                await _box.Tool(["study", "why-filter", .. options.Split(' '), "--out", "out"]).EndsWithAsync(2)
            ).StandardError,
            StringComparison.Ordinal
        );

    [Fact]
    public void Figures_match_closed_forms_and_failures_stay_in_the_RMSE()
    {
        var (random, cell) = (new Random(4), new Cell("i", true, 1, 15));
        CellFigures Of(double deviation, int failures) =>
            new([
                .. Enumerable
                    .Range(0, 4000)
                    .Select(i => new Outcome(
                        cell,
                        Trial.Ba,
                        i,
                        i < failures ? new(0.3, 0, 0) : random.Vector(deviation),
                        0.002,
                        3 * deviation * deviation,
                        double.NaN
                    )),
            ]);
        var json = JsonNode.Parse(Of(0.001, 40).ToJson(Of(0.004, 0)).ToJsonString())!;
        Assert.Equal(40, json.Number("failures"));
        Assert.Equal(Math.Sqrt(0.01 * 0.09 + 0.99 * 3e-6), json.Number("rmse"), 1e-5);
        Assert.Equal(Math.Sqrt(3e-6), json.Number("rmseWithoutFailures"), 4e-5);
        Assert.InRange(6, (double)json["entropyInterval"]![0]!, (double)json["entropyInterval"]![1]!);
        Assert.Equal(3000, json.Number("bitsPerSecond"), 60.0);

        // Each axis adds 1 / (2 n ln² 2) to an entropy's variance.
        Assert.Equal(
            1.96 * Math.Sqrt(3.0 / 4000) / Math.Log(2),
            (double)json["entropyInterval"]![1]! - json.Number("entropyBits"),
            0.005
        );
    }

    [Theory]
    [InlineData(0, 1.8, 2.2)]
    [InlineData(1, 0.9, 1.1)]
    public void Each_frame_sees_N_points_at_the_settings_depths(int setting, double near, double far)
    {
        var camera = Setting.CameraOf(true);
        var simulation = new Simulation(Setting.All[setting], camera, 240, 1, noise: 0).Continued(4, 2);
        Assert.All(simulation.Steps, step =>
            Assert.Equal((240, setting == 0), (step.Seen.Count, step.Introduced.Count == 0))
        );
        Assert.All(simulation.Steps.SelectMany(step => step.Seen), seen =>
            Assert.NotNull(new ViewField(camera).Left(camera.Unproject(seen.Pixel)))
        );
        var depths = simulation.First.ConvertAll(seen =>
            camera.Fx * camera.Baseline / (seen.Pixel.U - seen.URight!.Value)
        );
        Assert.All(depths, depth => Assert.InRange(depth, near, far));
        Assert.InRange(depths.Count(depth => depth < (near + far) / 2), 95, 145);
    }

    private Task<JsonNode> Study(string folder, params string[] options) =>
        _box.JsonAsync(["study", "why-filter", .. options, "--out", folder]);
}
