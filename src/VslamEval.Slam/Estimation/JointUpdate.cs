using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Estimation;

/// <summary>A state, with the cost of equation 11 there.</summary>
/// <param name="State">The map and the latest pose.</param>
/// <param name="Measurements">The frame's measurements, linearised at that state.</param>
/// <param name="ChiSquare">The cost.</param>
/// <param name="Gradient">Half its gradient.</param>
internal sealed record EvaluatedState(
    FilterState State,
    List<LinearisedMeasurement> Measurements,
    double ChiSquare,
    double[] Gradient
);

/// <summary>
/// The information filter's update of map and pose together, by Levenberg-Marquardt on equation 11 of Strasdat et al.
/// </summary>
/// <remarks>
/// For a state that lies d from the prior mean, and has the residuals r with the Jacobian J, the cost is
/// χ² = dᵀΛd + rᵀr. Half its gradient is Λd + Jᵀr, and half its Hessian is about Λ + JᵀJ. The damping is a share of
/// each entry's own curvature.
/// </remarks>
internal sealed class JointUpdate(
    FilterState prior,
    InformationMatrix information,
    IReadOnlyList<Measurement> measurements,
    EstimatorOptions options,
    UpdateSolver solver
)
{
    /// <summary>With this damping, a step is practically that of Gauss-Newton.</summary>
    public const double MinDamping = 1e-10;

    /// <summary>A step that lowers χ² by this much is a tenth of a standard deviation long.</summary>
    public const double NegligibleDecrease = 0.01;

    /// <summary>With more damping than this, a short step is no sign that the minimum is near.</summary>
    private const double MaxDampingToConverge = 1e-8;

    private const double DampingFallOnSuccess = 100;
    private const double DampingRiseOnFailure = 30;
    private const double MinDampingAfterFailure = 1e-5;

    /// <summary>Starts from the prior mean, and returns the best state that it finds.</summary>
    public EvaluatedState Minimise(double initialDamping, int maxIterations)
    {
        var best = Evaluate(prior);
        var damping = initialDamping;
        for (var iteration = 0; iteration < maxIterations; iteration++)
        {
            if (TryStep(best, damping) is not { } better)
            {
                damping = Math.Max(DampingRiseOnFailure * damping, MinDampingAfterFailure);
                continue;
            }

            best = better;
            if (damping <= MaxDampingToConverge && solver.ExpectedDecrease(best.Gradient) < NegligibleDecrease)
            {
                break;
            }

            damping = Math.Max(damping / DampingFallOnSuccess, MinDamping);
        }

        return best;
    }

    /// <summary>Returns the state after one step, or null if there is no step or it raises the cost.</summary>
    private EvaluatedState? TryStep(EvaluatedState start, double damping)
    {
        if (solver.Step(start.Measurements, damping, start.Gradient) is not { } step)
        {
            return null;
        }

        var candidate = Evaluate(start.State.Plus(step));
        return candidate.ChiSquare <= start.ChiSquare ? candidate : null;
    }

    private EvaluatedState Evaluate(FilterState state)
    {
        // At the prior mean d is zero, which saves the product with Λ.
        var offset = state.Minus(prior, information.Size);
        var gradient = ReferenceEquals(state, prior) ? new double[offset.Length] : information.Times(offset);
        var priorCost = Kernels.Dot(offset, gradient);

        var linearisation = MeasurementModel.Linearise(state, measurements, options);
        foreach (var measurement in linearisation.Measurements)
        {
            measurement.AddTransposedProduct(gradient, measurement.Residual);
        }

        return new EvaluatedState(state, linearisation.Measurements, linearisation.ChiSquare + priorCost, gradient);
    }
}
