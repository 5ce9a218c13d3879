namespace VslamEval.Files;

/// <summary>Words the remedy for a name that the user may have misspelt.</summary>
internal static class Spelling
{
    /// <summary>A name is suggested if it is within about one edit for so many characters typed.</summary>
    private const int CharactersPerEdit = 3;

    /// <summary>Returns a sentence that suggests the nearest known name, or else lists them all.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] names = [.. known];
        if (names.Length == 0)
        {
            return "Remove it.";
        }

        var hint = DidYouMean(typed, names);
        if (hint.Length > 0)
        {
            return hint.TrimStart();
        }

        return $"Choose from: {string.Join(", ", names)}.";
    }

    /// <summary>
    /// Returns a sentence that suggests the nearest known name, or nothing if none is near. The sentence starts with a
    /// space, so that either result can be appended to another sentence.
    /// </summary>
    public static string DidYouMean(string typed, IEnumerable<string> known)
    {
        var nearest = FindNearest(typed, known);
        return nearest is null ? "" : $" Did you mean \"{nearest}\"?";
    }

    /// <summary>Ignores case. Of names that are equally near, the first wins.</summary>
    private static string? FindNearest(string typed, IEnumerable<string> known)
    {
        var maxDistance = Math.Max(1, (typed.Length + 1) / CharactersPerEdit);
        string? nearest = null;
        var nearestDistance = int.MaxValue;
        foreach (var name in known)
        {
            // The difference in length is a lower bound, which spares a very long text the table of distances.
            if (Math.Abs(typed.Length - name.Length) > maxDistance)
            {
                continue;
            }

            var distance = EditDistance(typed.ToUpperInvariant(), name.ToUpperInvariant());
            if (distance <= maxDistance && distance < nearestDistance)
            {
                nearest = name;
                nearestDistance = distance;
            }
        }

        return nearest;
    }

    /// <summary>Counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.</summary>
    private static int EditDistance(string a, string b)
    {
        // The entry [i, j] is the distance between the first i characters of a and the first j characters of b.
        var distances = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    distances[i, j] = i + j;
                    continue;
                }

                var byDeletion = distances[i - 1, j] + 1;
                var byInsertion = distances[i, j - 1] + 1;
                var bySubstitution = distances[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                var best = Math.Min(Math.Min(byDeletion, byInsertion), bySubstitution);

                var endsAreSwapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (endsAreSwapped)
                {
                    best = Math.Min(best, distances[i - 2, j - 2] + 1);
                }

                distances[i, j] = best;
            }
        }

        return distances[a.Length, b.Length];
    }
}
