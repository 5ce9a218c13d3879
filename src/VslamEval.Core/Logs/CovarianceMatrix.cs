namespace VslamEval.Logs;

/// <summary>
/// A covariance matrix as a flat list of numbers. Systems may give the whole matrix by rows, or its upper triangle by
/// rows; the length of the list tells which. A log's file holds the upper triangle, and its reader gives the whole.
/// </summary>
internal static class CovarianceMatrix
{
    /// <summary>The rows of a pose's covariance: translation, then rotation.</summary>
    public const int PoseSize = 6;

    /// <summary>The rows of a position's covariance.</summary>
    public const int PositionSize = 3;

    /// <summary>
    /// How far two mirrored entries may differ, as a share of the product of their standard deviations.
    /// </summary>
    private const double RelativeAsymmetry = 1e-3;

    /// <summary>How far they may differ where a variance is zero, in the unit of the entries.</summary>
    private const double AbsoluteAsymmetry = 1e-15;

    /// <summary>The number of entries on and above the diagonal.</summary>
    public static int TriangleLength(int size) => size * (size + 1) / 2;

    /// <summary>Says what is wrong with the list, in words that follow "the covariance"; null if nothing is.</summary>
    public static string? Complaint(ReadOnlySpan<double> numbers, int size)
    {
        if (numbers.Length != size * size && numbers.Length != TriangleLength(size))
        {
            return $"has {numbers.Length} numbers. "
                + $"Give all {size * size} by rows, or the {TriangleLength(size)} of the upper triangle.";
        }

        for (var row = 0; row < size; row++)
        {
            var rowVariance = Entry(numbers, size, row, row);
            if (rowVariance < 0)
            {
                return "has a negative variance. Check the order of its numbers.";
            }

            for (var column = 0; column <= row; column++)
            {
                var lower = Entry(numbers, size, row, column);
                var upper = Entry(numbers, size, column, row);
                if (!double.IsFinite(lower) || !double.IsFinite(upper))
                {
                    return "is not finite. Leave it out where it is unknown.";
                }

                var columnVariance = Entry(numbers, size, column, column);
                var tolerance = RelativeAsymmetry * Math.Sqrt(rowVariance * columnVariance) + AbsoluteAsymmetry;
                if (Math.Abs(lower - upper) > tolerance)
                {
                    return "is not symmetric. Check the order of its numbers.";
                }
            }
        }

        return null;
    }

    /// <summary>The whole matrix by rows, from a list in either form.</summary>
    public static double[] Expand(ReadOnlySpan<double> numbers, int size)
    {
        var matrix = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column < size; column++)
            {
                matrix[row * size + column] = Entry(numbers, size, row, column);
            }
        }

        return matrix;
    }

    /// <summary>Copies the upper triangle of a whole matrix, by rows.</summary>
    public static void CopyUpperTriangle(IReadOnlyList<double> matrix, int size, Span<double> triangle)
    {
        var next = 0;
        for (var row = 0; row < size; row++)
        {
            for (var column = row; column < size; column++)
            {
                triangle[next] = matrix[row * size + column];
                next++;
            }
        }
    }

    private static double Entry(ReadOnlySpan<double> numbers, int size, int row, int column)
    {
        if (numbers.Length == size * size)
        {
            return numbers[row * size + column];
        }

        // Up to and including row r, the list lacks the r (r + 1) / 2 entries that lie below the diagonal.
        var upperRow = Math.Min(row, column);
        var upperColumn = Math.Max(row, column);
        return numbers[upperRow * size + upperColumn - TriangleLength(upperRow)];
    }
}
