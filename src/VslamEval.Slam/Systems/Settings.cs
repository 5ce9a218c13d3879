using System.Globalization;

namespace VslamEval.Slam;

internal sealed record SettingInfo(string Name, string Default, string Description);

/// <summary>Reads a system's parameters and notes what they are, so that `list systems` cannot differ from what is read.</summary>
internal sealed class Settings(Parameters? parameters)
{
    public List<SettingInfo> Described { get; } = [];

    public int Integer(string name, int fallback, int min, int max, string description)
    {
        Described.Add(new(name, fallback.ToString(CultureInfo.InvariantCulture), description));
        return parameters?.GetInt(name, fallback, min, max) ?? fallback;
    }

    public double Real(string name, double fallback, double min, double max, string description)
    {
        Described.Add(new(name, fallback.ToString(CultureInfo.InvariantCulture), description));
        return parameters?.GetDouble(name, fallback, min, max) ?? fallback;
    }

    /// <summary>Off by default.</summary>
    public bool Flag(string name, string description)
    {
        Described.Add(new(name, "false", description));
        return parameters?.GetBool(name, false) ?? false;
    }

    /// <inheritdoc cref="Parameters.Get"/>
    public T Text<T>(string name, string fallback, string description, Func<string, T> parse)
    {
        Described.Add(new(name, fallback, description));
        return parameters is null ? parse(fallback) : parameters.Get(name, fallback, parse);
    }

    /// <summary>The first choice is the default.</summary>
    public string Choice(string name, string[] choices, string description)
    {
        Described.Add(new(name, choices[0], $"{string.Join('|', choices)}: {description}"));
        return parameters?.GetChoice(name, choices) ?? choices[0];
    }
}
