using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Estimation;

/// <summary>
/// Places a new frame on an uncertain map, so that well-known points count for more than vague ones. This is the second
/// of the two ways in section 5.4 of Strasdat et al.
/// </summary>
/// <remarks>
/// Let the map have the information Λ, and let the residuals r have the Jacobians M by the map and J by the pose. Their
/// covariance is then S = I + M Λ⁻¹Mᵀ, and Gauss-Newton minimises rᵀS⁻¹r over the pose. By Woodbury's identity,
/// <code>
///   S⁻¹ = I - M (Λ + MᵀM)⁻¹ Mᵀ,
/// </code>
/// which needs no covariance of the map, and holds also where Λ is singular. With Λ + MᵀM = UᵀU and W = U⁻ᵀMᵀ[J r],
/// <code>
///   [J r]ᵀ S⁻¹ [J r] = [J r]ᵀ[J r] - WᵀW.
/// </code>
/// This 7x7 matrix holds the pose's normal equations, with the gradient in its last column and the cost in its corner.
/// The pose has the last entries of the state, so U is the top left of the factor that the joint update needs next.
/// </remarks>
internal static class PoseGivenMap
{
    /// <summary>The place of r in [J r].</summary>
    private const int ResidualColumn = PoseStep.Size;

    private const int AugmentedSize = PoseStep.Size + 1;

    /// <summary>Moves the state's latest pose. Returns the factor for map and pose together, if there is one.</summary>
    public static Matrix? Refine(
        FilterState state,
        InformationMatrix information,
        IReadOnlyList<Measurement> measurements,
        EstimatorOptions options
    )
    {
        Matrix? factor = null;
        List<LinearisedMeasurement> factored = [];
        var bestPose = state.Latest.CameraFromWorld;
        var bestCost = double.PositiveInfinity;
        for (var iteration = 0; ; iteration++)
        {
            var current = MeasurementModel.Linearise(state, measurements, options).Measurements;
            if (iteration == 0 || options.PoseEstimation == PoseEstimation.Exact)
            {
                factor = information.Factor(current, JointUpdate.MinDamping);
                factored = current;
            }

            // The counts differ if a step has moved a point behind the camera, or out from behind it.
            if (factor is not { } jointFactor || current.Count != factored.Count)
            {
                break;
            }

            var system = NormalEquations(jointFactor, factored, current);
            var cost = system[ResidualColumn, ResidualColumn];
            if (!(cost < bestCost))
            {
                break;
            }

            var decrease = bestCost - cost;
            bestCost = cost;
            bestPose = state.Latest.CameraFromWorld;
            var isDone = iteration == options.Iterations || decrease < JointUpdate.NegligibleDecrease;
            if (isDone || !TryStep(state.Latest, system))
            {
                break;
            }
        }

        state.Latest.CameraFromWorld = bestPose;
        return factor;
    }

    /// <summary>Takes the Gauss-Newton step if it is finite. Returns false if the system is singular.</summary>
    private static bool TryStep(FilterPose pose, Matrix system)
    {
        var hessian = system.Block(0, 0, PoseStep.Size, PoseStep.Size);
        if (!Kernels.Best.TryCholesky(hessian))
        {
            return false;
        }

        double[] step = [.. Enumerable.Range(0, PoseStep.Size).Select(row => -system[row, ResidualColumn])];
        Kernels.Best.Substitute(hessian, step);
        if (step.All(double.IsFinite))
        {
            pose.CameraFromWorld = PoseStep.Apply(pose.CameraFromWorld, step);
        }

        return true;
    }

    /// <summary>The upper triangle of [J r]ᵀ S⁻¹ [J r].</summary>
    /// <param name="jointFactor">The factor whose top left is U.</param>
    /// <param name="factored">The measurements as they were linearised for that factor, which give M.</param>
    /// <param name="current">The same measurements at the present pose, which give J and r.</param>
    private static Matrix NormalEquations(
        Matrix jointFactor,
        List<LinearisedMeasurement> factored,
        List<LinearisedMeasurement> current
    )
    {
        // A spare eighth column lets the triangular solve work on whole vectors.
        var mapSize = jointFactor.Rows - PoseStep.Size;
        var paddedW = new Matrix(mapSize, AugmentedSize + 1);
        var w = paddedW.Block(0, 0, mapSize, AugmentedSize);
        var system = new Matrix(AugmentedSize, AugmentedSize);
        for (var i = 0; i < current.Count; i++)
        {
            AddGram(system, current[i]);
            AddProductWithMapJacobian(w, factored[i], current[i]);
        }

        Kernels.Best.SolveTransposed(jointFactor.Block(0, 0, mapSize, mapSize), paddedW);
        Kernels.Best.SubtractProduct(system, w, w, upperOnly: true);
        return system;
    }

    /// <summary>Adds one measurement's [J r]ᵀ[J r] to an upper triangle.</summary>
    private static void AddGram(Matrix sum, LinearisedMeasurement measurement)
    {
        for (var column = 0; column < AugmentedSize; column++)
        {
            var values = AugmentedColumn(measurement, column);
            for (var row = 0; row <= column; row++)
            {
                sum[row, column] += values.Dot(AugmentedColumn(measurement, row));
            }
        }
    }

    /// <summary>Adds one measurement's Mᵀ[J r].</summary>
    private static void AddProductWithMapJacobian(
        Matrix sum,
        LinearisedMeasurement factored,
        LinearisedMeasurement current
    )
    {
        for (var mapColumn = 0; mapColumn < JacobianBlock.Pose; mapColumn++)
        {
            var entry = factored.Entries[mapColumn];
            if (entry == FilterState.NoEntry)
            {
                continue;
            }

            for (var column = 0; column < AugmentedSize; column++)
            {
                sum[entry, column] += AugmentedColumn(current, column).Dot(factored.Columns[mapColumn]);
            }
        }
    }

    /// <summary>A column of one measurement's [J r].</summary>
    private static Vector3d AugmentedColumn(in LinearisedMeasurement measurement, int column) =>
        column == ResidualColumn ? measurement.Residual : measurement.Columns[JacobianBlock.Pose + column];
}
