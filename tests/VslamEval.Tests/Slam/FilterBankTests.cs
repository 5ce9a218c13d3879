using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Monocular;
using static VslamEval.Tests.Slam.DenseOracle;

namespace VslamEval.Tests.Slam;

/// <summary>The monocular filters and their bank, on points.</summary>
public class FilterBankTests
{
    private const double PixelNoise = 0.3;

    // The simulated camera is still for this many frames, rotates for as many, and then translates too.
    private const int FramesPerMotion = 100;

    private static readonly Camera Camera = new()
    {
        Width = 320,
        Height = 240,
        Fx = 200,
        Fy = 190,
        Cx = 160,
        Cy = 118,
        Distortion = new RadialTangential(-0.28, 0.07, 0.001, -0.002, 0),
    };

    /// <param name="lastEntry">The landmark's inverse depth, or its z where it is Cartesian.</param>
    /// <param name="isInverseDepth">Whether it is in inverse depth.</param>
    [Theory]
    [InlineData(0.4, true)]
    [InlineData(0, true)]
    [InlineData(3, false)]
    public void The_Jacobians_match_central_differences_also_at_infinity(double lastEntry, bool isInverseDepth)
    {
        var random = new Random(1);
        var pose = random.Pose(0.2);
        var anchor = new AnchorPosition();
        var point = new MonoPoint(anchor, worldFromRay: pose.Rotation * Rotation.Exp(random.Vector(0.2)));
        var layout = new MapLayout();
        layout.Add(anchor);
        layout.Add(point);
        if (!isInverseDepth)
        {
            point.DropAnchor();
        }

        var entries = new double[layout.StateSize];
        anchor.Block.WriteTo(entries, new Vector3d(0.3, -0.2, 0.1));
        point.Block.WriteTo(entries, new Vector3d(0.05, -0.02, lastEntry));
        var state = new MonoState(AtRest(pose), entries);

        AssertJacobian(state, state.Project(point, Camera).Jacobian, perturbed =>
        {
            var pixel = perturbed.Project(point, Camera).Pixel;
            return [pixel.U, pixel.V];
        });
        AssertJacobian(state, state.CentreJacobian(), perturbed => Flatten(perturbed.Centre));

        // A point at infinity has no position.
        if (lastEntry > 0)
        {
            AssertJacobian(state, state.PositionJacobian(point), perturbed => Flatten(perturbed.Position(point)));
        }
    }

    [Fact]
    public void Mixing_and_the_likelihood_match_their_dense_formulas()
    {
        const int StateSize = 21;
        const int PartCount = 3;
        var random = new Random(2);
        var parts = new List<JointCovariance>();
        var denseParts = new List<Matrix<double>>();
        for (var i = 0; i < PartCount; i++)
        {
            var root = random.Matrix(StateSize, StateSize);
            var part = new JointCovariance();
            var state = part.Append(StateSize, variance: 0);
            part.AddNoise(state, root.ToOurs());
            parts.Add(part);
            denseParts.Add(root * root.Transpose());
        }

        var weights = random.Matrix(PartCount, PartCount).PointwiseAbs().NormalizeRows(1);
        var offsets = random.Matrix(PartCount, StateSize);

        var mixedOffsets = JointCovariance.Mix(parts, weights.ToOurs(), offsets.ToOurs());

        var expectedCovariance = MixtureCovariance(denseParts, weights.Row(1), offsets);
        Near.Equal(weights * offsets, mixedOffsets, 1e-12);
        Near.Equal(expectedCovariance, Whole(parts[1]), 1e-10);

        // The measurement's noise is 0.5 I, and I more as extra noise.
        const int Rows = 4;
        var jacobian = random.Matrix(Rows, StateSize);
        var innovation = random.Matrix(Rows, 1).Column(0);
        var measurement = new LinearMeasurement(ByFirstEntries(jacobian), [.. innovation], Variance: 0.5)
        {
            ExtraNoise = Matrix.Identity(Rows),
        };

        parts[1].PrepareUpdate([measurement]);
        parts[1].Update(accepted: [true]);

        var innovationCovariance = jacobian * expectedCovariance * jacobian.Transpose() + 1.5 * Identity(Rows);
        var squaredDistance = innovation * innovationCovariance.Solve(innovation);
        var logNormaliser = Math.Log(Math.Pow(Math.Tau, Rows) * innovationCovariance.Determinant());
        Assert.Equal(-(squaredDistance + logNormaliser) / 2, parts[1].LogLikelihood, 1e-9);
    }

    [Fact]
    public void Rotations_on_both_sides_of_a_half_turn_are_mixed_to_the_half_turn()
    {
        var bank = NewBank(models: "rotation:1 general:1", transitions: "0.5");
        double[] angles = [Math.PI - 0.01, 0.01 - Math.PI];
        foreach (var (filter, angle) in bank.Filters.Zip(angles))
        {
            filter.State = filter.State with { Motion = AtRest(TurnedAboutY(angle)) };
        }

        bank.Predict(frames: 1);

        // Averaging the rotation vectors would give no turn at all.
        Assert.All(bank.Filters, filter => Near.Equal(TurnedAboutY(Math.PI), filter.WorldFromCamera, 1e-9));
    }

    [Fact]
    public void Likelihoods_far_below_the_smallest_double_still_weigh_the_models()
    {
        var chain = new ModelChain(TransitionMatrix.Parse("0.9 0.1; 0.3 0.7", modelCount: 2), learns: false);

        chain.Predict();
        chain.Weigh([-5000, -5000 + Math.Log(3)]);

        // The prediction from an even start is 0.6 and 0.4, and the second model is three times as likely.
        Assert.Equal(0.6 / (0.6 + 3 * 0.4), chain.Probabilities[0], 1e-9);
    }

    [Fact]
    public void Learning_finds_the_transitions_of_a_chain()
    {
        var random = new Random(3);
        var chain = new ModelChain(TransitionMatrix.Parse("0.5", modelCount: 2), learns: true);
        double[] switchProbabilities = [0.02, 0.2];
        var trueModel = 0;

        for (var frame = 0; frame < 20_000; frame++)
        {
            if (random.NextDouble() < switchProbabilities[trueModel])
            {
                trueModel = 1 - trueModel;
            }

            // The model's number is measured with a standard deviation of 0.25, so the log-likelihood is -8 error².
            var measured = trueModel + random.Gaussian(0.25);
            chain.Predict();
            chain.Weigh([-8 * measured * measured, -8 * (measured - 1) * (measured - 1)]);
        }

        var trueTransitions = Matrix<double>.Build.DenseOfRowArrays([0.98, 0.02], [0.2, 0.8]);
        Near.Equal(trueTransitions, chain.Transitions(), 0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_bank_tells_the_motions_apart_and_finds_depths_only_from_parallax(int seed)
    {
        var random = new Random(seed);
        var bank = NewBank(models: "stationary rotation:0.1 general:0.1", transitions: "0.95");
        var truePoints = RandomPointsInView(random, count: 30);
        var rays = MeasureAll(random, Pose.Identity, truePoints).ConvertAll(Camera.Unproject);
        var points = bank.AddPoints(rays, PixelNoise, new InverseDepthEstimate(Mean: 1, StandardDeviation: 1));

        // The models are listed in the order in which the camera goes through them.
        var framesRecognised = new int[3];
        for (var frame = 1; frame < 3 * FramesPerMotion; frame++)
        {
            TrackFrame(bank, points, MeasureAll(random, TruePose(frame), truePoints));

            var trueModel = frame / FramesPerMotion;
            if (bank.Chain.Probabilities[trueModel] == bank.Chain.Probabilities.Max())
            {
                framesRecognised[trueModel]++;
            }

            var hasTranslated = frame > 2 * FramesPerMotion;
            Assert.True(hasTranslated || CountWithDepth(bank, points) == 0);
        }

        Assert.All(framesRecognised, count => Assert.InRange(count, 80, 100));
        Assert.Equal(30, CountWithDepth(bank, points));

        // The map is the true one but for a scale.
        var scales = points
            .Zip(truePoints, (point, truth) => bank.State.Position(point).Length / truth.Length)
            .ToList();
        Assert.InRange(scales.Max() / scales.Min(), 1, 1.08);

        AssertConversionKeepsTheEstimate(bank, points);
    }

    /// <summary>Conversion changes the coordinates, and neither the point nor what is known of it.</summary>
    private static void AssertConversionKeepsTheEstimate(FilterBank bank, List<MonoPoint> points)
    {
        var watched = points[0];
        var position = bank.State.Position(watched);
        var covariance = bank.Combined.ProjectCovariance(bank.State.PositionJacobian(watched)).ToMathNet();

        foreach (var point in points)
        {
            bank.MakeCartesian(point);
        }

        bank.Remove([points[1]]);

        // The camera and 29 points are left. The anchor has gone too, since no point needs it.
        Assert.Equal(12 + 3 * 29, bank.Filters[0].Covariance.Size);
        Near.Equal(position, bank.State[watched], 1e-6);
        Near.Equal(covariance, bank.Combined.ProjectCovariance(bank.State.PositionJacobian(watched)), 1e-9);
    }

    /// <summary>Checks the Jacobian of a function of the state by central differences.</summary>
    private static void AssertJacobian(MonoState state, SparseJacobian jacobian, Func<MonoState, double[]> function)
    {
        Near.Jacobian(jacobian.Values, error =>
        {
            var wholeError = WholeError(jacobian, error, state.Entries.Length);
            return function(state.Corrected(wholeError));
        });
    }

    /// <summary>The textbook covariance of a mixture whose parts have their means in the rows of a matrix.</summary>
    private static Matrix<double> MixtureCovariance(
        List<Matrix<double>> parts,
        Vector<double> weights,
        Matrix<double> means
    )
    {
        var mean = weights * means;
        var sum = Matrix<double>.Build.Dense(means.ColumnCount, means.ColumnCount);
        for (var i = 0; i < parts.Count; i++)
        {
            var offset = means.Row(i) - mean;
            sum += weights[i] * (parts[i] + offset.OuterProduct(offset));
        }

        return sum;
    }

    private static ConstantVelocity AtRest(Pose pose) => new(pose, Linear: default, Angular: default);

    private static Pose TurnedAboutY(double angle) => new(Rotation.Exp(angle * Vector3d.UnitY), default);

    private static FilterBank NewBank(string models, string transitions)
    {
        var parsedModels = MotionModel.ParseList(models);
        var chain = new ModelChain(TransitionMatrix.Parse(transitions, parsedModels.Length), learns: false);
        return new FilterBank(Camera, parsedModels, chain, initialSpeed: 1);
    }

    private static List<Vector3d> RandomPointsInView(Random random, int count)
    {
        var points = new List<Vector3d>();
        for (var i = 0; i < count; i++)
        {
            var depth = 2 + 4 * random.NextDouble();
            var pixel = new Pixel(random.Next(50, 270), random.Next(30, 210));
            points.Add(depth * Camera.Unproject(pixel));
        }

        return points;
    }

    /// <summary>The camera swings to and fro, and later speeds up along a line until it keeps a steady speed.</summary>
    private static Pose TruePose(int frame)
    {
        const int SteadyFrom = 215;
        var rotation = Rotation.Exp(Swing(frame, start: FramesPerMotion) * new Vector3d(0.03, 0.1, 0));

        // The steady speed is the slope that the swing has reached by then.
        var speedingUp = Swing(Math.Min(frame, SteadyFrom), start: 2 * FramesPerMotion);
        var steady = Math.Max(0, frame - SteadyFrom) * Math.Sin(0.75) / 20;
        return new Pose(rotation, (speedingUp + steady) * new Vector3d(0.3, 0.1, 0));

        static double Swing(int frame, int start) => 1 - Math.Cos(Math.Max(0, frame - start) / 20.0);
    }

    private static List<Pixel> MeasureAll(Random random, Pose worldFromCamera, List<Vector3d> points)
    {
        var pixels = new List<Pixel>();
        foreach (var point in points)
        {
            var (u, v) = Camera.Project(worldFromCamera.Inverse() * point);
            pixels.Add(new Pixel(u + random.Gaussian(PixelNoise), v + random.Gaussian(PixelNoise)));
        }

        return pixels;
    }

    /// <summary>One cycle of the bank, in which every landmark is found.</summary>
    private static void TrackFrame(FilterBank bank, List<MonoPoint> points, List<Pixel> measured)
    {
        const double TypicalInverseDepth = 1;
        bank.Predict(frames: 1);
        bank.AddProcessNoise(TypicalInverseDepth);
        var matches = new List<BankMatch>();
        foreach (var (point, pixel) in points.Zip(measured))
        {
            matches.Add(new BankMatch(bank.PredictPixel(point, PixelNoise, TypicalInverseDepth), pixel));
        }

        bank.PrepareUpdate(matches, PixelNoise);
        Assert.True(bank.TryUpdate(accepted: [.. matches.Select(_ => true)]));
    }

    /// <summary>The landmarks whose 95% interval leaves out infinity.</summary>
    private static int CountWithDepth(FilterBank bank, List<MonoPoint> points)
    {
        var estimates = points.Select(bank.Combined.InverseDepth);
        return estimates.Count(estimate => estimate.Mean > 1.96 * estimate.StandardDeviation);
    }
}
