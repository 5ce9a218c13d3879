namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// How a message spells the options of one trajectory file, so that they can be copied as they stand.
/// </summary>
/// <param name="Prefix">What each option starts with, or null for the attributes of a setup.</param>
internal sealed record OptionNames(string? Prefix)
{
    public static readonly OptionNames Attributes = new(Prefix: null);

    /// <summary>Gives <c>--truth-format tum</c>, <c>--columns "time x y z"</c> or <c>format="tum"</c>.</summary>
    public string Spell(string name, string value)
    {
        if (Prefix is null)
        {
            return $"{name}=\"{value}\"";
        }

        return value.All(char.IsAsciiLetterOrDigit) ? $"{Prefix}{name} {value}" : $"{Prefix}{name} \"{value}\"";
    }
}
