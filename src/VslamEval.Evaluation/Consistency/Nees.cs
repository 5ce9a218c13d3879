namespace VslamEval.Evaluation.Consistency;

/// <summary>
/// The normalised estimation error squared (NEES): an error, measured by the covariance claimed for it.
/// </summary>
/// <remarks>
/// <para>
/// For an error δ of n components with the claimed covariance P, the NEES is δᵀ P⁻¹ δ. Factor P = L Lᵀ by Cholesky, and
/// solve L w = δ. Then
/// <code>δᵀ P⁻¹ δ = |w|².</code>
/// If δ really is Gaussian with zero mean and that covariance, the whitened error w has the identity for its
/// covariance, and the NEES is chi-square with n degrees of freedom. Its mean is then n. A larger mean shows an
/// overconfident estimator, and a smaller one a pessimistic estimator.
/// </para>
/// <para>
/// The factorisation is written out because it runs for every landmark of every frame, where it must not allocate, and
/// because its pivots tell a singular covariance.
/// </para>
/// </remarks>
internal static class Nees
{
    /// <summary>
    /// A covariance counts as singular if the components before it leave a component no more than this share of its
    /// variance.
    /// </summary>
    private const double MinPivotShare = 1e-9;

    /// <summary>A NEES must stay below this, so that the squares in its statistics are finite.</summary>
    private const double Limit = 1e100;

    /// <summary>Null where the covariance is singular, as that of a first pose is.</summary>
    /// <param name="error">The n components of δ.</param>
    /// <param name="covariance">The n by n entries of P, by rows.</param>
    public static double? Of(ReadOnlySpan<double> error, IReadOnlyList<double> covariance)
    {
        var size = error.Length;
        Span<double> lower = stackalloc double[size * size];
        if (!TryFactor(covariance, size, lower))
        {
            return null;
        }

        var nees = SquaredLengthWhenWhitened(error, lower);
        return nees < Limit ? nees : null;
    }

    /// <summary>Fills in the lower triangle of L, by rows. False if the covariance is singular.</summary>
    private static bool TryFactor(IReadOnlyList<double> covariance, int size, Span<double> lower)
    {
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var entry = covariance[row * size + column];
                var remainder = entry;
                for (var k = 0; k < column; k++)
                {
                    remainder -= lower[row * size + k] * lower[column * size + k];
                }

                if (column < row)
                {
                    lower[row * size + column] = remainder / lower[column * size + column];
                }
                else if (remainder > MinPivotShare * entry)
                {
                    lower[row * size + column] = Math.Sqrt(remainder);
                }
                else
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Solves L w = δ by forward substitution, and returns |w|².</summary>
    private static double SquaredLengthWhenWhitened(ReadOnlySpan<double> error, ReadOnlySpan<double> lower)
    {
        var size = error.Length;
        Span<double> whitened = stackalloc double[size];
        var squaredLength = 0.0;
        for (var row = 0; row < size; row++)
        {
            var remainder = error[row];
            for (var column = 0; column < row; column++)
            {
                remainder -= lower[row * size + column] * whitened[column];
            }

            whitened[row] = remainder / lower[row * size + row];
            squaredLength += whitened[row] * whitened[row];
        }

        return squaredLength;
    }
}
