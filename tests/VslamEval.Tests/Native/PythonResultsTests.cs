using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using VslamEval.Results;

namespace VslamEval.Tests.Native;

/// <summary>The parts of the Python package that need no native library, run from its sources.</summary>
[Trait("Category", Peers.Category)]
public sealed class PythonResultsTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Python_loads_results_and_projects_as_CSharp_does()
    {
        MadeRun.Sequence(_box["s"], frames: 10);
        MadeRun.Write(new Experiment(_box["s"]), _box["log"], "mine", 0.01, tracked: 7);
        var options = new EvaluationOptions { Protocol = new() { Alignment = AlignmentMode.Origin } };
        await Evaluator.EvaluateAsync(_box["log"], options, CancellationToken.None);
        LensCase[] cases =
        [
            CaseOf("pinhole", [], distortion: null),
            CaseOf(
                "radialTangential",
                [-0.28, 0.07, 2e-3, -1e-3, 0.01],
                new RadialTangential(-0.28, 0.07, 2e-3, -1e-3, 0.01)
            ),
            CaseOf("equidistant", [0.03, -0.01, 0.004, -0.001], new Equidistant(0.03, -0.01, 0.004, -0.001)),
        ];
        ResultJson.Save(_box["cases.json"], cases);

        var script = Path.Combine(Sandbox.Checkout, "tests/clients/python/results.py");
        var package = Path.Combine(Sandbox.Checkout, "src/VslamEval.Native/python");
        var output = await _box.Command(Peers.Python, "-B", script, "log", "cases.json")
            .WithEnvironmentVariables(variables => variables.Set("PYTHONPATH", package))
            .OutputAsync();

        Assert.Equal("3 lenses\n", output);
    }

    public void Dispose() => _box.Dispose();

    private static LensCase CaseOf(string lens, double[] coefficients, Distortion? distortion)
    {
        var camera = new Camera
        {
            Width = 640,
            Height = 480,
            Fx = 400,
            Fy = 410,
            Cx = 321,
            Cy = 238,
            Distortion = distortion,
        };
        var random = new Random(1);
        var lensCase = new LensCase(lens, coefficients, Points: [], Pixels: []);
        for (var i = 0; i < 200; i++)
        {
            var ray = new Vector3d(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1, 1);
            var point = (1 + 9 * random.NextDouble()) * ray;
            var pixel = camera.Project(point);
            lensCase.Points.Add([point.X, point.Y, point.Z]);
            lensCase.Pixels.Add([pixel.U, pixel.V]);
        }

        return lensCase;
    }

    private sealed record LensCase(string Lens, double[] Distortion, List<double[]> Points, List<double[]> Pixels);
}
