using VslamEval.Numerics;

namespace VslamEval.Slam;

internal enum Verdict
{
    Compatible,

    /// <summary>It contradicts the others.</summary>
    Incompatible,

    /// <summary>Nothing contradicts it, but nothing could: a lone match of an old landmark, say, which would move the whole map on its word.</summary>
    Unconfirmed,
}

/// <summary>
/// Neira and Tardós's test: matches stand only if their innovations ν are likely together, νᵀS⁻¹ν being chi-square.
/// Their branch and bound is exponential, which a hundred matches cannot afford; this drops the worst match until the rest pass.
/// With Λ = S⁻¹ and r = Λν, match i adds rᵢᵀΛᵢᵢ⁻¹rᵢ to the statistic, Λᵢᵢ⁻¹ is its covariance given all the others, and dropping it is a Schur complement.
/// </summary>
internal sealed class JointCompatibility
{
    private const double SingleQuantile = 3.09;
    private const double JointQuantile = 2.33;

    private readonly Kernels _kernels = Kernels.Best;
    private double[] _factor = [];
    private double[] _root = [];
    private double[] _information = [];

    /// <summary>What each match added to the statistic when it was dropped, or at the end.</summary>
    public double[] Distances { get; private set; } = [];

    /// <summary>The chi-square quantile that lies <paramref name="z"/> normal deviations out, after Wilson and Hilferty.</summary>
    public static double ChiSquare(int freedom, double z) =>
        freedom * Math.Pow(1 - 2.0 / (9 * freedom) + z * Math.Sqrt(2.0 / (9 * freedom)), 3);

    /// <summary>Judges observations of equal size. Match i is confirmed where the others predict its pixel to within <paramref name="confirmation"/>(i).</summary>
    public Verdict[] Judge(IReadOnlyList<Observation> observations, Matrix s, Func<int, double> confirmation)
    {
        var verdicts = new Verdict[observations.Count];
        Distances = new double[observations.Count];
        if (observations.Count == 0 || !TryInvert(observations, s, out var table))
        {
            Array.Fill(verdicts, Verdict.Incompatible);
            return verdicts;
        }

        var (size, last) = (observations[0].Rows, s.Rows);
        var own = new Matrix(size, 2 * size + 1);
        for (var left = observations.Count; left > 0; left--)
        {
            int worst = -1,
                vaguest = -1;
            var largestVariance = 0.0;
            foreach (var i in Enumerable.Range(0, verdicts.Length).Where(i => verdicts[i] == Verdict.Compatible))
            {
                (Distances[i], var variance) = GivenTheOthers(table, i * size, own);
                worst = worst < 0 || Distances[i] > Distances[worst] ? i : worst;
                (vaguest, largestVariance) =
                    variance > Math.Max(largestVariance, confirmation(i) * confirmation(i))
                        ? (i, variance)
                        : (vaguest, largestVariance);
            }

            var failed =
                Distances[worst] > ChiSquare(size, SingleQuantile)
                || table[last, last] > ChiSquare(left * size, JointQuantile);
            if (!failed && vaguest < 0)
            {
                break;
            }

            verdicts[failed ? worst : vaguest] = failed ? Verdict.Incompatible : Verdict.Unconfirmed;
            Eliminate(table, (failed ? worst : vaguest) * size, size);
        }

        return verdicts;
    }

    /// <summary>
    /// Blur, noise and whole-pixel matching each change how far measurements scatter. The deviation follows, from <paramref name="least"/>
    /// up to ten times that, so that the last matches' median share of the joint statistic is that of chi-square.
    /// </summary>
    public double AdaptedNoise(double noise, double least, int freedom) =>
        Distances.Length < 8
            ? noise
            : Math.Clamp(
                noise
                    * Math.Pow(
                        Math.Clamp(Distances.Order().ElementAt(Distances.Length / 2) / ChiSquare(freedom, 0), 0.25, 4),
                        0.15
                    ),
                least,
                10 * least
            );

    /// <summary>The table [Λ r; rᵀ νᵀr], which is XᵀX for X = U⁻ᵀ[I ν].</summary>
    private bool TryInvert(IReadOnlyList<Observation> observations, Matrix s, out Matrix table)
    {
        var n = s.Rows;
        var (factor, root) = (Matrix.Over(ref _factor, n, n), Matrix.Over(ref _root, n, n + 1));
        table = Matrix.Over(ref _information, n + 1, n + 1);
        s.CopyTo(factor);
        if (!_kernels.TryCholesky(factor))
        {
            return false;
        }

        root.Clear();
        foreach (var (row, value) in observations.SelectMany(observation => observation.Innovation).Index())
        {
            (root[row, row], root[row, n]) = (1, value);
        }

        _kernels.SolveTransposed(factor, root);
        table.Clear();
        _kernels.SubtractGram(table, root);
        foreach (ref var value in table.Data.AsSpan(0, (n + 1) * (n + 1)))
        {
            value = -value;
        }

        return true;
    }

    /// <summary>A match's share of the statistic, and the larger variance of its u and v. Solving [I r] by Λᵢᵢ's factor gives both as column lengths.</summary>
    private (double Distance, double Variance) GivenTheOthers(Matrix table, int at, Matrix work)
    {
        var size = work.Rows;
        var (factor, solved) = (work.Block(0, 0, size, size), work.Block(0, size, size, size + 1));
        work.Clear();
        table.Block(at, at, size, size).CopyTo(factor);
        for (var i = 0; i < size; i++)
        {
            (solved[i, i], solved[i, size]) = (1, table[at + i, table.Columns - 1]);
        }

        if (!_kernels.TryCholesky(factor))
        {
            return (double.PositiveInfinity, 0);
        }

        _kernels.SolveTransposed(factor, solved);
        double Square(int column)
        {
            var sum = 0.0;
            for (var i = 0; i < size; i++)
            {
                sum += solved[i, column] * solved[i, column];
            }

            return sum;
        }

        return (Square(size), Math.Max(Square(0), Square(1)));
    }

    private void Eliminate(Matrix table, int at, int size)
    {
        var (factor, rows) = (Matrix.Over(ref _factor, size, size), Matrix.Over(ref _root, size, table.Columns));
        table.Block(at, at, size, size).CopyTo(factor);
        table.Block(at, 0, size, table.Columns).CopyTo(rows);
        if (_kernels.TryCholesky(factor))
        {
            _kernels.SolveTransposed(factor, rows);
            _kernels.SubtractProduct(table, rows, rows);
        }
    }
}
