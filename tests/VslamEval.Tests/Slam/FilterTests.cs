using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam;

namespace VslamEval.Tests.Slam;

public class FilterTests
{
    private static readonly Camera Camera = new()
    {
        Width = 640,
        Height = 480,
        Fx = 500,
        Fy = 480,
        Cx = 310,
        Cy = 245,
        Baseline = 0.12,
    };

    [Theory]
    [InlineData(0.4)]
    [InlineData(0)]
    public void The_measurement_Jacobian_matches_central_differences_also_at_infinity(double inverseDepth)
    {
        var random = new Random(1);
        var anchor = random.Pose();
        var camera = anchor * random.Pose(0.15);
        AnchoredPoint Point(double[] error) =>
            new(
                new(ConstantVelocity.Corrected(anchor, error.AsSpan(6)), 12),
                new(0.2, -0.1, 1),
                inverseDepth + error[12],
                18
            );
        Near.Jacobian(Point(new double[13]).ProjectionJacobian(Camera, camera).Values, error =>
            Flat(
                Point(error)
                    .Project(
                        Camera,
                        ConstantVelocity.Corrected(camera, error).Inverse() * Point(error).Anchor.WorldFromAnchor
                    )
            )
        );
    }

    [Fact]
    public void The_position_Jacobian_matches_central_differences()
    {
        var anchor = new Random(2).Pose();
        AnchoredPoint Point(double[] error) =>
            new(new(ConstantVelocity.Corrected(anchor, error), 12), new(0.2, -0.1, 1), 0.4 + error[6], 18);
        Near.Jacobian(Point(new double[7]).PositionJacobian().Values, error => Flat(Point(error).Position));
    }

    [Fact]
    public void The_motion_Jacobian_matches_central_differences()
    {
        var random = new Random(3);
        var motion = new ConstantVelocity(random.Pose(), random.Vector(2), random.Vector(2));
        Near.Jacobian(motion.Transition(0.2), error =>
        {
            var (after, nominal) = (motion.Corrected(error).After(0.2), motion.After(0.2));
            var (translation, rotation) = (after.WorldFromCamera * nominal.WorldFromCamera.Inverse()).Log();
            return Flat(translation, rotation, after.Linear - nominal.Linear, after.Angular - nominal.Angular);
        });
    }

    [Fact]
    public void The_sparse_update_matches_the_dense_Kalman_equations()
    {
        var random = new Random(4);
        var (covariance, p) = RandomCovariance(random, 40);
        var observations = RandomObservations(random, 40, 9);
        bool[] accepted = [.. observations.Select((_, i) => i % 4 != 1)];
        covariance.Prepare(observations);
        var correction = covariance.Update(observations, accepted)!;

        var (h, innovation) = Dense([.. observations.Where((_, i) => accepted[i])], 40);
        var gain = p * h.Transpose() * (h * p * h.Transpose() + 0.25 * Identity(h.RowCount)).Inverse();
        Assert.InRange((gain * innovation - Vector<double>.Build.Dense(correction)).L2Norm(), 0, 1e-9);
        Near.Equal(p - gain * h * p, Whole(covariance), 1e-9);
    }

    [Fact]
    public void Prediction_cloning_and_marginalisation_match_dense_products()
    {
        var random = new Random(5);
        var (covariance, p) = RandomCovariance(random, 70);
        var f = random.Matrix(12, 12);
        covariance.Assign(0, new([.. Enumerable.Range(0, 12)], f.ToOurs()));
        covariance.AppendCopyOfFirst(6);
        int[] kept = [.. Enumerable.Range(0, 76).Where(i => i % 7 != 3)];
        covariance.Keep(kept);
        var all = Identity(70).Stack(Identity(70).SubMatrix(0, 6, 0, 70)) * f.DiagonalStack(Identity(58));
        var map = Matrix<double>.Build.DenseOfRowVectors(kept.Select(all.Row));
        Near.Equal(map * p * map.Transpose(), Whole(covariance), 1e-9);
    }

    [Fact]
    public void Joint_compatibility_finds_mismatches_that_each_pass_on_their_own()
    {
        // All matches share one large, unknown shift, as from an uncertain camera. Two of them disagree with it.
        var random = new Random(6);
        var covariance = new JointCovariance();
        int[] shift = [covariance.Append(100), covariance.Append(100), covariance.Append(100)];
        var observations = Enumerable
            .Range(0, 20)
            .Select(i => new Observation(
                new(shift, Identity(3).ToOurs()),
                Flat(new Vector3d(i is 4 or 11 ? -2 : 6, -3, 1) + random.Vector(0.3)),
                0.25
            ))
            .ToList();
        var test = new JointCompatibility();
        var s = covariance.Prepare(observations).ToMathNet();
        var verdicts = test.Judge(observations, s.ToOurs(), _ => 3);
        Assert.Equal([4, 11], Enumerable.Range(0, 20).Where(i => verdicts[i] != Verdict.Compatible));

        double Statistic(params int[] without) =>
            Dense([.. observations.Where((_, i) => !without.Contains(i))], 3) is var (h, innovation)
                ? innovation * (100 * h * h.Transpose() + 0.25 * Identity(h.RowCount)).Solve(innovation)
                : 0;
        Assert.Equal(Statistic(4, 11) - Statistic(4, 11, 7), test.Distances[7], 1e-8);
        Assert.Equal(
            [Verdict.Unconfirmed],
            test.Judge(observations[..1], covariance.Prepare(observations[..1]), _ => 3)
        );
    }

    [Theory]
    [InlineData(3, 0.5)]
    [InlineData(3, 0.999)]
    [InlineData(300, 0.99)]
    public void The_chi_square_quantile_is_within_two_percent(int freedom, double probability) =>
        Assert.Equal(
            1,
            JointCompatibility.ChiSquare(freedom, Normal.InvCDF(0, 1, probability))
                / ChiSquared.InvCDF(freedom, probability),
            0.02
        );

    [Fact]
    public void The_filter_is_consistent_when_the_world_follows_its_model()
    {
        const int Runs = 60;
        var nees = Enumerable.Range(0, Runs).Sum(seed => PoseNees(new(seed)));
        Assert.InRange(nees, ChiSquared.InvCDF(6 * Runs, 0.001), ChiSquared.InvCDF(6 * Runs, 0.999));
    }

    // Forty frames, with a new bundle every tenth and the oldest marginalised.
    private static double PoseNees(Random random)
    {
        const double Step = 1.0 / 30,
            Noise = 0.3,
            Jump = 0.03;
        var perDisparity = 1 / (Camera.Fx * Camera.Baseline);
        var (filter, truth) = (
            new BundleFilter(0.2, 0.2),
            new ConstantVelocity(Pose.Identity, random.Vector(0.2), random.Vector(0.2))
        );
        var map = new List<(AnchoredPoint Point, Vector3d Truth)>();
        for (var frame = 0; frame < 40; frame++)
        {
            if (frame % 10 == 0)
            {
                var points = Enumerable
                    .Range(0, 10)
                    .Select(_ =>
                        (2 + 2 * random.NextDouble()) * Camera.Unproject(new(random.Next(640), random.Next(480)))
                    )
                    .ToList();
                var added = filter.AddBundle(
                    points.Select(point =>
                        (point / point.Z, 1 / point.Z + random.Gaussian(Noise * perDisparity), Noise * perDisparity)
                    )
                );
                map.AddRange(added.Zip(points.Select(point => truth.WorldFromCamera * point)));
                filter.Remove(map.SkipLast(25).Select(entry => entry.Point).ToHashSet());
                map = [.. map.TakeLast(25)];
            }

            truth = (
                truth with
                {
                    Linear = truth.Linear + random.Vector(Jump),
                    Angular = truth.Angular + random.Vector(Jump),
                }
            ).After(Step);
            filter.Disturb(filter.Predict(Step), Jump, Jump);
            var observations = map.ConvertAll(entry =>
            {
                var seen = truth.WorldFromCamera.Inverse() * entry.Truth;
                var measured =
                    new Vector3d(Camera.Project(seen).U, Camera.Project(seen).V, 1 / (perDisparity * seen.Z))
                    + random.Vector(Noise);
                var predicted = entry.Point.Project(
                    Camera,
                    filter.WorldFromCamera.Inverse() * entry.Point.Anchor.WorldFromAnchor
                );
                return new Observation(
                    entry.Point.ProjectionJacobian(Camera, filter.WorldFromCamera),
                    Flat(measured - predicted),
                    Noise * Noise
                );
            });
            filter.Prepare(observations);
            Assert.True(filter.Update(observations, [.. observations.Select(_ => true)]));
        }

        var (translation, rotation) = (filter.WorldFromCamera.Inverse() * truth.WorldFromCamera).Log();
        var error = Vector<double>.Build.Dense(Flat(translation, rotation));
        return error * filter.PoseCovariance.ToMathNet().Solve(error);
    }

    private static double[] Flat(params Vector3d[] vectors) => [.. vectors.SelectMany(v => (double[])[v.X, v.Y, v.Z])];

    private static Matrix<double> Identity(int n) => Matrix<double>.Build.DenseIdentity(n);

    private static Numerics.Matrix Whole(JointCovariance covariance) =>
        covariance.Project(new([.. Enumerable.Range(0, covariance.Size)], Identity(covariance.Size).ToOurs()));

    private static (JointCovariance, Matrix<double>) RandomCovariance(Random random, int n)
    {
        var (covariance, root) = (new JointCovariance(), random.Matrix(n, n));
        Enumerable.Range(0, n).ToList().ForEach(_ => covariance.Append(1));
        covariance.AddNoise(0, root.ToOurs());
        return (covariance, Identity(n) + root * root.Transpose());
    }

    private static List<Observation> RandomObservations(Random random, int n, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => new Observation(
                    new([.. Enumerable.Range(0, n).OrderBy(_ => random.Next()).Take(7)], random.Matrix(3, 7).ToOurs()),
                    Flat(random.Vector()),
                    0.25
                )),
        ];

    private static (Matrix<double> H, Vector<double> Innovation) Dense(List<Observation> observations, int n) =>
        (
            Matrix<double>.Build.Dense(3 * observations.Count, n, (row, column) =>
                observations[row / 3].Jacobian is var (columns, values)
                && Array.IndexOf(columns, column) is >= 0 and var k
                    ? values[row % 3, k]
                    : 0
            ),
            Vector<double>.Build.DenseOfEnumerable(observations.SelectMany(observation => observation.Innovation))
        );
}
