using VslamEval.Numerics;

namespace VslamEval.Studies;

/// <summary>Theorem 1 of Mu et al.: what a turn on the spot lowers the map's entropy by, in nats, is a part for known landmarks plus a part for each new one.</summary>
internal sealed class InformationGain(Robot robot)
{
    private double[] _buffer = [];

    /// <summary>½ log |I + σᵤaᵤ| for one new landmark at a range.</summary>
    public double OfNewLandmark(double range) =>
        Look.Deviations(robot, range) is var (along, bearing)
            ? (
                Math.Log(1 + Math.Pow(FactorGraph.PriorDeviation / along, 2))
                + Math.Log(1 + Math.Pow(FactorGraph.PriorDeviation / (bearing * range), 2))
            ) / 2
            : 0;

    /// <summary>
    /// ½ log |I + Σ (A - H B⁻¹Hᵀ)|, where [A H; Hᵀ B] is the measurements' information on landmarks and pose. With their whitened Jacobians J and K,
    /// and M = I + J Σ Jᵀ, the determinant lemma makes that ½ log (|M| |KᵀM⁻¹K| / |KᵀK|), which takes one Cholesky factor.
    /// </summary>
    /// <param name="sights">From the place to each landmark that it sees, with the landmark's number in the covariance.</param>
    /// <param name="covariance">Σ of these landmarks, and of any others.</param>
    public double OfKnownLandmarks(IReadOnlyList<(int Number, Point2 Sight)> sights, Matrix covariance)
    {
        // A single landmark is used up by placing the robot.
        var n = 2 * sights.Count;
        if (n < 4)
        {
            return 0;
        }

        var (table, rows) = (Matrix.Over(ref _buffer, n, n + 3), new Point2[n]);
        var (m, byPose) = (table.Block(0, 0, n, n), table.Block(0, n, n, 3));
        foreach (var (i, (_, sight)) in sights.Index())
        {
            var (range, bearing) = Look.Deviations(robot, sight.Length);
            (rows[2 * i], rows[2 * i + 1]) = LandmarkFactor.Rows(sight, range, bearing);
            (byPose[2 * i, 0], byPose[2 * i, 1], byPose[2 * i, 2]) = rows[2 * i].At(0);
            (byPose[2 * i + 1, 0], byPose[2 * i + 1, 1], byPose[2 * i + 1, 2]) = rows[2 * i + 1].At(1 / bearing);
        }

        for (var i = 0; i < n; i++)
        {
            var byX = covariance.Row(2 * sights[i / 2].Number);
            var byY = covariance.Row(2 * sights[i / 2].Number + 1);
            for (var j = i; j < n; j++)
            {
                var at = 2 * sights[j / 2].Number;
                m[i, j] =
                    (i == j ? 1 : 0)
                    + rows[i].X * rows[j].Dot(new(byX[at], byX[at + 1]))
                    + rows[i].Y * rows[j].Dot(new(byY[at], byY[at + 1]));
            }
        }

        var before = GramDeterminant(byPose);
        if (!Kernels.Best.TryCholesky(m))
        {
            return 0;
        }

        Kernels.Best.SolveTransposed(m, byPose);
        return
            Enumerable.Range(0, n).Sum(i => Math.Log(m[i, i])) + Math.Log(GramDeterminant(byPose) / before) / 2
                is var gain
            && double.IsFinite(gain)
            ? gain
            : 0;
    }

    private static double GramDeterminant(Matrix columns)
    {
        Matrix3d gram = default;
        for (var i = 0; i < columns.Rows; i++)
        {
            var row = new Vector3d(columns[i, 0], columns[i, 1], columns[i, 2]);
            gram += Matrix3d.Outer(row, row);
        }

        return gram.Determinant;
    }
}
