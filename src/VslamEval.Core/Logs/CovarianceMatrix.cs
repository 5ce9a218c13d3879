namespace VslamEval;

/// <summary>A covariance as a list: the whole matrix by rows, or its upper triangle by rows.</summary>
internal static class CovarianceMatrix
{
    /// <summary>What is wrong with the list, to follow the words "the covariance"; or null.</summary>
    public static string? Complaint(ReadOnlySpan<double> numbers, int size)
    {
        if (numbers.Length != size * size && numbers.Length != size * (size + 1) / 2)
        {
            return $"has {numbers.Length} numbers. Give all {size * size} by rows, or the {size * (size + 1) / 2} of the upper triangle.";
        }

        for (var row = 0; row < size; row++)
        {
            if (At(numbers, size, row, row) < 0)
            {
                return "has a negative variance. Check the order of its numbers.";
            }

            for (var column = 0; column <= row; column++)
            {
                var (lower, upper) = (At(numbers, size, row, column), At(numbers, size, column, row));
                if (!double.IsFinite(lower) || !double.IsFinite(upper))
                {
                    return "is not finite. Leave it out where it is unknown.";
                }

                if (
                    Math.Abs(lower - upper)
                    > 1e-3 * Math.Sqrt(At(numbers, size, row, row) * At(numbers, size, column, column)) + 1e-15
                )
                {
                    return "is not symmetric. Check the order of its numbers.";
                }
            }
        }

        return null;
    }

    public static double[] Expand(ReadOnlySpan<double> numbers, int size)
    {
        var full = new double[size * size];
        for (var i = 0; i < full.Length; i++)
        {
            full[i] = At(numbers, size, i / size, i % size);
        }

        return full;
    }

    private static double At(ReadOnlySpan<double> numbers, int size, int row, int column)
    {
        var (low, high) = (Math.Min(row, column), Math.Max(row, column));
        return numbers[numbers.Length == size * size ? row * size + column : low * size - low * (low + 1) / 2 + high];
    }
}
