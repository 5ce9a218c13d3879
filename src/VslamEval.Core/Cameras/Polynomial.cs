namespace VslamEval.Cameras;

/// <summary>Polynomials of a low degree, as their coefficients from the constant term upwards.</summary>
internal static class Polynomial
{
    /// <summary>The width of an interval, as a share of its end, at which it is taken for the root itself.</summary>
    private const double RootTolerance = 1e-12;

    /// <summary>Adds the product of two polynomials to a third.</summary>
    public static void AddProduct(ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> sum)
    {
        for (var i = 0; i < first.Length; i++)
        {
            for (var j = 0; j < second.Length; j++)
            {
                sum[i + j] += first[i] * second[j];
            }
        }
    }

    /// <summary>
    /// The first root between 0 and 1 of a polynomial that is positive at 0, or null if it stays positive.
    /// </summary>
    /// <remarks>
    /// Samples could miss a narrow dip. But on an interval, a polynomial is a weighted mean of its coefficients in the
    /// Bernstein basis, so it is positive where they all are. Any other interval is halved by de Casteljau's algorithm,
    /// and its first half is searched first.
    /// </remarks>
    public static double? FirstRoot(ReadOnlySpan<double> coefficients)
    {
        // The Bernstein coefficient i is the sum, over j ≤ i, of the coefficient j times C(i, j) / C(degree, j).
        var degree = coefficients.Length - 1;
        Span<double> bernstein = stackalloc double[coefficients.Length];
        var binomial = 1.0;
        for (var j = 0; j <= degree; j++)
        {
            bernstein[j] = coefficients[j] / binomial;
            binomial = binomial * (degree - j) / (j + 1);
        }

        // These running sums build up the factors C(i, j), as in Pascal's triangle.
        for (var pass = 1; pass <= degree; pass++)
        {
            for (var i = degree; i >= pass; i--)
            {
                bernstein[i] += bernstein[i - 1];
            }
        }

        // After an overflow nothing is known beyond 0.
        return double.IsFinite(bernstein[degree]) ? FirstRoot(bernstein, start: 0, end: 1) : 0;
    }

    /// <summary>Searches an interval, and overwrites the Bernstein coefficients that it is given for it.</summary>
    private static double? FirstRoot(Span<double> bernstein, double start, double end)
    {
        if (AreAllPositive(bernstein))
        {
            return null;
        }

        if (end - start <= RootTolerance * end)
        {
            return start;
        }

        // Each round of means gives one coefficient of the first half, and leaves one of the second half in place.
        Span<double> firstHalf = stackalloc double[bernstein.Length];
        for (var round = 0; round < bernstein.Length; round++)
        {
            firstHalf[round] = bernstein[0];
            for (var i = 0; i < bernstein.Length - 1 - round; i++)
            {
                bernstein[i] = bernstein[i] / 2 + bernstein[i + 1] / 2;
            }
        }

        var middle = (start + end) / 2;
        return FirstRoot(firstHalf, start, middle) ?? FirstRoot(bernstein, middle, end);
    }

    private static bool AreAllPositive(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (value <= 0)
            {
                return false;
            }
        }

        return true;
    }
}
