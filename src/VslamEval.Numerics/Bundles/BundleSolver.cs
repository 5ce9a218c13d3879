using System.Runtime.CompilerServices;
using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Schur;

namespace VslamEval.Numerics.Bundles;

/// <summary>The entry to bundle adjustment: options go in, and a summary comes out.</summary>
internal static class BundleSolver
{
    /// <summary>
    /// Adjusts the problem's cameras and points in place. They change only by steps that lower the cost, so they stay
    /// finite.
    /// </summary>
    public static BundleSummary Solve<TCamera>(this BundleProblem<TCamera> problem, BundleOptions options)
        where TCamera : struct, IBundleCamera<TCamera> => new BundleSolver<TCamera>(problem, options).Run();

    /// <summary>Whether a step is worth trying. One from a nearly singular system can be huge, or NaN.</summary>
    public static bool IsUsableStep(double[] step)
    {
        const double MaxEntry = 1e100;
        return Array.TrueForAll(step, entry => Math.Abs(entry) < MaxEntry);
    }
}

/// <summary>One run of Levenberg-Marquardt on a bundle adjustment problem.</summary>
/// <remarks>
/// <para>
/// The cost is F = ½ Σ ρ(|r|²) over the reprojection errors r. With the squared loss it is, up to the half, equation 5
/// of Strasdat, Montiel and Davison, "Visual SLAM: Why Filter?", 2012. Let r and its Jacobian J be weighted as
/// <see cref="Loss"/> describes, and let g = Jᵀr. Near the estimate, F(x) ≈ F + gᵀx + ½ xᵀJᵀJx. A step solves
/// </para>
/// <code>
///   (JᵀJ + D) x = -g,   with D = μ diag(JᵀJ).
/// </code>
/// <para>
/// Their equation 2 has μI for D. Damping each parameter by its own curvature makes the step independent of units.
/// D also makes the matrix regular where the gauge is left free, so no camera has to be fixed.
/// <see cref="SchurEliminator{TCamera}"/> reduces the system to the cameras, and an <see cref="IReducedSolver"/> solves
/// that.
/// </para>
/// <para>
/// Putting JᵀJx = -g - Dx into the model gives the decrease that it predicts, ½ xᵀ(Dx - g). A step is accepted if the
/// cost really falls by some share of that, and <see cref="Damping"/> adapts μ to how well the two agree.
/// </para>
/// </remarks>
internal sealed class BundleSolver<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    /// <summary>A step is accepted if it brings more than this share of the predicted decrease.</summary>
    private const double MinGainRatio = 1e-3;

    /// <summary>This ends a problem without noise, whose cost falls to 0 and so never by a small share.</summary>
    private const double NegligibleCostPerObservation = 1e-20;

    private readonly BundleProblem<TCamera> _problem;
    private readonly BundleOptions _options;
    private readonly BundleLayout _layout;
    private readonly Workforce _workforce;
    private readonly SchurEliminator<TCamera> _eliminator;
    private readonly IReducedSolver _reducedSolver;
    private readonly Damping _damping;
    private readonly double[] _cameraStep;

    // A step is tried on these copies, and reaches the problem only when it is accepted.
    private readonly TCamera[] _candidateCameras;
    private readonly Vector3d[] _candidatePoints;

    // Each batch of points has its own sums, so that their order does not depend on the threads.
    private readonly BatchSums[] _batchSums;

    private double _cost;

    public BundleSolver(BundleProblem<TCamera> problem, BundleOptions options)
    {
        _problem = problem;
        _options = options;
        _layout = BundleLayout.Of(problem);
        _workforce = new Workforce(options.Threads);
        _eliminator = new SchurEliminator<TCamera>(_layout, options.Loss, _workforce);
        _reducedSolver = ChooseReducedSolver(_eliminator.System, options, _workforce);
        _damping = new Damping(options.InitialDamping);
        _cameraStep = new double[_eliminator.System.Order];
        _candidateCameras = [.. problem.Cameras];
        _candidatePoints = [.. problem.Points];
        _batchSums = new BatchSums[_layout.PointBatchCount];
    }

    public BundleSummary Run()
    {
        var initialCost = EvaluateCandidate(cameraStep: null);
        _cost = initialCost;

        var termination = ReasonNotToStart();
        var iterations = 0;
        while (termination is null && iterations < _options.MaxIterations)
        {
            iterations++;
            termination = Iterate(iterations);
        }

        return new BundleSummary(
            termination ?? Termination.IterationLimit,
            iterations,
            initialCost,
            _cost,
            _layout.Observations.Count(IsBehindCamera),
            Enumerable.Range(0, _layout.PointCount).Count(IsUnderdetermined)
        );
    }

    private static IReducedSolver ChooseReducedSolver(ReducedSystem system, BundleOptions options, Workforce workforce)
    {
        if (options.IsBanded)
        {
            return new BandedReducedSolver(system);
        }

        if (system.Order <= options.MaxDenseSize)
        {
            return new DenseReducedSolver(system);
        }

        return new IterativeReducedSolver(system, workforce);
    }

    private Termination? ReasonNotToStart()
    {
        if (!double.IsFinite(_cost))
        {
            return Termination.NotFinite;
        }

        var isAnythingFree = _layout.FreeCameras.Length > 0 || _layout.IsPointFree.Contains(true);
        return isAnythingFree ? null : Termination.NothingToAdjust;
    }

    /// <summary>Tries one step. Returns the reason to stop, or null to go on.</summary>
    private Termination? Iterate(int iteration)
    {
        var negligibleChange = _options.Tolerance * _cost + NegligibleCostPerObservation * _layout.Observations.Length;
        var decrease = TakeStep();

        if (!_options.Continue(iteration, _cost))
        {
            return Termination.Stopped;
        }

        if (decrease is { } change && Math.Abs(change) <= negligibleChange)
        {
            return Termination.Converged;
        }

        return _damping.IsExhausted ? Termination.Stalled : null;
    }

    /// <summary>
    /// Computes a step, accepts or refuses it, and adapts the damping. Returns the decrease of the cost that the step
    /// brings or would bring, or null if the normal equations give no step.
    /// </summary>
    private double? TakeStep()
    {
        _eliminator.Build(_problem.Cameras, _problem.Points, _damping.Value);
        if (!_reducedSolver.TrySolve(_cameraStep) || !BundleSolver.IsUsableStep(_cameraStep))
        {
            _damping.AfterRefusedStep();
            return null;
        }

        MoveCandidateCameras();
        var candidateCost = EvaluateCandidate(_cameraStep);
        var decrease = _cost - candidateCost;
        var predictedDecrease = PredictedDecrease();

        if (decrease > 0 && decrease > MinGainRatio * predictedDecrease)
        {
            _candidateCameras.CopyTo(_problem.Cameras, 0);
            _candidatePoints.CopyTo(_problem.Points, 0);
            _cost = candidateCost;
            _damping.AfterAcceptedStep(decrease, predictedDecrease);
        }
        else
        {
            _damping.AfterRefusedStep();
        }

        return decrease;
    }

    private void MoveCandidateCameras()
    {
        for (var row = 0; row < _layout.FreeCameras.Length; row++)
        {
            var camera = _layout.FreeCameras[row];
            _candidateCameras[camera] = _problem.Cameras[camera].Plus(_cameraStep.AsSpan(row * TCamera.ParameterCount));
        }
    }

    /// <summary>
    /// Returns the candidate's cost. Given the cameras' step, each point is first moved by the step that follows from
    /// it, in the same pass over the points.
    /// </summary>
    private double EvaluateCandidate(double[]? cameraStep)
    {
        _workforce.For(_batchSums.Length, batch => EvaluateBatch(batch, cameraStep));
        return _batchSums.Sum(sums => sums.Losses) / 2;
    }

    /// <summary>½ xᵀ(Dx - g) for the step that was evaluated last.</summary>
    private double PredictedDecrease()
    {
        var byPoints = _batchSums.Sum(sums => sums.TwicePredictedDecrease);
        var byCameras = _eliminator.TwicePredictedDecrease(_cameraStep);
        return (byPoints + byCameras) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateBatch(int batch, double[]? cameraStep)
    {
        var loss = _options.Loss;
        var losses = 0.0;
        var twicePredictedDecrease = 0.0;
        var (firstPoint, endPoint) = _layout.PointsOfBatch(batch);
        for (var point = firstPoint; point < endPoint; point++)
        {
            if (cameraStep is not null && _layout.IsPointFree[point])
            {
                var step = _eliminator.PointStep(point, cameraStep);
                _candidatePoints[point] = _problem.Points[point] + step;
                twicePredictedDecrease += _eliminator.BlockOf(point).TwicePredictedDecrease(step);
            }

            var position = _candidatePoints[point];
            var (first, end) = _layout.ObservationsOfPoint(point);
            for (var index = first; index < end; index++)
            {
                ref readonly var observation = ref _layout.Observations[index];
                if (_candidateCameras[observation.Camera].TryResidual(position, observation, out var residual))
                {
                    losses += loss.Of(residual.Dot(residual));
                }
                else
                {
                    losses += position.IsFinite ? loss.Of(Loss.SquareWithoutProjection) : double.NaN;
                }
            }
        }

        _batchSums[batch] = new BatchSums(losses, twicePredictedDecrease);
    }

    private bool IsBehindCamera(BundleObservation observation) =>
        _problem.Cameras[observation.Camera].IsBehind(_problem.Points[observation.Point], observation);

    /// <summary>A single monocular observation gives two residuals for a point's three unknowns.</summary>
    private bool IsUnderdetermined(int point)
    {
        var (first, end) = _layout.ObservationsOfPoint(point);
        return _layout.IsPointFree[point] && end - first == 1 && !_layout.Observations[first].IsStereo;
    }

    /// <summary>A batch of points' share of Σρ, and of xᵀ(Dx - g).</summary>
    private readonly record struct BatchSums(double Losses, double TwicePredictedDecrease);
}
