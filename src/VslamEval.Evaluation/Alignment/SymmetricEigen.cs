namespace VslamEval.Evaluation;

/// <summary>
/// Jacobi's method for 3x3 and 4x4. The map is fitted dozens of times a frame, where a general solver's set-up would be
/// most of the cost.
/// </summary>
internal static class SymmetricEigen
{
    /// <summary>
    /// The largest eigenvalue of a matrix given by rows, which is destroyed, and its unit eigenvector.
    /// </summary>
    public static double Largest(Span<double> a, Span<double> vector)
    {
        var n = vector.Length;
        Span<double> basis = stackalloc double[n * n];
        for (var i = 0; i < n; i++)
        {
            basis[i * n + i] = 1;
        }

        for (var (sweep, changed) = (0, true); changed && sweep < 30; sweep++)
        {
            changed = false;
            for (var p = 0; p < n; p++)
            {
                for (var q = p + 1; q < n; q++)
                {
                    if (Math.Abs(a[p * n + q]) > 1e-17 * (Math.Abs(a[p * n + p]) + Math.Abs(a[q * n + q])))
                    {
                        Annul(a, basis, n, p, q);
                        changed = true;
                    }
                }
            }
        }

        var best = 0;
        for (var i = 1; i < n; i++)
        {
            best = a[i * n + i] > a[best * n + best] ? i : best;
        }

        basis.Slice(best * n, n).CopyTo(vector);
        return a[best * n + best];
    }

    // Turns the plane (p, q) by the smaller angle that makes a[p, q] zero.
    private static void Annul(Span<double> a, Span<double> basis, int n, int p, int q)
    {
        var cotangent = (a[q * n + q] - a[p * n + p]) / (2 * a[p * n + q]);
        var tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(cotangent * cotangent + 1));
        var cosine = 1 / Math.Sqrt(tangent * tangent + 1);
        void Turn(ref double x, ref double y) => (x, y) = (cosine * (x - tangent * y), cosine * (tangent * x + y));
        for (var k = 0; k < n; k++)
        {
            Turn(ref a[p * n + k], ref a[q * n + k]);
            Turn(ref basis[p * n + k], ref basis[q * n + k]);
        }

        for (var k = 0; k < n; k++)
        {
            Turn(ref a[k * n + p], ref a[k * n + q]);
        }

        a[p * n + q] = a[q * n + p] = 0;
    }
}
