namespace VslamEval.Tests.Evaluation;

public sealed class MotionTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Kinds_of_motion_and_landmarks_without_a_depth_are_counted_as_logged()
    {
        // Still up to frame 19, turning up to 39, and then sliding.
        static Pose Truth(int frame) =>
            new(
                Rotation.Exp(0.01 * Math.Clamp(frame - 19, 0, 20) * Vector3d.UnitY),
                0.02 * Math.Max(0, frame - 39) * Vector3d.UnitX
            );
        using var reader = SequenceReader.Open(
            MadeSequence.Create(_box["s"], MadeSequence.Stereo, Enumerable.Range(0, 60).Select(Truth)).Folder
        );
        var rays = Enumerable
            .Range(0, 10)
            .Select(id => reader.Camera.Unproject(new(5 * id + 3, 4 + id * id % 37)).Normalized())
            .ToList();
        using (var log = LogWriter.Create(_box["log"], "made", reader))
        {
            for (var frame = 0; frame < 60; frame++)
            {
                log.BeginFrame(frame);
                log.LogPose(Truth(frame));
                foreach (var (id, ray) in rays.Index())
                {
                    if (frame == 0)
                    {
                        log.LogFeature(id, reader.Camera.Project(ray));
                    }

                    // Landmark 0 gets a wild depth too early, and gives it up again. The later call of a frame counts.
                    log.LogUnbounded(id, ray);
                    if (id == 0 ? frame is >= 30 and < 50 : id > 2 && frame >= 45)
                    {
                        log.LogLandmark(id, (id == 0 ? 1e4 : 5) * ray);
                    }
                }

                // Three frames late at each change, which is not scored; wrong in frames 5 and 6, and silent in frame 55.
                if (frame != 55)
                {
                    log.LogValue(
                        frame is 5 or 6 or >= 43 ? "probability.general"
                            : frame >= 23 ? "probability.rotation"
                            : "probability.stationary",
                        0.8
                    );
                }

                log.EndFrame();
            }
        }

        var summary = await _box.JsonAsync("evaluate", "log");
        Assert.Equal(
            (40, 37 / 40.0, 0.9),
            (
                summary.Number("motion.frames"),
                summary.Number("motion.agreement"),
                summary.Number("motion.unboundedBeforeTranslation")
            )
        );
        Assert.Equal(
            (2, 10, 1),
            (
                summary.Number("motion.confusion.stationary.general"),
                summary.Number("motion.confusion.rotation.rotation"),
                summary.Number("motion.confusion.general.none")
            )
        );
        Assert.Equal(
            (7, 3, 0),
            (summary.Number("map.landmarks"), summary.Number("map.unbounded"), summary.Number("map.outliers"))
        );
        Assert.InRange(summary.Number("map.unfilteredError.max"), 0, 1e-6);
        Assert.Contains("most probable", _box.Read("log/evaluation/plots/motion.svg"));
        Assert.Contains("depth unbounded", _box.Read("log/evaluation/report.html"));
        Assert.Contains("unbounded-landmarks", summary.WarningCodes());
        Assert.Contains(
            "require a map.unbounded",
            (await _box.Tool("evaluate", "log", "--require", "map.error.mean<1").EndsWithAsync(1)).StandardError
        );
        Assert.Equal(
            37 / 40.0,
            (await _box.JsonAsync("compare", "log", "--out", "compared"))["groups"]![0]!.Number("motion.median")
        );
    }

    [Theory]
    [InlineData(0.0005, 1, 1.0, null)]
    [InlineData(0.0005, 0, 0.0, null)]
    [InlineData(0.0005, 250, 0.0, "bad-probabilities")]
    [InlineData(0.0025, 1, null, "unclear-motion")]
    public async Task A_recorded_truth_may_jitter_and_only_probabilities_name_a_kind(
        double jitter,
        double probability,
        double? agreement,
        string? warning
    )
    {
        var random = new Random(1);
        var made = MadeSequence.Create(
            _box["s"],
            MadeSequence.Stereo,
            Enumerable.Range(0, 90).Select(_ => new Pose(Rotation.Identity, random.Vector(jitter)))
        );
        File.Delete(made.SetupFile);
        using var reader = SequenceReader.Open(made.Folder);
        using (var log = LogWriter.Create(_box["log"], "made", reader))
        {
            for (var frame = 0; frame < 90; frame++)
            {
                log.BeginFrame(frame);
                log.LogValue("probability.stationary", probability);
                log.EndFrame();
            }
        }

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");
        Assert.True(agreement is null || agreement == summary.Number("motion.agreement"));
        Assert.Equal(
            warning,
            summary.WarningCodes().SingleOrDefault(code => code is "bad-probabilities" or "unclear-motion")
        );
    }

    public void Dispose() => _box.Dispose();
}
