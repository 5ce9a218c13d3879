using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam;
using VslamEval.Studies;

namespace VslamEval.Tests.Slam;

public class InformationFilterTests
{
    private static readonly Setting Turning = Setting.All[2];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Its_Jacobians_by_point_anchor_and_pose_match_central_differences(bool stereo)
    {
        var (random, state, options) = (
            new Random(1),
            new FilterState(Setting.CameraOf(stereo)),
            new EstimatorOptions()
        );
        state.Poses[1] = new(1) { CameraFromWorld = random.Pose(0.2), Index = 3 };
        state.Poses[2] = new(2) { CameraFromWorld = random.Pose(0.2), Index = 9 };
        state.Points[7] = new(Anchor: 1) { Coordinates = new(0.1, -0.2, 0.4) };
        Measurement[] seen = [new(7, new(300, 200), stereo ? 280 : null)];
        var row = Assert.Single(state.Linearise(seen, options).Rows);
        Assert.Equal(Enumerable.Range(0, 15), row.Columns);
        Near.Jacobian(
            Dense([row], 15).ToOurs(),
            step =>
                state.Plus(step).Linearise(seen, options).Rows[0].Residual is var (u, v, right) ? [u, v, right] : [],
            1e-4
        );

        var moved = random.Matrix(15, 1).Column(0) / 10;
        Assert.InRange(
            (moved - Vector<double>.Build.Dense(state.Plus([.. moved]).Minus(state, 15))).L2Norm(),
            0,
            1e-12
        );
    }

    [Theory]
    [InlineData(20, 0)]
    [InlineData(150, 9)]
    public void Marginalising_keeps_the_dense_inverses_block_and_a_near_factor_solves(int size, int added)
    {
        var (random, information) = (new Random(size), new InformationMatrix());
        List<Linearised> Rows(int count, int from, int to) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => new Linearised(
                        [.. Enumerable.Range(from, to - from).OrderBy(_ => random.Next()).Take(6), -1],
                        [.. Enumerable.Range(0, 7).Select(_ => random.Vector())],
                        default
                    )),
            ];
        List<Linearised> rows = [.. Rows(3 * size, 0, size), .. Rows(added, size, size + added)];
        information.Append(size + added);
        information.Add(rows);
        var dense = Dense(rows, size + added).TransposeThisAndMultiply(Dense(rows, size + added));

        var (further, right) = (Rows(size, 0, size), random.Matrix(size + added, 1).Column(0) * 1000);
        var near = information.SolveNear(
            information
                .Factor(
                    further.ConvertAll(row => row with { Rows = Array.ConvertAll(row.Rows, entry => 1.001 * entry) }),
                    0
                )!
                .Value,
            further,
            0,
            [.. right]
        );
        var exact = (dense + Dense(further, size + added).TransposeThisAndMultiply(Dense(further, size + added))).Solve(
            right
        );
        Assert.True(
            size < 100 ? near is null : (exact - Vector<double>.Build.Dense(near)).L2Norm() < 1e-3 * exact.L2Norm()
        );

        int[] kept = [.. Enumerable.Range(0, size + added).Where(entry => entry >= size || random.Next(3) > 0)];
        information.Keep(kept);
        var inverse = dense.Inverse();
        Near.Equal(
            Matrix<double>.Build.Dense(kept.Length, kept.Length, (i, j) => inverse[kept[i], kept[j]]),
            information.Covariance([.. Enumerable.Range(0, kept.Length)])!.Value,
            1e-8
        );
    }

    [Fact]
    public void Without_noise_it_finds_the_truth_and_the_covariance_of_the_whole_problem()
    {
        var exact = new Simulation(Turning, Setting.CameraOf(true), 45, 3, noise: 0).Continued(4, 5);
        var filter = new InformationFilter(Setting.CameraOf(true), new() { Iterations = 10 });
        Near.Equal(Turning.PoseAt(1), Feed(filter, exact), 1e-4);
        Assert.DoesNotContain(exact.First, first =>
            filter.Has(first.Id) && !exact.Steps[^1].Seen.Exists(seen => seen.Id == first.Id)
        );
        Assert.InRange(exact.First.Count(first => filter.Has(first.Id)), 0, 20);

        // The bound comes from the bundle adjuster's Schur complement over all poses and points.
        var (turn, bound) = (Turning.PoseAt(1).Rotation.ToMatrix(), exact.Bound(0)!.Value);
        var difference = turn * filter.Covariance(filter.Frame)!.Value.Get(0, 0) * turn.Transposed() - bound;
        Assert.InRange(Math.Sqrt((difference * difference).Trace), 0, 1e-3 * bound.Trace);
    }

    [Fact]
    public void One_update_is_bundle_adjustment_of_two_frames()
    {
        var (camera, options) = (Setting.CameraOf(true), new EstimatorOptions { Iterations = 10 });
        var pair = new Simulation(Setting.All[0], camera, 60, 8).Continued(1, 9);
        var adjusted = Feed(new BundleEstimator(camera, options), pair);
        Assert.InRange((adjusted.Translation - pair.Poses[^1].Translation).Length, 2e-3, 0.03);
        Near.Equal(adjusted, Feed(new InformationFilter(camera, options), pair), 4e-4);
    }

    [Fact]
    public void The_printed_filter_overshoots_and_the_corrected_one_does_not()
    {
        var (camera, scenes) = (
            Setting.CameraOf(true),
            Enumerable
                .Range(0, 6)
                .Select(seed =>
                    new Simulation(Setting.All[0], Setting.CameraOf(true), 60, seed).Continued(8, 100 + seed)
                )
                .ToList()
        );
        double Beyond(bool corrected) =>
            scenes.Average(scene =>
                Feed(new InformationFilter(camera, new() { RemovesBias = corrected }), scene).Translation.X
                - Feed(new BundleEstimator(camera, new()), scene).Translation.X
            );
        Assert.InRange(Beyond(corrected: false), 3.5e-3, 7e-3);
        Assert.InRange(Beyond(corrected: true), -1e-3, 1e-3);
    }

    [Fact]
    public void A_vague_map_places_a_frame_better_with_its_uncertainty()
    {
        var outcomes = Enumerable
            .Range(0, 25)
            .SelectMany(number => new Trial(Setting.All[0], stereo: false, 30, number, 1).Run(new("i", false, 1, 30)))
            .ToLookup(outcome => outcome.Method);
        double Rmse(string method) => Math.Sqrt(outcomes[method].Average(outcome => outcome.Error.Dot(outcome.Error)));
        Assert.True(Rmse("motion") > 1.2 * Rmse("exact"), $"{Rmse("motion")} against {Rmse("exact")}");
        Assert.InRange(Rmse("approximate") / Rmse("exact"), 0.85, 1.15);
    }

    [Fact]
    public void In_a_forward_turn_no_point_near_the_epipole_locks_bundle_adjustment()
    {
        var adjusted = new Trial(Setting.All[3], stereo: false, 120, 32, 1).Run(new("iv", false, 16, 120))[0];
        Assert.InRange(adjusted.Error.Length, 0, 4 * Math.Sqrt(adjusted.Bound));
    }

    private static Pose Feed(IEstimator estimator, Simulation simulation)
    {
        estimator.Introduce(simulation.First);
        return simulation.Steps.Aggregate(Pose.Identity, (_, step) =>
        {
            estimator.Introduce(step.Introduced);
            return estimator.Update(step.Seen);
        });
    }

    private static Matrix<double> Dense(List<Linearised> rows, int size) =>
        Matrix<double>.Build.Dense(3 * rows.Count, size, (i, j) =>
            Array.IndexOf(rows[i / 3].Columns, j) is >= 0 and var at && rows[i / 3].Rows[at] is var (x, y, z)
                ? ((double[])[x, y, z])[i % 3]
                : 0
        );
}
