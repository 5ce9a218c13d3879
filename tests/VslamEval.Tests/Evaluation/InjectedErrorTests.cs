using System.Text.Json.Nodes;
using VslamEval.Evaluation;

namespace VslamEval.Tests.Evaluation;

/// <summary>Logs made from closed forms, with errors whose statistics are known. The scene is a wall at y = 4 below z = 1.5, and a post before it.</summary>
public sealed class InjectedErrorTests : IDisposable
{
    private const int Frames = 20;

    private static readonly Camera Camera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 450,
        Cx = 300,
        Cy = 250,
        Baseline = 0.1,
        FrameRate = 10,
    };
    private static readonly Pose SystemFromWorld = new Random(1).Pose();

    private readonly Sandbox _box = new();
    private readonly SequenceReader _reader;

    public InjectedErrorTests() =>
        _reader = SequenceReader.Open(
            MadeSequence
                .Create(
                    _box["s"],
                    Camera,
                    Enumerable.Range(0, Frames).Select(Truth),
                    "box { <-9, -9, 4>, <9, 1.5, 5> } box { <0.9, -9, 2>, <1.1, 9, 2.0001> }"
                )
                .Folder
        );

    [Theory]
    [InlineData(MapScale.Metric, 1, "se3")]
    [InlineData(MapScale.Unknown, 0.25, "sim3")]
    public async Task A_perfect_log_in_its_own_frame_and_scale_has_no_error(
        MapScale scale,
        double unit,
        string alignment
    )
    {
        var world = new Similarity(SystemFromWorld, unit);
        Vector3d[] points = [new(-0.5, 4, 0), new(-1, 4, 1), new(-1.5, 4, -0.7), new(1, 2, 0.3)];
        var summary = await EvaluateAsync(scale: scale, write: (log, frame) =>
        {
            log.LogPose(world * Truth(frame));
            foreach (var (id, point) in points.Index())
            {
                Observe(log, frame, id, point);
                log.LogLandmark(id, world * point);
            }
        });
        Assert.Equal(
            (alignment, 4, 76),
            (
                (string?)summary["trajectory"]!["alignment"],
                summary.Number("map.landmarks"),
                summary.Number("measurements.count")
            )
        );
        Assert.Equal(1 / unit, summary.Number("trajectory.scale"), 1e-9);
        Assert.Equal(19 * Math.Sin(Math.PI / Frames), summary.Number("trajectory.pathLength"), 1e-9);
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
        Assert.All(errors, path => Assert.Equal(0, summary.Number(path + ".max"), 1e-6));
        Assert.Empty(summary.WarningCodes());
        Assert.Null(summary["finalTrajectory"]);
    }

    [Fact]
    public async Task Pose_errors_come_back_exactly()
    {
        // An offset along the circle's axis that alternates has no mean and no moment, so the best fit leaves it whole.
        Pose Estimate(int frame, double size) =>
            SystemFromWorld
            * new Pose(
                Truth(frame).Rotation * Rotation.Exp(double.DegreesToRadians(2 * size) * Vector3d.UnitZ),
                Truth(frame).Translation + (frame % 2 == 0 ? 0.03 : -0.03) * size * Vector3d.UnitY
            );
        var summary = await EvaluateAsync(
            (log, frame) => log.LogPose(Estimate(frame, 1)),
            log => Enumerable.Range(0, Frames).ToList().ForEach(frame => log.LogFinalPose(frame, Estimate(frame, 0.5)))
        );
        Assert.All(["rmse", "mean", "median", "min", "max"], figure =>
            Assert.Equal(0.03, summary.Number($"trajectory.ate.{figure}"), 1e-12)
        );
        Assert.Equal(0.015, summary.Number("finalTrajectory.ate.rmse"), 1e-12);
        Assert.Equal(2, summary.Number("trajectory.rotation.rmse"), 1e-9);
        var (cos, sin) = (Math.Cos(double.DegreesToRadians(2)), Math.Sin(double.DegreesToRadians(2)));
        Assert.Equal(
            Math.Sqrt(2 * (1 - cos) * (1 - cos) + 2 * sin * sin),
            summary.Number("trajectory.frobenius.mean"),
            1e-12
        );

        // Each step is turned by the 2 degrees, and gains the 6 cm between two offsets.
        Assert.Equal(
            double.Hypot(0.06, 2 * Math.Sin(double.DegreesToRadians(1)) * Math.Sin(Math.PI / Frames)),
            summary.Number("trajectory.rpe.translation.rmse"),
            1e-12
        );
        Assert.Equal(
            Enumerable.Range(0, Frames).Select(frame => (double[])[frame / 10.0, 0.03]),
            Column("trajectory", "time", "translation").Select(row => (double[])[row[0], Math.Round(row[1], 12)])
        );
        Assert.Equal(0.0105, summary.Number("timing.seconds.median"), 1e-12);
    }

    [Fact]
    public async Task Drift_shows_under_origin_alignment_and_the_example_step_measures_it()
    {
        var summary = await EvaluateAsync(
            (log, frame) =>
                log.LogPose(
                    SystemFromWorld
                        * (Truth(frame) with { Translation = Truth(frame).Translation + 0.01 * frame * Vector3d.UnitY })
                ),
            options: new()
            {
                Protocol = new() { Alignment = AlignmentMode.Origin },
                StepFolders = [Path.Combine(Sandbox.Checkout, "scripts/steps")],
            }
        );
        Assert.Equal(0.19, summary.Number("trajectory.ate.max"), 1e-12);
        Assert.Equal(1 / Math.Sin(Math.PI / Frames), summary.Number("steps.drift.percent"), 1e-9);
    }

    [Fact]
    public async Task Measurement_errors_come_back_exactly_and_hidden_points_are_counted_and_stay_in()
    {
        var behindPost = new Vector3d(2.1, 4, 0);
        var summary = await EvaluateAsync(options: new() { Feature = 2 }, write: (log, frame) =>
        {
            Observe(log, frame, 1, new(-1, 4, 0), du: 0.3, dv: -0.4);
            Observe(log, frame, 2, behindPost, du: -1.5, dv: 2);
            Observe(log, frame, 3, new(-1, 4, 2));
        });

        // Halfway to the wall, the line of sight is halfway between the camera's x and the point's.
        var hidden = Enumerable
            .Range(1, Frames - 1)
            .Where(frame => (Truth(frame).Translation.X + behindPost.X) / 2 is > 0.9 and < 1.1)
            .ToList();
        Assert.InRange(hidden.Count, 2, 10);
        Assert.Equal(
            hidden,
            Column("feature", "frame", "occluded").Where(row => row[1] == 1).Select(row => (int)row[0])
        );
        Assert.Equal(
            (38, hidden.Count, 19, 1),
            (
                summary.Number("measurements.count"),
                summary.Number("measurements.occluded"),
                summary.Number("measurements.withoutTruth"),
                summary.Number("features.missed")
            )
        );
        Near.Equal(
            new Vector3d(0.5, 1.5, 2.5),
            new(
                summary.Number("measurements.error.min"),
                summary.Number("measurements.error.mean"),
                summary.Number("measurements.error.max")
            ),
            1e-8
        );
        Near.Equal(
            new Pixel(-0.6, 0.8),
            new(summary.Number("measurements.bias.u"), summary.Number("measurements.bias.v")),
            1e-8
        );
        Assert.Equal(1.5, summary.Number("measurements.disparityError.max"), 1e-8);
        Assert.Equal(
            ["rays-missed", "too-few-poses", "low-coverage"],
            summary.WarningCodes().OrderByDescending(code => code == "rays-missed")
        );
        Assert.Null(summary["trajectory"]!["ate"]);
        Assert.Null(summary["map"]!["error"]);
    }

    [Fact]
    public async Task Map_errors_come_back_exactly_under_each_alignment_with_and_without_the_filter()
    {
        // A square on the wall, bent into a saddle that no fit can flatten, and moved by 10 cm against the first pose.
        Vector3d[] square = [new(-1.5, 4, -0.5), new(-0.5, 4, -0.5), new(-0.5, 4, 0.5), new(-1.5, 4, 0.5)];
        var summary = await EvaluateAsync(
            (log, frame) =>
            {
                log.LogPose(SystemFromWorld * Truth(frame));
                foreach (var id in Enumerable.Range(0, 13).Where(_ => frame == 0))
                {
                    Observe(log, 0, id, square[id % 4]);
                    log.LogLandmark(
                        id,
                        SystemFromWorld * (square[id % 4] + (id % 2 == 0 ? 0.12 : 0.08) * Vector3d.UnitY)
                    );
                }

                if (frame is 1 or 2)
                {
                    log.LogLandmark(12, SystemFromWorld * (square[0] + 50 * Vector3d.UnitY));
                }

                if (frame == 2)
                {
                    log.LogRemoved(12);
                    Observe(log, 0, 13, square[0], at: frame);
                }

                if (frame == 3)
                {
                    log.LogLandmark(13, SystemFromWorld * new Vector3d(0, 90, 0));
                }
            }
        );
        var rows = Column(
            "map",
            "size",
            "origin",
            "originFiltered",
            "rigid",
            "rigidFiltered",
            "scaled",
            "scaledFiltered"
        );
        var scaled = Math.Sqrt(0.5 * 0.0004 / 0.5004);
        Assert.Equal([13, 13, 12, 13], rows.Take(4).Select(row => row[0]));
        Assert.All(rows[2][1..].Zip((double[])[0.1, 0.1, 0.02, 0.02, scaled, scaled]), pair =>
            Assert.Equal(pair.Second, pair.First, 1e-9)
        );
        Assert.All(((int[])[1, 2, 4, 6]).Zip((double[])[51.2 / 13, 0.1, 0.02, scaled]), pair =>
            Assert.Equal(pair.Second, rows[1][pair.First], 1e-9)
        );
        Assert.InRange(rows[1][3], 1, 50);
        Assert.Equal((13, 1), (summary.Number("map.landmarks"), summary.Number("map.outliers")));
        Assert.Equal(0.02, summary.Number("map.error.rmse"), 1e-9);
    }

    [Fact]
    public async Task Lost_frames_resets_and_a_crash_count_against_coverage()
    {
        var other = new Random(2).Pose();
        await EvaluateAsync(
            (log, frame) =>
            {
                if (frame == 8)
                {
                    log.StartNewMap();
                }

                if (frame is < 5 or >= 8)
                {
                    log.LogPose((frame < 5 ? SystemFromWorld : other) * Truth(frame));
                }
            }
        );
        var text = _box.Read("log/log.xml");
        _box.Write("log/log.xml", text[..(text.IndexOf("<frame index=\"16\"", StringComparison.Ordinal) + 60)]);
        var summary = await SummaryAsync(new());
        Assert.Equal(
            (13, 0.65, 1, 4),
            (
                summary.Number("trajectory.pairs"),
                summary.Number("trajectory.coverage"),
                summary.Number("trajectory.resets"),
                summary.Number("trajectory.longestGapFrames")
            )
        );
        Assert.Equal(0.4, summary.Number("trajectory.longestGap"), 1e-12);
        Assert.Equal(0, summary.Number("trajectory.ate.max") + summary.Number("trajectory.rpe.translation.max"), 1e-9);
        Assert.Equal(["log-cut-off", "low-coverage", "resets"], summary.WarningCodes().Order());
    }

    [Fact]
    public async Task A_log_is_never_scored_against_a_sequence_that_has_been_replaced()
    {
        await EvaluateAsync((log, frame) => log.LogPose(Truth(frame)));
        Directory.Move(_box["s"], _box["moved"]);
        Assert.Contains(
            "name it with --sequence",
            (await Assert.ThrowsAsync<InputException>(() => SummaryAsync(new()))).Message
        );
        Assert.Equal(1, (await SummaryAsync(new() { Sequence = _box["moved"] })).Number("trajectory.coverage"));
        (Sequence.Load(_box["moved"]) with { Id = "made-2" }).Save();
        Assert.Contains(
            "made on another sequence",
            (await Assert.ThrowsAsync<InputException>(() => SummaryAsync(new() { Sequence = _box["moved"] }))).Message
        );
    }

    [Fact]
    public async Task Ids_without_a_feature_are_named_and_frames_beyond_the_sequence_refused()
    {
        const string Log =
            "<slamLog sequence=\"../s\">\n<frame index=\"3\"><measurement id=\"1\" u=\"1\" v=\"1\"/><landmark id=\"1\" x=\"0\" y=\"0\" z=\"0\"/></frame></slamLog>";
        _box.Write("log/log.xml", Log);
        Assert.Equal(2, (await SummaryAsync(new())).WarningCodes().Count(code => code == "unknown-feature"));
        _box.Write("log/log.xml", Log.Replace("\"3\"", "\"20\""));
        Assert.Contains(
            "log.xml:2: there is no frame 20",
            (await Assert.ThrowsAsync<InputException>(() => SummaryAsync(new()))).Message
        );
        Assert.False(File.Exists(_box["log/evaluation/summary.json"]));
        _box.Write("log/log.xml", Log.Replace("<measurement id=\"1\" u=\"1\"", "<feature id=\"1\" u=\"700\""));
        Assert.Contains(
            "is not on the 640x480 image",
            (await Assert.ThrowsAsync<InputException>(() => SummaryAsync(new()))).Message
        );
    }

    [Fact]
    public async Task A_single_cameras_log_has_an_unknown_scale_unless_it_says_otherwise()
    {
        MadeSequence.Create(_box["mono"], Camera with { Baseline = 0 }, [Pose.Identity]);
        _box.Write("log/log.xml", "<slamLog sequence=\"../mono\"/>");
        Assert.Equal("sim3", (string?)(await SummaryAsync(new()))["trajectory"]!["alignment"]);
    }

    public void Dispose()
    {
        _reader.Dispose();
        _box.Dispose();
    }

    // A circle of radius 0.5 that faces the wall.
    private static Pose Truth(int frame) =>
        new(
            MadeSequence.Level,
            0.5 * new Vector3d(Math.Cos(Math.Tau * frame / Frames), 0, Math.Sin(Math.Tau * frame / Frames))
        );

    /// <summary>The feature in frame 0, else a measurement; projected by hand from the pose of frame <paramref name="at"/>.</summary>
    private static void Observe(
        LogWriter log,
        int frame,
        long id,
        Vector3d point,
        double du = 0,
        double dv = 0,
        int? at = null
    )
    {
        var (right, depth, up) = point - Truth(at ?? frame).Translation;
        var (u, v) = (300 + 500 * right / depth, 250 - 450 * up / depth);
        if (frame == 0)
        {
            log.LogFeature(id, new(u, v));
        }
        else
        {
            log.LogMeasurement(id, new(u + du, v + dv), u - 50 / depth);
        }
    }

    private List<double[]> Column(string file, params string[] columns) =>
        [.. DataFile.Read(_box[$"log/evaluation/data/{file}.dat"], columns)];

    private Task<JsonNode> EvaluateAsync(
        Action<LogWriter, int> write,
        Action<LogWriter>? finish = null,
        MapScale scale = MapScale.Metric,
        EvaluationOptions? options = null
    )
    {
        using (var log = LogWriter.Create(_box["log"], "injected", _reader, scale))
        {
            for (var frame = 0; frame < Frames; frame++)
            {
                log.BeginFrame(frame);
                write(log, frame);
                log.EndFrame(0.001 * (frame + 1));
            }

            finish?.Invoke(log);
        }

        return SummaryAsync(options ?? new());
    }

    private async Task<JsonNode> SummaryAsync(EvaluationOptions options)
    {
        await Evaluator.EvaluateAsync(
            _box["log"],
            options with
            {
                MoreSteps = VslamEval.Reporting.ReportStep.WithPlots,
            },
            default
        );
        return JsonNode.Parse(_box.Read("log/evaluation/summary.json"))!;
    }
}
