using VslamEval.Evaluation;
using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using static VslamEval.Tests.Evaluation.WallRun;

namespace VslamEval.Tests.Evaluation;

/// <summary>Logs with errors in their poses whose statistics have a closed form, which is the oracle.</summary>
public sealed class InjectedPoseErrorTests : IDisposable
{
    /// <summary>The distance between two neighbours of the frames on a circle of diameter 1.</summary>
    private static readonly double StepLength = Math.Sin(Math.PI / Frames);

    private readonly WallRun _run = new();

    [Fact]
    public async Task Pose_errors_come_back_exactly()
    {
        const double Offset = 0.03;
        const double RollDegrees = 2;
        _run.WriteLog(
            writeFrame: (log, frame) => log.LogPose(OffsetAndRolled(frame, Offset, RollDegrees)),
            writeFinal: log =>
            {
                for (var frame = 0; frame < Frames; frame++)
                {
                    log.LogFinalPose(frame, OffsetAndRolled(frame, Offset / 2, RollDegrees / 2));
                }
            }
        );

        var summary = await _run.EvaluateAsync();

        string[] statistics = ["rmse", "mean", "median", "min", "max"];
        Assert.All(statistics, name => Assert.Equal(Offset, summary.Number($"trajectory.ate.{name}"), 1e-12));
        Assert.Equal(Offset / 2, summary.Number("finalTrajectory.ate.rmse"), 1e-12);
        Assert.Equal(RollDegrees, summary.Number("trajectory.rotation.rmse"), 1e-9);

        // The matrix of the roll differs from the identity in two cosines and two sines.
        var roll = double.DegreesToRadians(RollDegrees);
        var frobenius = Math.Sqrt(2 * Math.Pow(1 - Math.Cos(roll), 2) + 2 * Math.Pow(Math.Sin(roll), 2));
        Assert.Equal(frobenius, summary.Number("trajectory.frobenius.mean"), 1e-12);

        // Each step is turned by the roll, and at right angles to that it gains the distance between two offsets.
        var rpe = double.Hypot(2 * Offset, 2 * Math.Sin(roll / 2) * StepLength);
        Assert.Equal(rpe, summary.Number("trajectory.rpe.translation.rmse"), 1e-12);

        var frameTimes = Enumerable.Range(0, Frames).Select(frame => frame / 10.0);
        var errorsByFrame = _run.Column("trajectory", "translation").Select(error => Math.Round(error, 12));
        Assert.Equal(frameTimes, _run.Column("trajectory", "time"));
        Assert.Equal(Enumerable.Repeat(Offset, Frames), errorsByFrame);
        Assert.Equal(0.0105, summary.Number("timing.seconds.median"), 1e-12);
    }

    [Fact]
    [Trait("Category", Peers.Category)]
    public async Task Drift_shows_under_origin_alignment_and_the_example_step_measures_it()
    {
        const double DriftPerFrame = 0.01;
        _run.WriteLog(
            (log, frame) =>
            {
                var truth = TruePose(frame);
                var drifted = truth with { Translation = truth.Translation + DriftPerFrame * frame * Vector3d.UnitY };
                log.LogPose(SystemFromWorld * drifted);
            }
        );
        var options = new EvaluationOptions
        {
            Protocol = new Protocol { Alignment = AlignmentMode.Origin },
            StepFolders = [Path.Combine(Sandbox.Checkout, "scripts/steps")],
        };

        var summary = await _run.EvaluateAsync(options);

        Assert.Equal(DriftPerFrame * (Frames - 1), summary.Number("trajectory.ate.max"), 1e-12);
        Assert.Equal(100 * DriftPerFrame / StepLength, summary.Number("steps.drift.percent"), 1e-9);
    }

    [Fact]
    public async Task Lost_frames_resets_and_a_crash_count_against_coverage()
    {
        // Frames 0 to 4 lie in one map, 5 to 7 are lost, and 8 to 15 lie in another. The log breaks off in frame 16.
        var secondMapFromWorld = new Random(2).Pose();
        _run.WriteLog(
            (log, frame) =>
            {
                if (frame == 8)
                {
                    log.StartNewMap();
                }

                if (frame < 5)
                {
                    log.LogPose(SystemFromWorld * TruePose(frame));
                }
                else if (frame >= 8)
                {
                    log.LogPose(secondMapFromWorld * TruePose(frame));
                }
            }
        );

        // The results of the whole log must not outlive it.
        await _run.EvaluateAsync();
        CutLogOffWithin(frame: 16);

        var summary = await _run.EvaluateAsync();

        Assert.Equal(13, summary.Number("trajectory.pairs"));
        Assert.Equal(0.65, summary.Number("trajectory.coverage"));
        Assert.Equal(1, summary.Number("trajectory.resets"));
        Assert.Equal(4, summary.Number("trajectory.longestGapFrames"));
        Assert.Equal(0.4, summary.Number("trajectory.longestGap"), 1e-12);
        Assert.Equal(0, summary.Number("trajectory.ate.max") + summary.Number("trajectory.rpe.translation.max"), 1e-9);
        Assert.Equal(["log-cut-off", "low-coverage", "resets"], summary.WarningCodes().Order());
    }

    public void Dispose() => _run.Dispose();

    /// <summary>
    /// The true pose, rolled about the optical axis, and moved along the circle's axis to alternate sides. Such an
    /// offset has no mean and no moment, so the best fit leaves it whole.
    /// </summary>
    private static Pose OffsetAndRolled(int frame, double offset, double rollDegrees)
    {
        var truth = TruePose(frame);
        var roll = Rotation.Exp(double.DegreesToRadians(rollDegrees) * Vector3d.UnitZ);
        var signedOffset = frame % 2 == 0 ? offset : -offset;
        return SystemFromWorld * new Pose(truth.Rotation * roll, truth.Translation + signedOffset * Vector3d.UnitY);
    }

    /// <summary>Truncates the log in the middle of a frame's text, as a crash would.</summary>
    private void CutLogOffWithin(int frame)
    {
        var text = _run.Box.Read("log/log.xml");
        var frameStart = text.IndexOf($"<frame index=\"{frame}\"", StringComparison.Ordinal);
        _run.Box.Write("log/log.xml", text[..(frameStart + 60)]);
    }
}
