namespace VslamEval.Tests.Evaluation;

/// <summary>
/// The kinds of motion, on logs whose every claim is scripted, so that the counts can be made by hand.
/// </summary>
public sealed class MotionTests : IDisposable
{
    private const int ScriptedFrames = 60;

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Kinds_of_motion_and_landmarks_without_a_depth_are_counted_as_logged()
    {
        WriteScriptedLog();

        var summary = await _box.JsonAsync("evaluate", "log");

        // Ten frames around each of the two changes are not scored. Of the other 40, two are wrong and one is silent.
        const double Agreement = 37 / 40.0;
        Assert.Equal(40, summary.Number("motion.frames"));
        Assert.Equal(Agreement, summary.Number("motion.agreement"));
        Assert.Equal(2, summary.Number("motion.confusion.stationary.general"));
        Assert.Equal(10, summary.Number("motion.confusion.rotation.rotation"));
        Assert.Equal(1, summary.Number("motion.confusion.general.none"));

        // One landmark of the ten had a depth too early, and three have none at the end.
        Assert.Equal(0.9, summary.Number("motion.unboundedBeforeTranslation"));
        Assert.Equal(7, summary.Number("map.landmarks"));
        Assert.Equal(3, summary.Number("map.unbounded"));
        Assert.Equal(0, summary.Number("map.outliers"));
        Assert.InRange(summary.Number("map.unfilteredError.max"), 0, 1e-6);
        Assert.Contains("unbounded-landmarks", summary.WarningCodes());

        Assert.Contains("most probable", _box.Read("log/evaluation/plots/motion.svg"));
        Assert.Contains("depth unbounded", _box.Read("log/evaluation/report.html"));

        // The small error of the other landmarks does not meet a requirement by itself.
        var required = await _box.Tool("evaluate", "log", "--require", "map.error.mean<1").EndsWithAsync(1);
        Assert.Contains("require a map.unbounded", required.StandardError);

        var comparison = await _box.JsonAsync("compare", "log", "--out", "compared");
        Assert.Equal(Agreement, comparison["groups"]![0]!.Number("motion.median"));
    }

    [Theory]
    [InlineData(0.0005, 1, 1.0, null)]
    [InlineData(0.0005, 0, 0.0, null)]
    [InlineData(0.0005, 250, 0.0, "bad-probabilities")]
    [InlineData(0.0025, 1, null, "unclear-motion")]
    public async Task A_recorded_truth_may_jitter_and_only_probabilities_name_a_kind(
        double jitter,
        double probabilityOfRest,
        double? expectedAgreement,
        string? expectedWarning
    )
    {
        const int Frames = 90;
        using var reader = OpenRecordingAtRest(Frames, jitter);
        using (var log = LogWriter.Create(_box["log"], "made", reader))
        {
            for (var frame = 0; frame < Frames; frame++)
            {
                log.BeginFrame(frame);
                log.LogValue("probability.stationary", probabilityOfRest);
                log.EndFrame();
            }
        }

        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");

        if (expectedAgreement is not null)
        {
            Assert.Equal(expectedAgreement, summary.Number("motion.agreement"));
        }

        var warning = summary.WarningCodes().SingleOrDefault(code => code is "bad-probabilities" or "unclear-motion");
        Assert.Equal(expectedWarning, warning);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>The camera stands still up to frame 19, turns up to frame 39, and then slides.</summary>
    private static Pose TruePose(int frame)
    {
        var angle = 0.01 * Math.Clamp(frame - 19, 0, 20);
        var distance = 0.02 * Math.Max(0, frame - 39);
        return new Pose(Rotation.Exp(angle * Vector3d.UnitY), distance * Vector3d.UnitX);
    }

    /// <summary>
    /// The system is three frames late at each change, which is not scored. It is wrong in frames 5 and 6, and silent
    /// in frame 55.
    /// </summary>
    private static string? ClaimedKind(int frame) =>
        frame switch
        {
            55 => null,
            5 or 6 or >= 43 => "general",
            >= 23 => "rotation",
            _ => "stationary",
        };

    /// <summary>
    /// Landmark 0 gets a wild depth too early, and gives it up again. Landmarks 1 and 2 never get one. The others get
    /// the true one, which is the radius of the scene's sphere, once the camera has slid.
    /// </summary>
    private static double? ClaimedDepth(int landmark, int frame) =>
        landmark switch
        {
            0 when frame is >= 30 and < 50 => 1e4,
            > 2 when frame >= 45 => 5,
            _ => null,
        };

    private static void LogLandmark(LogWriter log, Camera camera, int id, int frame)
    {
        var scatteredPixel = new Pixel(5 * id + 3, 4 + id * id % 37);
        var ray = camera.Unproject(scatteredPixel).Normalized();
        if (frame == 0)
        {
            log.LogFeature(id, camera.Project(ray));
        }

        // Of two calls for one landmark in a frame, the later counts.
        log.LogUnbounded(id, ray);
        if (ClaimedDepth(id, frame) is { } depth)
        {
            log.LogLandmark(id, depth * ray);
        }
    }

    private void WriteScriptedLog()
    {
        const int Landmarks = 10;
        var poses = Enumerable.Range(0, ScriptedFrames).Select(TruePose);
        var sequence = MadeSequence.Create(_box["s"], MadeSequence.Stereo, poses);
        using var reader = SequenceReader.Open(sequence.Folder);
        using var log = LogWriter.Create(_box["log"], "made", reader);
        for (var frame = 0; frame < ScriptedFrames; frame++)
        {
            log.BeginFrame(frame);
            log.LogPose(TruePose(frame));
            for (var id = 0; id < Landmarks; id++)
            {
                LogLandmark(log, reader.Camera, id, frame);
            }

            if (ClaimedKind(frame) is { } kind)
            {
                log.LogValue($"probability.{kind}", 0.8);
            }

            log.EndFrame();
        }
    }

    /// <summary>A camera at rest, whose true positions have noise of this standard deviation in metres.</summary>
    private SequenceReader OpenRecordingAtRest(int frames, double jitter)
    {
        var random = new Random(1);
        var poses = new Pose[frames];
        for (var frame = 0; frame < frames; frame++)
        {
            poses[frame] = new Pose(Rotation.Identity, random.Vector(jitter));
        }

        // A sequence without a setup counts as recorded.
        var sequence = MadeSequence.Create(_box["s"], MadeSequence.Stereo, poses);
        File.Delete(sequence.SetupFile);
        return SequenceReader.Open(sequence.Folder);
    }
}
