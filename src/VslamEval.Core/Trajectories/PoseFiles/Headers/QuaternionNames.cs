namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>
/// Finds a quaternion whose names have no word for the axis, and differ in one letter: "q_G_Iw", "wq" or "qi".
/// </summary>
internal static class QuaternionNames
{
    private const int PartCount = 4;

    /// <summary>The letters in use for the four parts, with the scalar first.</summary>
    private static readonly string[] Alphabets = ["wxyz", "sxyz", "wijk", "rijk"];

    /// <summary>The columns of w, x, y and z, or null if no four neighbours are named so.</summary>
    public static int[]? Find(ColumnName[] names)
    {
        for (var first = 0; first + PartCount <= names.Length; first++)
        {
            var letters = DifferingLetters(names[first..(first + PartCount)]);
            if (Array.Find(Alphabets, alphabet => alphabet.All(letters.Contains)) is { } used)
            {
                return [.. used.Select(letter => first + letters.IndexOf(letter))];
            }
        }

        return null;
    }

    /// <summary>The letter of each name at the one place where they differ, or nothing if there is none.</summary>
    private static string DifferingLetters(ColumnName[] names)
    {
        var texts = Array.ConvertAll(names, name => name.Text.ToLowerInvariant());
        var length = texts[0].Length;

        // Letters alone are no sign, since "x y z s" is a position and something else.
        if (length < 2 || texts.Any(text => text.Length != length) || names.All(name => name.IsOtherQuantity))
        {
            return "";
        }

        var places = Enumerable.Range(0, length).Where(i => texts.Any(text => text[i] != texts[0][i])).ToList();
        return places is [var place] ? string.Concat(texts.Select(text => text[place])) : "";
    }
}
