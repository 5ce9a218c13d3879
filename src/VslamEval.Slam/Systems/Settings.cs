using System.Globalization;

namespace VslamEval.Slam.Systems;

/// <summary>One parameter of a system, as <c>list systems</c> shows it.</summary>
internal sealed record SettingInfo(string Name, string Default, string Description);

/// <summary>
/// Reads a system's parameters and notes what they are, so that <c>list systems</c> cannot differ from what is read.
/// </summary>
/// <param name="parameters">The values that were given. With null, every parameter has its default.</param>
internal sealed class Settings(Parameters? parameters)
{
    private static readonly char[] ListSeparators = [' ', ',', ';', '\t', '\r', '\n'];

    /// <summary>The parameters that have been read, in that order.</summary>
    public List<SettingInfo> Described { get; } = [];

    /// <summary>The items of a parameter that is a list.</summary>
    public static string[] SplitList(string text) => text.Split(ListSeparators, StringSplitOptions.RemoveEmptyEntries);

    public int Integer(string name, int fallback, int min, int max, string description)
    {
        Described.Add(new SettingInfo(name, fallback.ToString(CultureInfo.InvariantCulture), description));
        return parameters?.GetInt(name, fallback, min, max) ?? fallback;
    }

    public double Real(string name, double fallback, double min, double max, string description)
    {
        Described.Add(new SettingInfo(name, fallback.ToString(CultureInfo.InvariantCulture), description));
        return parameters?.GetDouble(name, fallback, min, max) ?? fallback;
    }

    /// <summary>Reads a switch that is off by default.</summary>
    public bool Flag(string name, string description)
    {
        Described.Add(new SettingInfo(name, "false", description));
        return parameters?.GetBool(name, false) ?? false;
    }

    /// <inheritdoc cref="Parameters.Get"/>
    public T Text<T>(string name, string fallback, string description, Func<string, T> parse)
    {
        Described.Add(new SettingInfo(name, fallback, description));
        return parameters is null ? parse(fallback) : parameters.Get(name, fallback, parse);
    }

    /// <summary>Reads one of a few words. The first is the default.</summary>
    public string Choice(string name, string[] choices, string description)
    {
        var fallback = choices[0];
        Described.Add(new SettingInfo(name, fallback, $"{string.Join('|', choices)}: {description}"));
        return parameters?.GetChoice(name, choices) ?? fallback;
    }
}
