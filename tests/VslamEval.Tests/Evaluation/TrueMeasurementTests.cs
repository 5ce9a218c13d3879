using VslamEval.Steps;

namespace VslamEval.Tests.Evaluation;

/// <summary>
/// The truth of one feature, from its tracing to the oracle that hands it to a system. The camera slides sideways at
/// 2 m/s, 4 m before a wall, so that all of it has a closed form. A post hides the feature in the last frame.
/// </summary>
public sealed class TrueMeasurementTests : IDisposable
{
    private const string WallAndPost = "plane { -z, -4 } cylinder { <0.3, -9, 2>, <0.3, 9, 2>, 0.02 }";

    /// <summary>The feature starts at the principal point, and so straight ahead.</summary>
    private const string Log = """
        <slamLog sequence="../s"><frame index="0"><feature id="1" u="30.5" v="25"/></frame>
        <frame index="2"><measurement id="1" u="26" v="25"/></frame>
        <frame index="3"><measurement id="1" u="23" v="25"/></frame></slamLog>
        """;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Image_motion_viewing_angle_and_age_match_closed_forms_and_the_oracle_hands_over_the_same_truth()
    {
        var camera = MadeSequence.Stereo with { Shutter = 0.05 };
        var poses = Enumerable.Range(0, 4).Select(i => new Pose(MadeSequence.Level, new Vector3d(0.2 * i, 0, 0)));
        MadeSequence.Create(_box["s"], camera, poses, WallAndPost).WithImages((_, _, _, _) => 0);
        _box.Write("log/log.xml", Log);
        var replay = new Experiment(_box["s"]) { Features = _box["log"] };
        var withNormals = replay with { Oracle = Oracle.Normals };

        // The oracle has nothing to give before the log is evaluated.
        var tooEarly = Assert.Throws<InputException>(() => new SequenceReader(withNormals));
        Assert.Contains("has not been traced", tooEarly.Message);

        await _box.JsonAsync("evaluate", "log");

        AssertConditionsOfFirstMeasurement();
        AssertNoTruthUnlessAskedFor(replay);
        AssertNormalsAlone(withNormals);
        using var assisted = new SequenceReader(replay with { Oracle = Oracle.Measurements });
        AssertIdealMeasurements(assisted);
        await AssertResultsAreMarkedAsync(assisted);

        // Once the log has changed, the traced truth is that of another log.
        await File.AppendAllTextAsync(_box["log/log.xml"], "\n");
        Assert.Throws<InputException>(() => new SequenceReader(withNormals));
    }

    public void Dispose() => _box.Dispose();

    private static void AssertNoTruthUnlessAskedFor(Experiment replay)
    {
        using var reader = new SequenceReader(replay);
        Assert.All(reader.ReadFrames(), frame => Assert.Empty(frame.TrueNormals));
        Assert.All(reader.ReadFrames(), frame => Assert.Empty(frame.IdealMeasurements));
    }

    private static void AssertNormalsAlone(Experiment withNormals)
    {
        using var reader = new SequenceReader(withNormals);
        Assert.All(reader.ReadFrames(), frame => Assert.Empty(frame.IdealMeasurements));

        // The wall faces the camera, whose z axis points forward.
        Near.Equal(-Vector3d.UnitZ, reader.ReadFrame(0).TrueNormals[1], 1e-9);
    }

    private static void AssertIdealMeasurements(SequenceReader assisted)
    {
        static (double U, double URight) Rounded(Measurement ideal) =>
            (Math.Round(ideal.Pixel.U, 6), Math.Round(ideal.URight!.Value, 6));

        var byFrame = assisted.ReadFrames().Select(frame => frame.IdealMeasurements.Select(Rounded).ToArray());

        // The image moves by 2.5 px a frame, with a disparity of 1.25 px. Frame 1 did not measure the feature, and in
        // frame 3 it is hidden.
        Assert.Equal(
            [
                [(30.5, 29.25)],
                [],
                [(25.5, 24.25)],
                [],
            ],
            byFrame
        );
    }

    /// <summary>That measurement is in frame 2, where the camera has moved by 0.4 m.</summary>
    private void AssertConditionsOfFirstMeasurement()
    {
        const double FocalLength = 50;
        const double Speed = 2;
        const double Depth = 4;
        double First(string column) => DataFile.Read(_box["log/evaluation/data/measurements.dat"], column).First()[0];

        Assert.Equal(-FocalLength * Speed / Depth, First("uRate"), 1e-3);
        Assert.Equal(0, First("vRate"), 1e-3);
        Assert.Equal(double.RadiansToDegrees(Math.Atan(0.4 / Depth)), First("angle"), 1e-3);
        Assert.Equal(2, First("age"), 1e-3);
    }

    /// <summary>Every result of a system that was given part of the truth must say so.</summary>
    private async Task AssertResultsAreMarkedAsync(SequenceReader assisted)
    {
        const string Mark = "(oracle-assisted)";
        using (var log = LogWriter.Create(_box["assisted"], "mine", assisted))
        {
            log.BeginFrame(0);
            log.LogPose(Pose.Identity);
            log.EndFrame();
        }

        Assert.Contains(Mark, await _box.Tool("evaluate", "assisted").OutputAsync());
        Assert.Contains(Mark, await _box.Tool("score", "s", "assisted").OutputAsync());
        Assert.Contains(Mark, await _box.Tool("compare", "assisted", "--out", "c").OutputAsync());

        string[] reports = ["assisted/evaluation/report.html", "c/report.html", "c/table.md", "c/table.tex"];
        Assert.All(reports, file => Assert.Contains(Mark, _box.Read(file)));
    }
}
