using MathNet.Numerics.LinearAlgebra;
using VslamEval.Slam;

namespace VslamEval.Tests.Slam;

/// <summary>The monocular filters and their bank, on points.</summary>
public class FilterBankTests
{
    private const double Noise = 0.3;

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
    private static readonly MotionModel[] Three = MotionModel.ParseList("stationary rotation:0.1 general:0.1");

    [Theory]
    [InlineData(0.4, true)]
    [InlineData(0, true)]
    [InlineData(3, false)]
    public void The_Jacobians_match_central_differences_also_at_infinity(double last, bool isInverse)
    {
        var random = new Random(1);
        var pose = random.Pose(0.2);
        var slot = new PointSlot(new() { Index = 12 }, pose.Rotation * Rotation.Exp(random.Vector(0.2))) { Index = 15 };
        slot.Anchor = isInverse ? slot.Anchor : null;
        var state = new MonoState(new(pose, default, default), [.. new double[12], 0.3, -0.2, 0.1, 0.05, -0.02, last]);
        MonoState With(SparseJacobian jacobian, double[] error) =>
            state.Corrected([
                .. Enumerable
                    .Range(0, 18)
                    .Select(i => Array.IndexOf(jacobian.Columns, i) is >= 0 and var at ? error[at] : 0),
            ]);

        var byPixel = state.Project(slot, Camera).Jacobian;
        Near.Jacobian(byPixel.Values, error =>
            With(byPixel, error).Project(slot, Camera).Pixel is var (u, v) ? [u, v] : []
        );
        Near.Jacobian(state.CentreJacobian.Values, error => Flat(With(state.CentreJacobian, error).Centre));
        if (last > 0 && state.Position(slot).Jacobian is var byPosition)
        {
            Near.Jacobian(byPosition.Values, error => Flat(With(byPosition, error).Position(slot).Position));
        }
    }

    [Fact]
    public void Mixing_and_the_likelihood_match_their_dense_formulas()
    {
        var random = new Random(2);
        var parts = Enumerable
            .Range(0, 3)
            .Select(_ => random.Matrix(21, 21))
            .Select(root => (Root: root, Joint: new JointCovariance()))
            .ToList();
        foreach (var (root, joint) in parts)
        {
            Enumerable.Range(0, 21).ToList().ForEach(_ => joint.Append(0));
            joint.AddNoise(0, root.ToOurs());
        }

        var (weights, offsets) = (random.Matrix(3, 3).PointwiseAbs().NormalizeRows(1), random.Matrix(3, 21));
        Near.Equal(
            weights * offsets,
            JointCovariance.Mix(parts.ConvertAll(part => part.Joint), weights.ToOurs(), offsets.ToOurs()),
            1e-12
        );
        int[] all = [.. Enumerable.Range(0, 21)];
        var mean = weights.Row(1) * offsets;
        var mixed = parts
            .Select(
                (part, i) =>
                    weights[1, i]
                    * (part.Root * part.Root.Transpose() + (offsets.Row(i) - mean).OuterProduct(offsets.Row(i) - mean))
            )
            .Aggregate((a, b) => a + b);
        Near.Equal(mixed, parts[1].Joint.Project(new(all, Numerics.Matrix.Identity(21))), 1e-10);

        var (h, innovation) = (random.Matrix(4, 21), random.Matrix(4, 1).Column(0));
        Observation[] observed =
        [
            new(new(all, h.ToOurs()), [.. innovation], 0.5) { MoreNoise = Numerics.Matrix.Identity(4) },
        ];
        parts[1].Joint.Prepare(observed);
        parts[1].Joint.Update(observed, [true]);
        var s = h * mixed * h.Transpose() + 1.5 * Matrix<double>.Build.DenseIdentity(4);
        Assert.Equal(
            -(innovation * s.Solve(innovation) + Math.Log(Math.Pow(Math.Tau, 4) * s.Determinant())) / 2,
            parts[1].Joint.LogLikelihood,
            1e-9
        );
    }

    [Fact]
    public void Rotations_on_both_sides_of_a_half_turn_are_mixed_to_the_half_turn()
    {
        var bank = new FilterBank(
            Camera,
            MotionModel.ParseList("rotation:1 general:1"),
            new(ModelChain.ParseTransitions("0.5", 2), learns: false),
            1
        );
        foreach (var (filter, angle) in bank.Filters.Zip((double[])[Math.PI - 0.01, 0.01 - Math.PI]))
        {
            filter.State = filter.State with
            {
                Motion = new(new(Rotation.Exp(angle * Vector3d.UnitY), default), default, default),
            };
        }

        bank.Predict(1);
        Assert.All(bank.Filters, filter =>
            Near.Equal(new Pose(Rotation.Exp(Math.PI * Vector3d.UnitY), default), filter.WorldFromCamera, 1e-9)
        );
    }

    [Fact]
    public void Likelihoods_far_below_the_smallest_double_still_weigh_the_models()
    {
        var chain = new ModelChain(ModelChain.ParseTransitions("0.9 0.1; 0.3 0.7", 2), learns: false);
        chain.Predict();
        chain.Weigh([-5000, -5000 + Math.Log(3)]);
        Assert.Equal(0.6 / (0.6 + 3 * 0.4), chain.Probabilities[0], 1e-9);
    }

    [Fact]
    public void Learning_finds_the_transitions_of_a_chain()
    {
        var (random, chain, model) = (
            new Random(3),
            new ModelChain(ModelChain.ParseTransitions("0.5", 2), learns: true),
            0
        );
        for (var frame = 0; frame < 20_000; frame++)
        {
            model = random.NextDouble() < (model == 0 ? 0.02 : 0.2) ? 1 - model : model;
            var seen = model + random.Gaussian(0.25);
            chain.Predict();
            chain.Weigh([-8 * seen * seen, -8 * (seen - 1) * (seen - 1)]);
        }

        Near.Equal(Matrix<double>.Build.DenseOfRowArrays([0.98, 0.02], [0.2, 0.8]), chain.Transitions, 0.03);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_bank_tells_the_motions_apart_and_finds_depths_only_from_parallax(int seed)
    {
        var random = new Random(seed);
        var bank = new FilterBank(Camera, Three, new(ModelChain.ParseTransitions("0.95", 3), learns: false), 1);
        var points = Enumerable
            .Range(0, 30)
            .Select(_ =>
                (2 + 4 * random.NextDouble()) * Camera.Unproject(new(random.Next(50, 270), random.Next(30, 210)))
            )
            .ToList();
        Pixel Measured(Pose truth, Vector3d point) =>
            Camera.Project(truth.Inverse() * point) is var (u, v)
                ? new(u + random.Gaussian(Noise), v + random.Gaussian(Noise))
                : default;
        var slots = bank.Add(points.Select(point => Camera.Unproject(Measured(Pose.Identity, point))), Noise, 1, 1);
        int Bounded() =>
            slots.Count(slot => bank.InverseDepth(slot) is var (mean, deviation) && mean > 1.96 * deviation);
        static double Swing(int frame, int start) => 1 - Math.Cos(Math.Max(0, frame - start) / 20.0);
        var right = new int[3];
        for (var frame = 1; frame < 300; frame++)
        {
            var truth = new Pose(
                Rotation.Exp(Swing(frame, 100) * new Vector3d(0.03, 0.1, 0)),
                Math.Max(0, Swing(Math.Min(frame, 215), 200) + (Math.Max(frame, 215) - 215) * Math.Sin(0.75) / 20)
                    * new Vector3d(0.3, 0.1, 0)
            );
            bank.Predict(1);
            bank.Disturb(model => model.Acceleration, 1);
            bank.Prepare(
                [.. slots.Zip(points, (slot, point) => (bank.Expect(slot, Noise, 1).Each, Measured(truth, point)))],
                Noise
            );
            Assert.True(bank.Update([.. slots.Select(_ => true)]));
            right[frame / 100] += bank.Chain.Probabilities[frame / 100] == bank.Chain.Probabilities.Max() ? 1 : 0;
            Assert.True(frame > 200 || Bounded() == 0);
        }

        Assert.All(right, count => Assert.InRange(count, 80, 100));
        Assert.Equal(30, Bounded());
        var scales = slots
            .Zip(points, (slot, point) => bank.State.Position(slot).Position.Length / point.Length)
            .ToList();
        Assert.InRange(scales.Max() / scales.Min(), 1, 1.08);

        // Conversion changes the coordinates, and neither the point nor what is known of it.
        var (position, jacobian) = bank.State.Position(slots[0]);
        var covariance = bank.Covariance(jacobian).ToMathNet();
        slots.ForEach(bank.MakeCartesian);
        bank.Remove([slots[1]]);
        Assert.Equal(12 + 3 * 29, bank.Filters[0].Joint.Size);
        Near.Equal(position, bank.State[slots[0]], 1e-6);
        Near.Equal(covariance, bank.Covariance(bank.State.Position(slots[0]).Jacobian), 1e-9);
    }

    private static double[] Flat(Vector3d v) => [v.X, v.Y, v.Z];
}
