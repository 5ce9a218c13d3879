using VslamEval.Numerics.Bundles;
using VslamEval.Studies.Factors;

namespace VslamEval.Studies.Mapping;

/// <summary>
/// Solves the factor graph after each new goal, and tests whether the solution fits the measurements.
/// </summary>
/// <remarks>
/// Usually a few iterations from the last solution suffice. But when a loop closes after a long drift, range and
/// bearing are far from linear, and the solver can crawl or end in a false minimum. At the true minimum, the sum χ² of
/// the squared whitened residuals is near its degrees of freedom, so a jump in χ² reveals that. The solver then starts
/// again with <see cref="RelaxedLandmarkFactor"/>s, and refines their solution with the exact factors. If those still
/// do not fit, the relaxed factors and their solution stay until the next goal.
/// </remarks>
internal sealed class FactorGraphSolver
{
    private const int UsualIterations = 30;
    private const int RecoveryIterations = 300;
    private const double FirstDamping = 1e-12;
    private const double Tolerance = 1e-4;

    // A new goal is expected to add 1 to χ² for each degree of freedom that it adds. It may add this much for each,
    // and the allowance besides, before the solution is in doubt.
    private const double MaxGrowthPerFreedom = 2;
    private const double GrowthAllowance = 30;

    // The same limits for the χ² of the whole graph, beyond which it counts as inconsistent.
    private const double MaxChiSquarePerFreedom = 1.5;
    private const double ChiSquareAllowance = 100;

    private double _lastChiSquare;
    private int _lastDegreesOfFreedom;

    /// <summary>Whether the last solution explains the measurements as well as their noise allows.</summary>
    public bool IsConsistent { get; private set; } = true;

    /// <summary>Changes the problem's estimates in place, and may swap landmark factors for their other form.</summary>
    public void Solve(BundleProblem<GoalPose> problem, List<Factor> factors, int degreesOfFreedom)
    {
        var initialGuess = Estimates.CopyOf(problem);

        UseExactFactors(factors);
        var summary = Adjust(problem, UsualIterations);
        var chiSquare = ChiSquareOf(summary);

        var hasConverged = summary.Termination != Termination.IterationLimit;
        var addedFreedom = degreesOfFreedom - _lastDegreesOfFreedom;
        var isGrowthPlausible = chiSquare - _lastChiSquare < MaxGrowthPerFreedom * addedFreedom + GrowthAllowance;
        if (!IsConsistent || !hasConverged || !isGrowthPlausible)
        {
            initialGuess.RestoreTo(problem);
            chiSquare = SolveFromAfar(problem, factors, degreesOfFreedom);
        }

        _lastChiSquare = chiSquare;
        _lastDegreesOfFreedom = degreesOfFreedom;
    }

    /// <summary>Solves with the relaxed factors and then with the exact ones, and returns the exact ones' χ².</summary>
    private double SolveFromAfar(BundleProblem<GoalPose> problem, List<Factor> factors, int degreesOfFreedom)
    {
        UseRelaxedFactors(factors);
        Adjust(problem, RecoveryIterations);
        var relaxedSolution = Estimates.CopyOf(problem);

        UseExactFactors(factors);
        var chiSquare = ChiSquareOf(Adjust(problem, RecoveryIterations));

        IsConsistent = chiSquare < MaxChiSquarePerFreedom * degreesOfFreedom + ChiSquareAllowance;
        if (!IsConsistent)
        {
            relaxedSolution.RestoreTo(problem);
            UseRelaxedFactors(factors);
            Adjust(problem, maxIterations: 1);
        }

        return chiSquare;
    }

    private static BundleSummary Adjust(BundleProblem<GoalPose> problem, int maxIterations)
    {
        var options = new BundleOptions
        {
            IsBanded = true,
            InitialDamping = FirstDamping,
            Tolerance = Tolerance,
            MaxIterations = maxIterations,
            Threads = 1,
        };
        return problem.Solve(options);
    }

    /// <summary>The bundle adjuster's cost is half the sum of the squared residuals.</summary>
    private static double ChiSquareOf(BundleSummary summary) => 2 * summary.FinalCost;

    private static void UseRelaxedFactors(List<Factor> factors)
    {
        for (var i = 0; i < factors.Count; i++)
        {
            if (factors[i] is LandmarkFactor exact)
            {
                factors[i] = new RelaxedLandmarkFactor(exact);
            }
        }
    }

    private static void UseExactFactors(List<Factor> factors)
    {
        for (var i = 0; i < factors.Count; i++)
        {
            if (factors[i] is RelaxedLandmarkFactor relaxed)
            {
                factors[i] = relaxed.Exact;
            }
        }
    }

    /// <summary>A copy of a problem's variables to go back to.</summary>
    private sealed record Estimates(GoalPose[] Poses, Vector3d[] Points)
    {
        public static Estimates CopyOf(BundleProblem<GoalPose> problem) =>
            new([.. problem.Cameras], [.. problem.Points]);

        public void RestoreTo(BundleProblem<GoalPose> problem)
        {
            Poses.CopyTo(problem.Cameras, 0);
            Points.CopyTo(problem.Points, 0);
        }
    }
}
