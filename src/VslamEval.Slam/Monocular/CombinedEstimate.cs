using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// The overall estimate of a bank: its filters' mixture, weighted by the models' probabilities. It is valid until a
/// filter's mean or a probability changes.
/// </summary>
internal sealed class CombinedEstimate
{
    private readonly MonoFilter[] _filters;
    private readonly double[] _weights;

    // Row i holds the offset of filter i from the mean.
    private readonly Matrix _offsets;

    /// <param name="filters">The parts of the mixture.</param>
    /// <param name="weights">Their probabilities.</param>
    /// <param name="reference">The state in whose tangent space they are averaged.</param>
    public CombinedEstimate(MonoFilter[] filters, double[] weights, MonoState reference)
    {
        _filters = filters;
        _weights = weights;

        // A single filter is the reference itself, and its offset is exactly zero.
        _offsets = filters.Length > 1 ? OffsetsFrom(reference, filters) : new Matrix(1, reference.Entries.Length);
        var meanOffset = MixtureMoments.SubtractMean(_offsets, weights);
        Mean = reference.Corrected(meanOffset);
    }

    public MonoState Mean { get; }

    /// <summary>Each filter's mean as an error of the reference, by rows.</summary>
    public static Matrix OffsetsFrom(MonoState reference, MonoFilter[] filters)
    {
        var offsets = new Matrix(filters.Length, reference.Entries.Length);
        for (var i = 0; i < filters.Length; i++)
        {
            filters[i].State.WriteOffsetFrom(reference, offsets.Row(i));
        }

        return offsets;
    }

    /// <summary>
    /// J P Jᵀ for the covariance P of the mixture. Each part is projected first, so P is never formed.
    /// </summary>
    public Matrix ProjectCovariance(SparseJacobian jacobian)
    {
        var (columns, values) = jacobian;
        var covariance = new Matrix(values.Rows, values.Rows);
        Span<double> projectedOffset = stackalloc double[values.Rows];
        for (var i = 0; i < _filters.Length; i++)
        {
            projectedOffset.Clear();
            for (var row = 0; row < values.Rows; row++)
            {
                for (var k = 0; k < columns.Length; k++)
                {
                    projectedOffset[row] += values[row, k] * _offsets[i, columns[k]];
                }
            }

            MixtureMoments.AddPart(covariance, _weights[i], _filters[i].Covariance.Project(jacobian), projectedOffset);
        }

        return covariance;
    }

    /// <summary>What is known of ρ, for a landmark in inverse depth.</summary>
    public InverseDepthEstimate InverseDepth(MonoPoint point)
    {
        var selection = new SparseJacobian(StateBlock.IndicesOf(point.InverseDepthEntry), Matrix.Identity(1));
        var variance = ProjectCovariance(selection)[0, 0];
        return new InverseDepthEstimate(Mean.InverseDepth(point), Math.Sqrt(variance));
    }
}
