using VslamEval.Geometry;

namespace VslamEval.Tests.Core;

public class MedianTests
{
    [Theory]
    [InlineData(1, 1000)]
    [InlineData(34, 1000)]
    [InlineData(1001, 1_000_000)]
    [InlineData(1000, 3)]
    [InlineData(1000, 1)]
    public void Selection_finds_what_sorting_does_in_any_order(int count, int distinctCount)
    {
        var random = new Random(count);
        double[] shuffled = [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(distinctCount))];
        double[] sorted = [.. shuffled.Order()];
        double[] peaked = [.. sorted.Where((_, i) => i % 2 == 0), .. sorted.Where((_, i) => i % 2 == 1).Reverse()];

        double[][] orders = [shuffled, sorted, [.. sorted.OrderDescending()], peaked];
        foreach (var values in orders)
        {
            Assert.Equal((sorted[(count - 1) / 2] + sorted[count / 2]) / 2, values.Median());
            Assert.Equal(sorted[count / 7], Medians.OfRank([.. values], count / 7));
        }
    }
}
