namespace VslamEval.Evaluation.Statistics;

/// <summary>Thins a list, to bound the cost of a search that looks at its items many times.</summary>
internal static class Subsample
{
    /// <summary>Evenly spaced items from the first on, or all of them if there are no more than asked for.</summary>
    public static T[] Evenly<T>(IReadOnlyList<T> items, int maxCount)
    {
        var sample = new T[Math.Min(items.Count, maxCount)];
        for (var i = 0; i < sample.Length; i++)
        {
            var index = (long)i * items.Count / sample.Length;
            sample[i] = items[(int)index];
        }

        return sample;
    }
}
