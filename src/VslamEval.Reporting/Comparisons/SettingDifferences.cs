namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// The parameters in which the systems of a comparison differ. A row's label names only what was varied within one
/// system, so it hides that two systems have different defaults, such as 400 features against 100.
/// </summary>
internal sealed class SettingDifferences
{
    private readonly Comparison _comparison;

    public SettingDifferences(Comparison comparison)
    {
        _comparison = comparison;
        var settings = comparison.Groups.Select(group => group.Settings).Where(known => known.Count > 0).ToList();
        var names = settings.SelectMany(known => known.Keys).Distinct().Order(StringComparer.Ordinal).ToList();

        List<string?> ValuesOf(string name) => [.. settings.Select(known => known.GetValueOrDefault(name)).Distinct()];
        Conflicting = names.FindAll(name => ValuesOf(name).Count(value => value is not null) > 1);
        Unshared = names.FindAll(name => ValuesOf(name).Contains(null) && !Conflicting.Contains(name));
    }

    /// <summary>The names that have different values in different rows.</summary>
    public IReadOnlyList<string> Conflicting { get; }

    /// <summary>The other names that only some rows have.</summary>
    public IReadOnlyList<string> Unshared { get; }

    public IReadOnlyList<string> All => [.. Conflicting, .. Unshared];

    /// <summary>Whether there is a difference that the rows' labels do not tell.</summary>
    public bool GoBeyondLabels => All.Except(_comparison.DifferingVariables).Any();

    /// <summary>A row's values of some settings, as in "features=400, templateRadius=6".</summary>
    public static string Describe(RunGroup group, IEnumerable<string> names)
    {
        var settings = group.Settings;
        return string.Join(", ", names.Where(settings.ContainsKey).Select(name => $"{name}={settings[name]}"));
    }
}
