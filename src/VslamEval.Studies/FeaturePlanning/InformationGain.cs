using VslamEval.Numerics.Dense;
using VslamEval.Studies.Factors;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>A known landmark that a candidate goal would see.</summary>
/// <param name="Index">The landmark's position in the list whose joint covariance goes with it.</param>
/// <param name="Offset">The vector from the candidate to the landmark.</param>
internal readonly record struct VisibleLandmark(int Index, Point2 Offset);

/// <summary>
/// By how many nats a turn on the spot would lower the entropy of the map. Equation numbers are those of Mu et al.
/// </summary>
/// <remarks>
/// <para>
/// Let the whitened measurements at a candidate goal have the Jacobian J by the landmarks, and K by the new pose. They
/// add the information [A H; Hᵀ B] with A = JᵀJ, H = JᵀK and B = KᵀK (equations 13 and 14). The new pose has no prior,
/// so marginalising it leaves A - H B⁻¹Hᵀ to be added to the landmarks' information Σ⁻¹ (equation 15). By equation 9,
/// the entropy then falls by
/// <code>
///     dH = ½ log |I + Σ (A - H B⁻¹Hᵀ)|.
/// </code>
/// That is equation 16, with the factor ½ that the paper leaves out there.
/// </para>
/// <para>
/// A new landmark has so wide a prior that it tells next to nothing about the pose. Theorem 1 (equations 11 and 20)
/// therefore splits dH into the formula above for the known landmarks alone, and ½ log |I + σᵤaᵤ| for each new one,
/// where σᵤ is its prior covariance and aᵤ the information of its measurement. The printed equation 20 lacks a factor Σ
/// and a transpose in its term H B⁻¹Hᵀ.
/// </para>
/// <para>
/// For the known landmarks, take the determinant of the joint information in two orders. Eliminating the pose first
/// gives |B| |Σ⁻¹ + A - H B⁻¹Hᵀ|. Eliminating the landmarks first gives |Σ⁻¹| |M| |KᵀM⁻¹K| with M = I + J Σ Jᵀ, by the
/// determinant lemma and Woodbury's identity. Hence
/// <code>
///     dH = ½ log |M| + ½ log (|KᵀM⁻¹K| / |KᵀK|).
/// </code>
/// With the Cholesky factor M = UᵀU, the first term is the sum of log Uᵢᵢ, and KᵀM⁻¹K is the Gram matrix of U⁻ᵀK. One
/// factorisation thus serves, and Σ is never inverted.
/// </para>
/// </remarks>
internal sealed class InformationGain(RobotModel robot)
{
    // A single landmark is used up by localising the robot, and gains nothing.
    private const int MinLandmarks = 2;

    // Each landmark has a row for its range, and then one for its bearing.
    private const int RowsPerLandmark = 2;
    private const int PoseParameters = 3;

    private double[] _workspace = [];

    /// <summary>The gain ½ log |I + σᵤaᵤ| from one new landmark at this range.</summary>
    public double OfNewLandmark(double range)
    {
        // The prior is the same in all directions, and aᵤ is diagonal in the axes along and across the ray.
        var noise = Look.NoiseAt(range, robot);
        var alongRay = Math.Log(1 + Math.Pow(FactorGraph.PriorStandardDeviation / noise.Range, 2));
        var acrossRay = Math.Log(1 + Math.Pow(FactorGraph.PriorStandardDeviation / (noise.Bearing * range), 2));
        return (alongRay + acrossRay) / 2;
    }

    /// <summary>The gain from measuring known landmarks again, or 0 if it cannot be computed.</summary>
    /// <param name="landmarks">The landmarks that the candidate goal would see.</param>
    /// <param name="covariance">The joint covariance Σ of these landmarks, and of any others.</param>
    public double OfKnownLandmarks(IReadOnlyList<VisibleLandmark> landmarks, Matrix covariance)
    {
        if (landmarks.Count < MinLandmarks)
        {
            return 0;
        }

        var rows = RowsPerLandmark * landmarks.Count;
        var workspace = Matrix.Over(ref _workspace, rows, rows + PoseParameters);
        var innovationCovariance = workspace.Block(0, 0, rows, rows);
        var byPose = workspace.Block(0, rows, rows, PoseParameters);

        var byLandmark = Linearise(landmarks, byPose);
        FillInnovationCovariance(landmarks, byLandmark, covariance, innovationCovariance);
        var poseDeterminantWithExactMap = GramDeterminant(byPose);

        // These work in place: M becomes U, and K becomes U⁻ᵀK.
        if (!Kernels.Best.TryCholesky(innovationCovariance))
        {
            return 0;
        }

        Kernels.Best.SolveTransposed(innovationCovariance, byPose);
        var poseDeterminant = GramDeterminant(byPose);

        var gainWithKnownPose = 0.0;
        for (var row = 0; row < rows; row++)
        {
            gainWithKnownPose += Math.Log(innovationCovariance[row, row]);
        }

        var gain = gainWithKnownPose + Math.Log(poseDeterminant / poseDeterminantWithExactMap) / 2;
        return double.IsFinite(gain) ? gain : 0;
    }

    /// <summary>
    /// Writes -K, whose sign drops out of the gain, and returns J. A row of J has entries only for its own landmark, so
    /// each is one vector.
    /// </summary>
    private Point2[] Linearise(IReadOnlyList<VisibleLandmark> landmarks, Matrix byPose)
    {
        var byLandmark = new Point2[RowsPerLandmark * landmarks.Count];
        for (var i = 0; i < landmarks.Count; i++)
        {
            var offset = landmarks[i].Offset;
            var noise = Look.NoiseAt(offset.Length, robot);

            var rangeRow = RowsPerLandmark * i;
            byLandmark[rangeRow] = LandmarkFactor.RangeGradient(offset, noise);
            SetPoseRow(byPose, rangeRow, byLandmark[rangeRow], byHeading: 0);

            var bearingRow = rangeRow + 1;
            byLandmark[bearingRow] = LandmarkFactor.BearingGradient(offset, noise);
            SetPoseRow(byPose, bearingRow, byLandmark[bearingRow], byHeading: 1 / noise.Bearing);
        }

        return byLandmark;
    }

    private static void SetPoseRow(Matrix byPose, int row, Point2 byPosition, double byHeading)
    {
        byPose[row, 0] = byPosition.X;
        byPose[row, 1] = byPosition.Y;
        byPose[row, 2] = byHeading;
    }

    /// <summary>Writes the upper triangle of M = I + J Σ Jᵀ.</summary>
    private static void FillInnovationCovariance(
        IReadOnlyList<VisibleLandmark> landmarks,
        Point2[] byLandmark,
        Matrix covariance,
        Matrix innovationCovariance
    )
    {
        for (var i = 0; i < byLandmark.Length; i++)
        {
            // Σ holds x and y of each landmark in turn.
            var xRow = 2 * landmarks[i / RowsPerLandmark].Index;
            var covarianceOfX = covariance.Row(xRow);
            var covarianceOfY = covariance.Row(xRow + 1);
            for (var j = i; j < byLandmark.Length; j++)
            {
                var xColumn = 2 * landmarks[j / RowsPerLandmark].Index;
                var throughX = byLandmark[j].Dot(new Point2(covarianceOfX[xColumn], covarianceOfX[xColumn + 1]));
                var throughY = byLandmark[j].Dot(new Point2(covarianceOfY[xColumn], covarianceOfY[xColumn + 1]));
                var identity = i == j ? 1 : 0;
                innovationCovariance[i, j] = identity + byLandmark[i].X * throughX + byLandmark[i].Y * throughY;
            }
        }
    }

    /// <summary>The determinant |XᵀX| of a matrix X with three columns.</summary>
    private static double GramDeterminant(Matrix matrix)
    {
        var gram = default(Matrix3d);
        for (var i = 0; i < matrix.Rows; i++)
        {
            var row = new Vector3d(matrix[i, 0], matrix[i, 1], matrix[i, 2]);
            gram += Matrix3d.Outer(row, row);
        }

        return gram.Determinant;
    }
}
