using System.Text.RegularExpressions;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>Splits a line above a table into the names of its columns.</summary>
internal static partial class HeaderLine
{
    /// <summary>
    /// The ways to split a line, from the likeliest. Names may hold spaces, or have only those between them.
    /// </summary>
    public static IEnumerable<ColumnName[]> Readings(string line)
    {
        var text = Label().Replace(line.Replace("\"", "", StringComparison.Ordinal), "");
        text = NameWithAxes().Replace(text, SpellOutAxes);
        var hasSeparator = false;
        foreach (var separator in ";,\t|".Where(text.Contains))
        {
            hasSeparator = true;
            yield return Parse(text.Split(separator));
        }

        var words = WordWithUnit().Matches(text).Select(word => word.Value).ToArray();
        if (!hasSeparator || words.Length > 1)
        {
            yield return Parse(words);
        }
    }

    /// <summary>
    /// Gives names the units that a line below them lists, as in "s,mm,mm,mm,,,,". Other lines change nothing.
    /// </summary>
    public static ColumnName[] WithUnitsFrom(string lineBelow, ColumnName[] names)
    {
        var separators = lineBelow.AsSpan().ContainsAny(",;\t") ? new[] { ',', ';', '\t' } : [' '];
        var cells = lineBelow.Split(separators).Select(cell => cell.Trim(' ', '"', '[', ']', '(', ')')).ToArray();
        var units = Array.ConvertAll(cells, ColumnUnit.Named);
        var isLineOfUnits = cells.Zip(units).All(pair => pair.Second is not null || pair.First is "" or "-" or "1");
        if (!isLineOfUnits)
        {
            return names;
        }

        return [.. names.Select((name, i) => name with { Unit = name.Unit ?? units.ElementAtOrDefault(i) })];
    }

    /// <summary>
    /// Completes names that are just an axis by the line above them, as "Position" does "X" in OptiTrack's exports.
    /// </summary>
    public static ColumnName[] WithWordsFrom(string lineAbove, ColumnName[] names)
    {
        static bool IsAxis(ColumnName name) => name.Words is ["x" or "y" or "z" or "w"];
        static bool IsWord(string cell) => cell.Length > 1 && AxisGroup.IsPartOfPose(cell);

        // Tabs at the start of a line are lost, so the first word is put above the first axis.
        var cells = lineAbove.Split([',', ';', '\t']).Select(cell => cell.Trim(' ', '"').ToLowerInvariant());
        var words = cells.SkipWhile(cell => !IsWord(cell)).ToList();
        var firstAxis = Array.FindIndex(names, IsAxis);
        var axes = Enumerable.Range(0, names.Length).Where(i => IsAxis(names[i])).ToList();
        if (!axes.TrueForAll(i => i - firstAxis < words.Count && IsWord(words[i - firstAxis])))
        {
            return names;
        }

        return
        [
            .. names.Select(
                (name, i) => IsAxis(name) ? name with { Words = [words[i - firstAxis], .. name.Words] } : name
            ),
        ];
    }

    /// <summary>A row's day and time make one cell, so their two names make one too.</summary>
    private static ColumnName[] Parse(string[] texts)
    {
        var filledCount = Array.FindLastIndex(texts, text => !string.IsNullOrWhiteSpace(text)) + 1;
        var names = texts[..filledCount].Select(ColumnName.Parse).ToList();
        var date = names.FindIndex(name => name.Words is ["date"]);
        if (date >= 0 && date + 1 < names.Count && names[date + 1].Words is ["time"])
        {
            names.RemoveAt(date);
        }

        return [.. names];
    }

    private static string SpellOutAxes(Match match)
    {
        var name = match.Groups["name"].Value;
        var separator = match.Value.Contains(',') ? ',' : ' ';
        return string.Join(separator, match.Groups["axis"].Captures.Select(axis => $"{name}_{axis.Value}"));
    }

    /// <summary>Matches the start of "format: time x y z".</summary>
    [GeneratedRegex(@"\A(?!unnamed)[a-z ]{1,40}:\s", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    /// <summary>Matches "quaternion (w x y z)", which names four columns.</summary>
    [GeneratedRegex(@"\b(?<name>[A-Za-z]{1,20}) ?[\[(]((?<axis>[wxyz])[, ]{0,2}){3,4}[\])]")]
    private static partial Regex NameWithAxes();

    /// <summary>A unit is short, so that a long line of brackets does not take quadratic time.</summary>
    [GeneratedRegex(@"[^\s,;\[(]+( ?(\[[^\]]{0,40}\]|\([^)]{0,40}\))){0,2}")]
    private static partial Regex WordWithUnit();
}
