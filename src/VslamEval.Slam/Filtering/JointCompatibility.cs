using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>Neira and Tardós's test: matches stand only if their innovations are likely together.</summary>
/// <remarks>
/// <para>
/// For correct matches, the stacked innovation ν with the covariance S makes the statistic νᵀS⁻¹ν chi-square, with as
/// many degrees of freedom as ν has rows. Neira and Tardós search for the largest set that passes by branch and bound.
/// That is exponential, which a hundred matches cannot afford, so this drops the worst match until the rest pass.
/// </para>
/// <para>
/// Let Λ = S⁻¹ and r = Λν. Given all the other matches, match i has the covariance Λᵢᵢ⁻¹ and the innovation Λᵢᵢ⁻¹rᵢ. So
/// it adds its distance rᵢᵀΛᵢᵢ⁻¹rᵢ to the statistic. All of this stands in the table [Λ r; rᵀ νᵀr], whose last entry is
/// the statistic. The table without match i is the Schur complement of Λᵢᵢ in it, so S is inverted only once.
/// </para>
/// </remarks>
/// <param name="dimension">The rows of each match. The first two are its pixel.</param>
internal sealed class JointCompatibility(int dimension)
{
    // The normal scores of 99.9% for one match's distance, and of 99% for the joint statistic.
    private const double SingleGateScore = 3.09;
    private const double JointGateScore = 2.33;

    private readonly Kernels _kernels = Kernels.Best;
    private readonly Matrix _ownFactor = new(dimension, dimension);
    private readonly Matrix _ownWhitened = new(dimension, dimension + 1);
    private double[] _factorBuffer = [];
    private double[] _whitenedBuffer = [];
    private double[] _tableBuffer = [];

    /// <summary>What each match of the last test added to the statistic, when it was dropped or at the end.</summary>
    public double[] Distances { get; private set; } = [];

    /// <summary>Gives each match its verdict.</summary>
    /// <param name="innovation">The innovations of all matches.</param>
    /// <param name="confirmationRadius">
    /// For the index of a match, the standard deviation in pixels to which the others must predict it.
    /// </param>
    public Verdict[] Judge(JointInnovation innovation, Func<int, double> confirmationRadius)
    {
        var matchCount = innovation.Values.Length / dimension;
        var verdicts = new Verdict[matchCount];
        Distances = new double[matchCount];
        if (matchCount == 0 || BuildTable(innovation) is not { } table)
        {
            Array.Fill(verdicts, Verdict.Incompatible);
            return verdicts;
        }

        Array.Fill(verdicts, Verdict.Compatible);
        for (var remaining = matchCount; remaining > 0; remaining--)
        {
            var (worst, leastConfirmed) = FindSuspects(table, verdicts, confirmationRadius);
            if (FailsAGate(table, Distances[worst], remaining))
            {
                verdicts[worst] = Verdict.Incompatible;
                Eliminate(table, worst);
            }
            else if (leastConfirmed is { } unconfirmed)
            {
                verdicts[unconfirmed] = Verdict.Unconfirmed;
                Eliminate(table, unconfirmed);
            }
            else
            {
                break;
            }
        }

        return verdicts;
    }

    private static double SquaredColumnLength(Matrix matrix, int column)
    {
        var sum = 0.0;
        for (var row = 0; row < matrix.Rows; row++)
        {
            sum += matrix[row, column] * matrix[row, column];
        }

        return sum;
    }

    /// <summary>The table, which is XᵀX for X = U⁻ᵀ[I ν] and S = UᵀU. It is null where S is singular.</summary>
    private Matrix? BuildTable(JointInnovation innovation)
    {
        var rows = innovation.Values.Length;
        var factor = Matrix.Over(ref _factorBuffer, rows, rows);
        innovation.Covariance.CopyTo(factor);
        if (!_kernels.TryCholesky(factor))
        {
            return null;
        }

        var whitened = Matrix.Over(ref _whitenedBuffer, rows, rows + 1);
        whitened.Clear();
        for (var row = 0; row < rows; row++)
        {
            whitened[row, row] = 1;
            whitened[row, rows] = innovation.Values[row];
        }

        _kernels.SolveTransposed(factor, whitened);

        // The kernel can only subtract XᵀX, so the sign is turned afterwards.
        var table = Matrix.Over(ref _tableBuffer, rows + 1, rows + 1);
        table.Clear();
        _kernels.SubtractGram(table, whitened);
        for (var row = 0; row < table.Rows; row++)
        {
            foreach (ref var value in table.Row(row))
            {
                value = -value;
            }
        }

        return table;
    }

    /// <summary>
    /// Updates the distances of the matches that still stand. Returns the one with the largest distance, and of those
    /// that the others do not confirm, the one that they predict worst.
    /// </summary>
    private (int Worst, int? LeastConfirmed) FindSuspects(
        Matrix table,
        Verdict[] verdicts,
        Func<int, double> confirmationRadius
    )
    {
        var worst = Array.IndexOf(verdicts, Verdict.Compatible);
        int? leastConfirmed = null;
        var largestVariance = 0.0;
        for (var match = 0; match < verdicts.Length; match++)
        {
            if (verdicts[match] != Verdict.Compatible)
            {
                continue;
            }

            var (distance, pixelVariance) = GivenTheOthers(table, match);
            Distances[match] = distance;
            if (distance > Distances[worst])
            {
                worst = match;
            }

            var radius = confirmationRadius(match);
            if (pixelVariance > Math.Max(largestVariance, radius * radius))
            {
                leastConfirmed = match;
                largestVariance = pixelVariance;
            }
        }

        return (worst, leastConfirmed);
    }

    private bool FailsAGate(Matrix table, double worstDistance, int matchCount)
    {
        var statistic = table[table.Rows - 1, table.Columns - 1];
        var singleGate = WilsonHilferty.ChiSquareQuantile(dimension, SingleGateScore);
        var jointGate = WilsonHilferty.ChiSquareQuantile(matchCount * dimension, JointGateScore);
        return worstDistance > singleGate || statistic > jointGate;
    }

    /// <summary>
    /// A match's distance, and the larger of the variances of its u and v, given the other matches. Whitening [I rᵢ] by
    /// the factor of Λᵢᵢ gives both as squared lengths of columns.
    /// </summary>
    private (double Distance, double PixelVariance) GivenTheOthers(Matrix table, int match)
    {
        var firstRow = match * dimension;
        table.Block(firstRow, firstRow, dimension, dimension).CopyTo(_ownFactor);
        if (!_kernels.TryCholesky(_ownFactor))
        {
            return (Distance: double.PositiveInfinity, PixelVariance: 0);
        }

        _ownWhitened.Clear();
        for (var i = 0; i < dimension; i++)
        {
            _ownWhitened[i, i] = 1;
            _ownWhitened[i, dimension] = table[firstRow + i, table.Columns - 1];
        }

        _kernels.SolveTransposed(_ownFactor, _ownWhitened);
        var distance = SquaredColumnLength(_ownWhitened, column: dimension);
        var varianceU = SquaredColumnLength(_ownWhitened, column: 0);
        var varianceV = SquaredColumnLength(_ownWhitened, column: 1);
        return (distance, Math.Max(varianceU, varianceV));
    }

    /// <summary>Takes a match out of the table by a Schur complement. The other matches keep their places.</summary>
    private void Eliminate(Matrix table, int match)
    {
        var firstRow = match * dimension;
        table.Block(firstRow, firstRow, dimension, dimension).CopyTo(_ownFactor);
        if (!_kernels.TryCholesky(_ownFactor))
        {
            return;
        }

        var whitenedRows = Matrix.Over(ref _whitenedBuffer, dimension, table.Columns);
        table.Block(firstRow, 0, dimension, table.Columns).CopyTo(whitenedRows);
        _kernels.SolveTransposed(_ownFactor, whitenedRows);
        _kernels.SubtractProduct(table, whitenedRows, whitenedRows);
    }
}
