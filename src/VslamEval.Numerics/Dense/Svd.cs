namespace VslamEval.Numerics;

/// <summary>A = U diag(values) Vᵀ for a matrix of few columns, with the values falling. The vectors are kept as rows.</summary>
internal sealed class Svd
{
    /// <summary>Hestenes's method: pairs of columns are turned until all are orthogonal. It never forms AᵀA, so small values keep their digits.</summary>
    public Svd(Matrix a)
    {
        var n = a.Columns;
        var (columns, turns) = (a.Transposed(), Matrix.Identity(n));
        var negligible = 1e-32 * Kernels.Dot(columns.Data, columns.Data);
        for (var (sweep, turned) = (0, true); turned && sweep < 40; sweep++)
        {
            turned = false;
            for (var pair = 0; pair < n * n; pair++)
            {
                var (i, j) = Math.DivRem(pair, n);
                if (i < j && Kernels.Dot(columns.Row(i), columns.Row(j)) is var across && Math.Abs(across) > negligible)
                {
                    var (first, second) = (
                        Kernels.Dot(columns.Row(i), columns.Row(i)),
                        Kernels.Dot(columns.Row(j), columns.Row(j))
                    );
                    turned |= across * across > 1e-28 * first * second;
                    var (sine, cosine) = Math.SinCos(Math.Atan2(2 * across, first - second) / 2);
                    Turn(columns.Row(i), columns.Row(j), sine, cosine);
                    Turn(turns.Row(i), turns.Row(j), sine, cosine);
                }
            }
        }

        double Length(int i) => Math.Sqrt(Kernels.Dot(columns.Row(i), columns.Row(i)));
        int[] order = [.. Enumerable.Range(0, n).OrderByDescending(Length)];
        Values = Array.ConvertAll(order, Length);
        Right = Array.ConvertAll(order, i => turns.Row(i).ToArray());
    }

    public double[] Values { get; }

    /// <summary>The columns of V. Those of U are A times them over the values.</summary>
    public double[][] Right { get; }

    private static void Turn(Span<double> first, Span<double> second, double sine, double cosine)
    {
        for (var k = 0; k < first.Length; k++)
        {
            (first[k], second[k]) = (cosine * first[k] + sine * second[k], cosine * second[k] - sine * first[k]);
        }
    }
}
