namespace VslamEval.Datasets.Recorded;

/// <summary>Names the first few of many things in a message, and counts the rest.</summary>
internal static class Examples
{
    private const int MaxNamed = 3;

    /// <summary>Gives "a", "a, b, c" or "a, b, c and 4 more".</summary>
    public static string Of<T>(IEnumerable<T> items)
    {
        var all = items.ToList();
        var named = string.Join(", ", all.Take(MaxNamed));
        return all.Count > MaxNamed ? $"{named} and {all.Count - MaxNamed} more" : named;
    }

    /// <summary>The same for the names of files, without their folders.</summary>
    public static string OfFiles(IEnumerable<string> paths) => Of(paths.Select(Path.GetFileName));
}
