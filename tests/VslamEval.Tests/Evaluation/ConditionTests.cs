using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VslamEval.Evaluation;

namespace VslamEval.Tests.Evaluation;

public sealed class ConditionTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void The_NEES_matches_a_dense_solve_and_is_unknown_for_a_singular_covariance()
    {
        var random = new Random(1);
        var (root, thin, error) = (
            random.Matrix(6, 6),
            random.Matrix(6, 5),
            Vector<double>.Build.Dense(6, _ => random.Gaussian())
        );
        Assert.Equal(
            1,
            ConsistencyStep.Nees(error.ToArray(), (root * root.Transpose()).ToRowMajorArray())!.Value
                / (error * (root * root.Transpose()).Solve(error)),
            1e-9
        );
        Assert.Null(ConsistencyStep.Nees(error.ToArray(), (thin * thin.Transpose()).ToRowMajorArray()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Honest_covariances_fall_in_the_band_and_overconfident_ones_above_it(double confidence)
    {
        MadeRun.Sequence(_box["s"], 800);
        MadeRun.Write(new(_box["s"]), _box["log"], "mine", 0.01, features: 30, confidence: confidence);
        var nees = (await _box.JsonAsync("evaluate", "log", "--only", "summary"))["nees"]!;
        foreach (var (kind, freedom) in ((string, int)[])[("pose", 6), ("landmarks", 3)])
        {
            Assert.Equal(1, nees.Number($"{kind}.mean") / (freedom * confidence * confidence), 0.1);
            Assert.Equal(ChiSquared.InvCDF(freedom, 0.975), (double)nees[kind]!["band"]![1]!, 1e-5);
            Assert.Equal(ChiSquared.InvCDF(freedom, 0.025), (double)nees[kind]!["band"]![0]!, 1e-5);
            Assert.InRange(nees.Number($"{kind}.inBand"), confidence == 1 ? 0.92 : 0, confidence == 1 ? 0.98 : 0.3);
        }
    }

    [Fact]
    public async Task Image_motion_viewing_angle_and_age_match_closed_forms_and_the_oracle_hands_over_the_same_truth()
    {
        // Sideways at 2 m/s, 4 m before a wall; a post hides the point in the last frame.
        var camera = MadeSequence.Stereo with { Shutter = 0.05 };
        MadeSequence
            .Create(
                _box["s"],
                camera,
                Enumerable.Range(0, 4).Select(i => new Pose(MadeSequence.Level, new(0.2 * i, 0, 0))),
                "plane { -z, -4 } cylinder { <0.3, -9, 2>, <0.3, 9, 2>, 0.02 }"
            )
            .WithImages((_, _, _, _) => 0);
        _box.Write(
            "log/log.xml",
            """
            <slamLog sequence="../s"><frame index="0"><feature id="1" u="30.5" v="25"/></frame>
            <frame index="2"><measurement id="1" u="26" v="25"/></frame><frame index="3"><measurement id="1" u="23" v="25"/></frame></slamLog>
            """
        );
        var replay = new Experiment(_box["s"]) { Features = _box["log"] };
        Assert.Contains(
            "has not been traced",
            Assert.Throws<InputException>(() => new SequenceReader(replay with { Oracle = Oracle.Normals })).Message
        );
        await _box.JsonAsync("evaluate", "log");
        var row = DataFile.Read(_box["log/evaluation/data/measurements.dat"], "uRate", "vRate", "angle", "age").First();
        Assert.All(row.Zip((double[])[-50 * 2 / 4.0, 0, double.RadiansToDegrees(Math.Atan(0.1)), 2]), pair =>
            Assert.Equal(pair.Second, pair.First, 1e-3)
        );

        using var plain = new SequenceReader(replay);
        Assert.All(plain.ReadFrames(), frame =>
            Assert.Equal(0, frame.TrueNormals.Count + frame.IdealMeasurements.Count)
        );
        using var normalsOnly = new SequenceReader(replay with { Oracle = Oracle.Normals });
        Assert.All(normalsOnly.ReadFrames(), frame => Assert.Empty(frame.IdealMeasurements));
        Near.Equal(-Vector3d.UnitZ, normalsOnly.ReadFrame(0).TrueNormals[1], 1e-9);
        using var assisted = new SequenceReader(replay with { Oracle = Oracle.Measurements });
        Assert.Equal(
            [
                [(30.5, 29.25)],
                [],
                [(25.5, 24.25)],
                [],
            ],
            assisted
                .ReadFrames()
                .Select(frame =>
                    frame
                        .IdealMeasurements.Select(ideal =>
                            (Math.Round(ideal.Pixel.U, 6), Math.Round(ideal.URight!.Value, 6))
                        )
                        .ToArray()
                )
        );

        using (var log = LogWriter.Create(_box["assisted"], "mine", assisted))
        {
            log.BeginFrame(0);
            log.LogPose(Pose.Identity);
            log.EndFrame();
        }

        string[][] commands =
        [
            ["evaluate", "assisted"],
            ["score", "s", "assisted"],
            ["compare", "assisted", "--out", "c"],
        ];
        foreach (var command in commands)
        {
            Assert.Contains("(oracle-assisted)", await _box.Tool(command).OutputAsync());
        }

        Assert.All(["assisted/evaluation/report.html", "c/report.html", "c/table.md", "c/table.tex"], file =>
            Assert.Contains("(oracle-assisted)", _box.Read(file))
        );
        await File.AppendAllTextAsync(_box["log/log.xml"], "\n");
        Assert.Throws<InputException>(() => new SequenceReader(replay with { Oracle = Oracle.Normals }));
    }

    public void Dispose() => _box.Dispose();
}
