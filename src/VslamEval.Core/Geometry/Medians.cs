using System.Numerics;

namespace VslamEval.Geometry;

/// <summary>The median of at least one value. For an even count it is the mean of the middle two.</summary>
internal static class Medians
{
    /// <summary>So few values are sorted faster than they are partitioned.</summary>
    private const int MaxSortedCount = 32;

    public static double Median(this IEnumerable<double> values) => InPlace([.. values]);

    /// <summary>The upper median of the steps between the sorted values, or 0 for fewer than two.</summary>
    public static decimal StepOf(IEnumerable<decimal> values)
    {
        var sorted = values.Order().ToList();
        var steps = sorted.Zip(sorted.Skip(1), (value, next) => next - value).Order().ToList();
        return steps.Count == 0 ? 0 : steps[steps.Count / 2];
    }

    /// <summary>Finds the median without a copy, and leaves the values in another order.</summary>
    public static double InPlace(Span<double> values)
    {
        var lowerRank = (values.Length - 1) / 2;
        var lowerMiddle = OfRank(values, lowerRank);
        var upperMiddle = int.IsOddInteger(values.Length) ? lowerMiddle : Smallest(values[(lowerRank + 1)..]);

        // Halving before adding cannot overflow.
        return lowerMiddle / 2 + upperMiddle / 2;
    }

    /// <summary>
    /// Moves to a position the value that sorting would put there, with no larger value before it and no smaller one
    /// after it, and returns that value.
    /// </summary>
    /// <remarks>
    /// This is Hoare's selection: a quicksort that follows only the part with the position in it, and so takes linear
    /// time. If its pivots are bad for too long, it sorts what is left. It also leaves NaN, which has no order, to the
    /// sort.
    /// </remarks>
    public static double OfRank(Span<double> values, int rank)
    {
        var partitionsLeft = values.Contains(double.NaN) ? 0 : 2 * BitOperations.Log2((uint)values.Length);
        while (values.Length > MaxSortedCount && partitionsLeft > 0)
        {
            var lowerCount = Partition(values);
            if (rank < lowerCount)
            {
                values = values[..lowerCount];
            }
            else
            {
                values = values[lowerCount..];
                rank -= lowerCount;
            }

            partitionsLeft--;
        }

        values.Sort();
        return values[rank];
    }

    /// <summary>Splits the values into a lower and an upper part, and returns the length of the lower.</summary>
    private static int Partition(Span<double> values)
    {
        var pivot = MiddleOf(values[0], values[values.Length / 2], values[^1]);
        var left = 0;
        var right = values.Length - 1;
        while (left <= right)
        {
            while (values[left] < pivot)
            {
                left++;
            }

            while (values[right] > pivot)
            {
                right--;
            }

            if (left <= right)
            {
                (values[left], values[right]) = (values[right], values[left]);
                left++;
                right--;
            }
        }

        return left;
    }

    private static double MiddleOf(double a, double b, double c) =>
        Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    private static double Smallest(ReadOnlySpan<double> values)
    {
        var smallest = values[0];
        foreach (var value in values)
        {
            smallest = Math.Min(smallest, value);
        }

        return smallest;
    }
}
