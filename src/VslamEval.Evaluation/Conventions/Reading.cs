using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Conventions;

/// <summary>One way to read the two sets of poses: all the corrections that a user would ask for.</summary>
internal sealed record Reading(PoseCorrection Truth, PoseCorrection Estimate)
{
    private const int ExtrinsicDecimals = 4;

    /// <summary>Says how to change a command line, as in "with --invert and without --conjugate".</summary>
    /// <param name="origins">They have the options that the user has given.</param>
    public string DescribeChange(PoseOrigins origins)
    {
        var before = new Reading(origins.Truth.Given, origins.Estimate.Given).ListOptions();
        var after = ListOptions();
        var added = after.Except(before).ToList();
        var removed = before.Where(option => !after.Exists(kept => NameOf(kept) == NameOf(option))).ToList();

        var parts = new List<string>();
        if (added.Count > 0)
        {
            parts.Add($"with {string.Join(' ', added)}");
        }

        if (removed.Count > 0)
        {
            parts.Add($"without {string.Join(' ', removed)}");
        }

        var change = string.Join(" and ", parts);
        var concernsImport = origins.Truth.IsImported && Truth != origins.Truth.Given;
        return concernsImport ? $"{change} (the truth's options belong to the import of the sequence)" : change;
    }

    private static string NameOf(string option) => option.Split(' ', '=')[0];

    private List<string> ListOptions() =>
        [.. Estimate.ListOptions("--", ExtrinsicDecimals), .. Truth.ListOptions("--truth-", ExtrinsicDecimals)];
}
