using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;

namespace VslamEval.Tests.Evaluation;

/// <summary>The rotation error that the fit of positions causes is told apart from the system's own.</summary>
public sealed class OrientationFitTests
{
    private const double WobbleDegrees = 0.03;

    [Theory]
    [InlineData(0.3, 1, true)]
    [InlineData(0.07, 1, true)]
    [InlineData(0.02, 1, false)]
    [InlineData(0.3, 2, true)]
    public void A_wide_path_that_is_tilted_against_its_orientations_is_named(double tiltDegrees, int maps, bool warns)
    {
        var score = Score(tiltDegrees, maps, AlignmentMode.Se3);

        // The tilt and the wobble are about axes at right angles, so their squares add.
        Assert.Equal(double.Hypot(tiltDegrees, WobbleDegrees), score.Metrics.Rotation!.Rmse, 1e-6);
        Assert.Equal(WobbleDegrees, score.Metrics.RotationAfterOwnFit!.Rmse, 1e-9);
        Assert.Equal(warns, TrajectoryWarnings.Of(score).Any(warning => warning.Code == "weak-alignment"));
    }

    [Fact]
    public void An_alignment_that_fits_no_positions_is_not_blamed()
    {
        var score = Score(tiltDegrees: 0.3, maps: 1, AlignmentMode.Origin);

        Assert.Equal(WobbleDegrees, score.Metrics.RotationAfterOwnFit!.Rmse, 1e-9);
        Assert.DoesNotContain(TrajectoryWarnings.Of(score), warning => warning.Code == "weak-alignment");
    }

    /// <summary>The positions of each map are tilted about x, and the orientations wobble about z.</summary>
    private static TrajectoryScore Score(double tiltDegrees, int maps, AlignmentMode alignment)
    {
        var tilt = Rotation.Exp(double.DegreesToRadians(tiltDegrees) * Vector3d.UnitX);
        var samples = new List<TrajectorySample>();
        for (var frame = 0; frame < MadeTrajectory.Frames; frame++)
        {
            var truth = MadeTrajectory.Truth(frame);
            var map = frame * maps / MadeTrajectory.Frames;
            var wobble = Rotation.Exp(double.DegreesToRadians(WobbleDegrees) * Math.Pow(-1, frame) * Vector3d.UnitZ);
            var estimate = new Random(map).Pose() * new Pose(wobble * truth.Rotation, tilt * truth.Translation);
            samples.Add(new TrajectorySample(frame, frame / 10.0, truth, estimate, map));
        }

        return TrajectoryScore.OfFrames(samples, new Protocol { Alignment = alignment });
    }
}
