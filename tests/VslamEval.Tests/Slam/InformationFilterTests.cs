using VslamEval.Slam.Estimation;
using VslamEval.Slam.Filtering;
using VslamEval.Studies.WhyFilter;

namespace VslamEval.Tests.Slam;

/// <summary>
/// The information filter on the simulated scenes of the study "Why Filter?". The oracles are the simulation's truth,
/// and bundle adjustment of the same measurements.
/// </summary>
public class InformationFilterTests
{
    private static readonly Setting Sideways = Setting.All[0];
    private static readonly Setting Turning = Setting.All[2];
    private static readonly Setting ForwardTurn = Setting.All[3];
    private static readonly Camera StereoCamera = Setting.CameraOf(stereo: true);

    [Fact]
    public void Without_noise_it_finds_the_truth_and_the_covariance_of_the_whole_problem()
    {
        var scene = new Simulation(Turning, StereoCamera, points: 45, seed: 3, noise: 0).Continued(frames: 4, seed: 5);
        var filter = new InformationFilter(StereoCamera, new EstimatorOptions { Iterations = 10 });
        var truth = Turning.PoseAt(1);

        var estimate = RunToEnd(filter, scene);

        Near.Equal(truth, estimate, 1e-4);

        // Most of the first points have left the view by the end, and with it the state.
        var survivors = scene.First.Select(measurement => measurement.Id).Where(filter.Has).ToList();
        var lastSeen = scene.Steps[^1].Seen.Select(measurement => measurement.Id).ToHashSet();
        Assert.All(survivors, id => Assert.Contains(id, lastSeen));
        Assert.InRange(survivors.Count, 0, 20);

        // The bound on the position comes from the bundle adjuster's Schur complement over all poses and points.
        var bound = scene.Bound(start: 0)!.Value;
        var rotation = truth.Rotation.ToMatrix();
        var covarianceInCamera = filter.Covariance(filter.Frame)!.Value.Get(0, 0);
        var difference = rotation * covarianceInCamera * rotation.Transposed() - bound;
        Assert.InRange(Math.Sqrt((difference * difference).Trace), 0, 1e-3 * bound.Trace);
    }

    [Fact]
    public void One_update_is_bundle_adjustment_of_two_frames()
    {
        var options = new EstimatorOptions { Iterations = 10 };
        var scene = new Simulation(Sideways, StereoCamera, points: 60, seed: 8).Continued(frames: 1, seed: 9);

        var adjusted = RunToEnd(new BundleEstimator(StereoCamera, options), scene);
        var filtered = RunToEnd(new InformationFilter(StereoCamera, options), scene);

        // The two agree far better with each other than the noise lets them agree with the truth.
        var errorOfAdjustment = (adjusted.Translation - scene.Poses[^1].Translation).Length;
        Assert.InRange(errorOfAdjustment, 2e-3, 0.03);
        Near.Equal(adjusted, filtered, 4e-4);
    }

    [Fact]
    public void The_printed_filter_overshoots_and_the_corrected_one_does_not()
    {
        var scenes = new List<Simulation>();
        for (var seed = 0; seed < 6; seed++)
        {
            scenes.Add(new Simulation(Sideways, StereoCamera, points: 60, seed).Continued(frames: 8, 100 + seed));
        }

        Assert.InRange(MeanOvershoot(scenes, removesBias: false), 3.5e-3, 7e-3);
        Assert.InRange(MeanOvershoot(scenes, removesBias: true), -1e-3, 1e-3);
    }

    [Fact]
    public void A_vague_map_places_a_frame_better_with_its_uncertainty()
    {
        const int Points = 30;
        var cell = new Cell("i", IsStereo: false, Frames: 1, Points);
        var outcomes = new List<Outcome>();
        for (var number = 0; number < 25; number++)
        {
            outcomes.AddRange(new Trial(Sideways, stereo: false, Points, number, seed: 1).Run(cell));
        }

        double RmseOf(string method)
        {
            var errors = outcomes.Where(outcome => outcome.Method == method).Select(outcome => outcome.Error);
            return Math.Sqrt(errors.Average(error => error.Dot(error)));
        }

        Assert.True(RmseOf("motion") > 1.2 * RmseOf("exact"), $"{RmseOf("motion")} against {RmseOf("exact")}");
        Assert.InRange(RmseOf("approximate") / RmseOf("exact"), 0.85, 1.15);
    }

    [Fact]
    public void In_a_forward_turn_no_point_near_the_epipole_locks_bundle_adjustment()
    {
        const int Points = 120;
        var trial = new Trial(ForwardTurn, stereo: false, Points, number: 32, seed: 1);

        var adjusted = trial.Run(new Cell("iv", IsStereo: false, Frames: 16, Points))[0];

        // The bound is a variance, so this allows four standard deviations.
        Assert.InRange(adjusted.Error.Length, 0, 4 * Math.Sqrt(adjusted.Bound));
    }

    /// <summary>Feeds an estimator all frames of a simulation, and returns its last pose.</summary>
    private static Pose RunToEnd(IEstimator estimator, Simulation simulation)
    {
        estimator.Introduce(simulation.First);
        var pose = Pose.Identity;
        foreach (var step in simulation.Steps)
        {
            estimator.Introduce(step.Introduced);
            pose = estimator.Update(step.Seen);
        }

        return pose;
    }

    /// <summary>How much further along the path the filter ends than bundle adjustment does, in metres.</summary>
    private static double MeanOvershoot(List<Simulation> scenes, bool removesBias)
    {
        var overshoots = new List<double>();
        foreach (var scene in scenes)
        {
            var filter = new InformationFilter(StereoCamera, new EstimatorOptions { RemovesBias = removesBias });
            var adjuster = new BundleEstimator(StereoCamera, new EstimatorOptions());
            overshoots.Add(RunToEnd(filter, scene).Translation.X - RunToEnd(adjuster, scene).Translation.X);
        }

        return overshoots.Average();
    }
}
