using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>
/// The pose that minimises rᵀS⁻¹r for S = I + M Λ⁻¹Mᵀ, with M the residuals' Jacobian by the map: sure points count for more than vague ones.
/// By Woodbury's identity S⁻¹ = I - M (Λ + MᵀM)⁻¹Mᵀ, which needs one factor and no covariance, and holds also where Λ is singular.
/// </summary>
internal static class PoseGivenMap
{
    /// <summary>Moves the state's latest pose, whose entries are the last. Returns the factor for map and pose together, whose corner it has used.</summary>
    public static Matrix? Refine(
        FilterState state,
        InformationMatrix information,
        IReadOnlyList<Measurement> measurements,
        EstimatorOptions options
    )
    {
        var (size, factor, projected, best) = (
            information.Size - 6,
            (Matrix?)null,
            new List<Linearised>(),
            (Cost: double.PositiveInfinity, Pose: state.Latest.CameraFromWorld)
        );
        for (var iteration = 0; ; iteration++)
        {
            var rows = state.Linearise(measurements, options).Rows;
            if (iteration == 0 || options.PoseEstimation == PoseEstimation.Exact)
            {
                (factor, projected) = (information.Factor(rows, InformationFilter.LeastDamping), rows);
            }

            var normal =
                factor is { } known && rows.Count == projected.Count
                    ? Reduce(known.Block(0, 0, size, size), projected, rows)
                    : (Matrix?)null;
            if (normal is not { } system || !(system[6, 6] < best.Cost))
            {
                break;
            }

            var gain = best.Cost - system[6, 6];
            best = (system[6, 6], state.Latest.CameraFromWorld);
            double[] step = [.. Enumerable.Range(0, 6).Select(i => -system[i, 6])];
            if (
                iteration == options.Iterations
                || gain < InformationFilter.NegligibleGain
                || !Kernels.Best.TryCholesky(system.Block(0, 0, 6, 6))
            )
            {
                break;
            }

            Kernels.Best.Substitute(system.Block(0, 0, 6, 6), step);
            state.Latest.CameraFromWorld = step.All(double.IsFinite) ? PoseStep.Apply(best.Pose, step) : best.Pose;
        }

        state.Latest.CameraFromWorld = best.Pose;
        return factor;
    }

    /// <summary>[J r]ᵀ S⁻¹ [J r], for the Jacobian J by the pose.</summary>
    private static Matrix Reduce(Matrix factor, List<Linearised> projected, List<Linearised> rows)
    {
        var (system, byMap) = (new Matrix(7, 7), new Matrix(factor.Rows, 8));
        foreach (var ((columns, ofMap, _), (_, values, residual)) in projected.Zip(rows))
        {
            for (var j = 0; j < 7; j++)
            {
                var column = j < 6 ? values[9 + j] : residual;
                for (var i = 0; i <= j; i++)
                {
                    system[i, j] += column.Dot(i < 6 ? values[9 + i] : residual);
                }

                for (var i = 0; i < 9; i++)
                {
                    byMap[Math.Max(columns[i], 0), j] += columns[i] >= 0 ? column.Dot(ofMap[i]) : 0;
                }
            }
        }

        Kernels.Best.SolveTransposed(factor, byMap);
        Kernels.Best.SubtractProduct(
            system,
            byMap.Block(0, 0, byMap.Rows, 7),
            byMap.Block(0, 0, byMap.Rows, 7),
            upperOnly: true
        );
        return system;
    }
}
