using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using static VslamEval.Tests.Evaluation.WallRun;

namespace VslamEval.Tests.Evaluation;

/// <summary>Logs with errors in their measurements and maps whose statistics have a closed form.</summary>
public sealed class InjectedFeatureErrorTests : IDisposable
{
    /// <summary>The corners of a square of side 1 on the wall, in order around it.</summary>
    private static readonly Vector3d[] Square =
    [
        new Vector3d(-1.5, 4, -0.5),
        new Vector3d(-0.5, 4, -0.5),
        new Vector3d(-0.5, 4, 0.5),
        new Vector3d(-1.5, 4, 0.5),
    ];

    private readonly WallRun _run = new();

    [Theory]
    [InlineData(MapScale.Metric, 1, "se3")]
    [InlineData(MapScale.Unknown, 0.25, "sim3")]
    public async Task A_perfect_log_in_its_own_frame_and_scale_has_no_error(
        MapScale scale,
        double unitsPerMetre,
        string alignment
    )
    {
        var systemFromWorld = new Similarity(SystemFromWorld, unitsPerMetre);
        var onPost = new Vector3d(1, 2, 0.3);
        Vector3d[] points = [new Vector3d(-0.5, 4, 0), new Vector3d(-1, 4, 1), new Vector3d(-1.5, 4, -0.7), onPost];
        void WriteFrame(LogWriter log, int frame)
        {
            log.LogPose(systemFromWorld * TruePose(frame));
            foreach (var (id, point) in points.Index())
            {
                Observe(log, frame, id, point);
                log.LogLandmark(id, systemFromWorld * point);
            }
        }

        _run.WriteLog(WriteFrame, scale: scale);

        var summary = await _run.EvaluateAsync();

        Assert.Equal(alignment, (string?)summary["trajectory"]!["alignment"]);
        Assert.Equal(4, summary.Number("map.landmarks"));
        Assert.Equal(4 * (Frames - 1), summary.Number("measurements.count"));
        Assert.Equal(1 / unitsPerMetre, summary.Number("trajectory.scale"), 1e-9);
        Assert.Equal((Frames - 1) * Math.Sin(Math.PI / Frames), summary.Number("trajectory.pathLength"), 1e-9);
        string[] errors =
        [
            "trajectory.ate",
            "trajectory.rotation",
            "trajectory.rpe.translation",
            "trajectory.rpe.rotation",
            "map.error",
            "measurements.error",
            "measurements.disparityError",
        ];
        Assert.All(errors, path => Assert.Equal(0, summary.Number($"{path}.max"), 1e-6));
        Assert.Empty(summary.WarningCodes());
        Assert.Null(summary["finalTrajectory"]);
    }

    [Fact]
    public async Task Measurement_errors_come_back_exactly_and_hidden_points_are_counted_and_stay_in()
    {
        // The two errors have the lengths 0.5 and 2.5 px. The log has no poses and no landmarks.
        var inPlainView = new Vector3d(-1, 4, 0);
        var behindPost = new Vector3d(2.1, 4, 0);
        var aboveWall = new Vector3d(-1, 4, 2);
        _run.WriteLog(
            (log, frame) =>
            {
                Observe(log, frame, id: 1, inPlainView, error: new Pixel(0.3, -0.4));
                Observe(log, frame, id: 2, behindPost, error: new Pixel(-1.5, 2));
                Observe(log, frame, id: 3, aboveWall);
            }
        );

        var summary = await _run.EvaluateAsync(new EvaluationOptions { Feature = 2 });

        var hiddenFrames = Enumerable.Range(1, Frames - 1).Where(frame => IsBehindPost(frame, behindPost)).ToList();
        Assert.InRange(hiddenFrames.Count, 2, 10);
        Assert.Equal(hiddenFrames, OccludedFramesOfChosenFeature());

        var measurements = summary["measurements"]!;
        Assert.Equal(2 * (Frames - 1), measurements.Number("count"));
        Assert.Equal(hiddenFrames.Count, measurements.Number("occluded"));
        Assert.Equal(Frames - 1, measurements.Number("withoutTruth"));
        Assert.Equal(1, summary.Number("features.missed"));

        var error = measurements["error"]!;
        var minMeanMax = new Vector3d(error.Number("min"), error.Number("mean"), error.Number("max"));
        var bias = new Pixel(measurements.Number("bias.u"), measurements.Number("bias.v"));
        Near.Equal(new Vector3d(0.5, 1.5, 2.5), minMeanMax, 1e-8);
        Near.Equal(new Pixel(-0.6, 0.8), bias, 1e-8);
        Assert.Equal(1.5, measurements.Number("disparityError.max"), 1e-8);

        var missedRaysFirst = summary.WarningCodes().OrderByDescending(code => code == "rays-missed");
        Assert.Equal(["rays-missed", "too-few-poses", "low-coverage"], missedRaysFirst);
        Assert.Null(summary["trajectory"]!["ate"]);
        Assert.Null(summary["map"]!["error"]);
    }

    [Fact]
    public async Task Map_errors_come_back_exactly_under_each_alignment_with_and_without_the_filter()
    {
        _run.WriteLog(WriteFrameOfSaddle);

        var summary = await _run.EvaluateAsync();

        // A fit takes away the shift of 10 cm, and leaves the 2 cm of the saddle. For corners at the squared distance
        // r² from the centre, with a squared error e², the best scale shrinks that error to sqrt(r² e² / (r² + e²)).
        const double Shift = 0.1;
        const double Bend = 0.02;
        var bendAfterScaling = Math.Sqrt(0.5 * 0.0004 / 0.5004);
        double MeanError(string column, int frame) => _run.Column("map", column)[frame];
        Assert.Equal([13, 13, 12, 13], _run.Column("map", "size").Take(4));

        // Frame 2 has no outlier, so the filter changes nothing.
        Assert.Equal(Shift, MeanError("origin", frame: 2), 1e-9);
        Assert.Equal(Shift, MeanError("originFiltered", frame: 2), 1e-9);
        Assert.Equal(Bend, MeanError("rigid", frame: 2), 1e-9);
        Assert.Equal(Bend, MeanError("rigidFiltered", frame: 2), 1e-9);
        Assert.Equal(bendAfterScaling, MeanError("scaled", frame: 2), 1e-9);
        Assert.Equal(bendAfterScaling, MeanError("scaledFiltered", frame: 2), 1e-9);

        // In frame 1 one landmark is 50 m off, which only the filtered errors ignore.
        Assert.Equal((12 * Shift + 50) / 13, MeanError("origin", frame: 1), 1e-9);
        Assert.Equal(Shift, MeanError("originFiltered", frame: 1), 1e-9);
        Assert.InRange(MeanError("rigid", frame: 1), 1, 50);
        Assert.Equal(Bend, MeanError("rigidFiltered", frame: 1), 1e-9);
        Assert.Equal(bendAfterScaling, MeanError("scaledFiltered", frame: 1), 1e-9);

        // The last map has the outlier of frame 3.
        Assert.Equal(13, summary.Number("map.landmarks"));
        Assert.Equal(1, summary.Number("map.outliers"));
        Assert.Equal(Bend, summary.Number("map.error.rmse"), 1e-9);
    }

    public void Dispose() => _run.Dispose();

    /// <summary>
    /// The post stands halfway to the wall, where a ray is halfway from the camera's x to the point's.
    /// </summary>
    private static bool IsBehindPost(int frame, Vector3d pointOnWall)
    {
        var xAtPost = (TruePose(frame).Translation.X + pointOnWall.X) / 2;
        return xAtPost is > 0.9 and < 1.1;
    }

    /// <summary>
    /// Three landmarks stand at each corner of the square, and a thirteenth at the first. They are bent by 2 cm into a
    /// saddle that no fit can flatten, and shifted by 10 cm against the first pose. The thirteenth flies off in frame
    /// 1, and is removed in frame 2. A new one takes its place, and is far off from frame 3 on.
    /// </summary>
    private static void WriteFrameOfSaddle(LogWriter log, int frame)
    {
        log.LogPose(SystemFromWorld * TruePose(frame));
        var flownOff = SystemFromWorld * (Square[0] + 50 * Vector3d.UnitY);
        switch (frame)
        {
            case 0:
                for (var id = 0; id < 13; id++)
                {
                    var corner = Square[id % 4];
                    var depthError = id % 2 == 0 ? 0.12 : 0.08;
                    LogFeature(log, frame, id, corner);
                    log.LogLandmark(id, SystemFromWorld * (corner + depthError * Vector3d.UnitY));
                }

                break;
            case 1:
                log.LogLandmark(12, flownOff);
                break;
            case 2:
                // A removal counts even in a frame that has just updated the landmark.
                log.LogLandmark(12, flownOff);
                log.LogRemoved(12);
                LogFeature(log, frame, id: 13, Square[0]);
                break;
            case 3:
                log.LogLandmark(13, SystemFromWorld * new Vector3d(0, 90, 0));
                break;
        }
    }

    private IEnumerable<int> OccludedFramesOfChosenFeature()
    {
        var frames = _run.Column("feature", "frame");
        var occludedFlags = _run.Column("feature", "occluded");
        return frames.Where((_, row) => occludedFlags[row] == 1).Select(frame => (int)frame);
    }
}
