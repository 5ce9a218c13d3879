using System.Runtime.InteropServices;
using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

// The measurement update.
//
// With the innovation ν, its Jacobian H and its covariance S = H P Hᵀ + R, the Kalman correction is P Hᵀ S⁻¹ ν, and P
// loses P Hᵀ S⁻¹ H P. Factorise S = UᵀU, and whiten: W = U⁻ᵀ H P and w = U⁻ᵀ ν. The correction is then Wᵀw, and P
// becomes P - WᵀW, which stays exactly symmetric.
//
// The same terms give the likelihood of the measurements, equation 3 of Civera, Davison and Montiel. For m rows its
// logarithm is -(wᵀw + m log 2π) / 2 - Σ log Uᵢᵢ. The paper prints 2π where it needs (2π)ᵐ.
//
// The update comes in two calls, so that the matches can be tested against S in between. Leaving out a measurement
// only removes rows of H P, and rows and columns of S, so nothing is computed twice.
internal sealed partial class JointCovariance
{
    private IReadOnlyList<LinearMeasurement> _prepared = [];
    private double[] _crossCovarianceBuffer = [];
    private double[] _innovationCovarianceBuffer = [];

    /// <summary>The logarithm of the density of the innovations that the last <see cref="Update"/> took.</summary>
    public double LogLikelihood { get; private set; }

    /// <summary>
    /// Readies an update with these measurements, and returns their innovations with the joint covariance. That
    /// matrix is valid until the update or the next preparation, and must not be changed.
    /// </summary>
    public JointInnovation PrepareUpdate(IReadOnlyList<LinearMeasurement> measurements)
    {
        _prepared = measurements;
        var rowCount = measurements.Sum(measurement => measurement.Rows);
        var innovation = new JointInnovation(new double[rowCount], InnovationCovariance(rowCount));
        var crossCovariance = CrossCovariance(rowCount);
        crossCovariance.Clear();

        var firstRow = 0;
        foreach (var measurement in measurements)
        {
            measurement.Innovation.CopyTo(innovation.Values, firstRow);
            PrepareRows(measurement, firstRow, crossCovariance, innovation.Covariance);
            firstRow += measurement.Rows;
        }

        innovation.Covariance.MirrorUpper();
        return innovation;
    }

    /// <summary>
    /// Conditions on the accepted ones of the prepared measurements, and returns the correction of the state. It is
    /// null where S is singular.
    /// </summary>
    public double[]? Update(IReadOnlyList<bool> accepted)
    {
        var (factor, whitened) = KeepAccepted(accepted);
        if (!_kernels.TryCholesky(factor))
        {
            return null;
        }

        _kernels.SolveTransposed(factor, whitened);
        var correction = new double[Size];
        LogLikelihood = 0;
        for (var row = 0; row < whitened.Rows; row++)
        {
            var whiteInnovation = whitened[row, Size];
            LogLikelihood -= Math.Log(factor[row, row]) + (whiteInnovation * whiteInnovation + Math.Log(Math.Tau)) / 2;
            _kernels.AddScaled(correction, whiteInnovation, whitened.Row(row)[..Size]);
        }

        _kernels.SubtractGram(P, whitened.Block(0, 0, whitened.Rows, Size));
        return correction;
    }

    /// <summary>The buffer for H P. It has ν as one more column, so that one solve whitens both.</summary>
    private Matrix CrossCovariance(int rowCount) => Matrix.Over(ref _crossCovarianceBuffer, rowCount, Size + 1);

    /// <summary>The buffer for S.</summary>
    private Matrix InnovationCovariance(int rowCount) =>
        Matrix.Over(ref _innovationCovarianceBuffer, rowCount, rowCount);

    /// <summary>Fills one measurement's rows of [H P, ν], and its columns of S down to the diagonal.</summary>
    private void PrepareRows(
        LinearMeasurement measurement,
        int firstRow,
        Matrix crossCovariance,
        Matrix innovationCovariance
    )
    {
        var (columns, values) = measurement.Jacobian;
        for (var i = 0; i < measurement.Rows; i++)
        {
            var row = firstRow + i;
            var jacobianRow = values.Row(i);
            AddRowTimesP(crossCovariance.Row(row)[..Size], columns, jacobianRow);
            crossCovariance[row, Size] = measurement.Innovation[i];
            for (var above = 0; above <= row; above++)
            {
                innovationCovariance[above, row] = SparseDot(crossCovariance.Row(above), columns, jacobianRow);
            }

            innovationCovariance[row, row] += measurement.Variance;
        }

        if (measurement.ExtraNoise is { } extraNoise)
        {
            var ownCovariance = innovationCovariance.Block(firstRow, firstRow, measurement.Rows, measurement.Rows);
            ownCovariance.Add(1, extraNoise);
        }
    }

    /// <summary>Cuts S and [H P, ν] down to the accepted measurements, in place.</summary>
    private (Matrix InnovationCovariance, Matrix CrossCovariance) KeepAccepted(IReadOnlyList<bool> accepted)
    {
        var rowCount = _prepared.Sum(measurement => measurement.Rows);
        var keptRows = new List<int>(rowCount);
        var firstRow = 0;
        for (var i = 0; i < _prepared.Count; i++)
        {
            var endRow = firstRow + _prepared[i].Rows;
            if (accepted[i])
            {
                for (var row = firstRow; row < endRow; row++)
                {
                    keptRows.Add(row);
                }
            }

            firstRow = endRow;
        }

        var innovationCovariance = InnovationCovariance(rowCount);
        KeepRowsAndColumns(innovationCovariance, CollectionsMarshal.AsSpan(keptRows));

        var crossCovariance = CrossCovariance(rowCount);
        var keptCount = keptRows.Count;
        for (var i = 0; i < keptCount; i++)
        {
            crossCovariance.Row(keptRows[i]).CopyTo(crossCovariance.Row(i));
        }

        return (
            innovationCovariance.Block(0, 0, keptCount, keptCount),
            crossCovariance.Block(0, 0, keptCount, Size + 1)
        );
    }
}
