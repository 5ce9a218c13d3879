using System.Globalization;

namespace VslamEval;

/// <summary>An experiment's settings for the system under test. Each getter throws <see cref="InputException"/> for a value of the wrong type.</summary>
public sealed class Parameters
{
    private readonly SortedDictionary<string, Field> _given = new(StringComparer.Ordinal);
    private readonly SortedDictionary<string, string> _used = new(StringComparer.Ordinal);

    /// <summary>A later field replaces an earlier one of the same name.</summary>
    internal Parameters(IEnumerable<Field> fields)
    {
        foreach (var field in fields)
        {
            _given[field.Name] = field;
        }
    }

    /// <summary>The names that the experiment sets.</summary>
    public IReadOnlyCollection<string> Names => _given.Keys;

    /// <summary>All that was set, and the defaults of what was asked for so far: what a log needs to repeat the run.</summary>
    internal IEnumerable<KeyValuePair<string, string>> Effective =>
        _given
            .Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Value))
            .UnionBy(_used, pair => pair.Key)
            .OrderBy(pair => pair.Key, StringComparer.Ordinal);

    /// <summary>The text of a parameter, or the default.</summary>
    public string GetString(string name, string defaultValue) => Find(name, defaultValue)?.Value ?? defaultValue;

    /// <summary>One of <paramref name="choices"/>; the first is the default.</summary>
    public string GetChoice(string name, params string[] choices) =>
        Find(name, choices[0]) is { } field ? Typed(field).Choice(name, choices) : choices[0];

    /// <summary>A finite number within the limits, or the default.</summary>
    public double GetDouble(
        string name,
        double defaultValue,
        double min = double.MinValue,
        double max = double.MaxValue
    ) => Find(name, Number.Format(defaultValue)) is { } field ? Typed(field).Real(name, new(min, max)) : defaultValue;

    /// <summary>A whole number within the limits, or the default.</summary>
    public int GetInt(string name, int defaultValue, int min = int.MinValue, int max = int.MaxValue) =>
        Find(name, defaultValue.ToString(CultureInfo.InvariantCulture)) is { } field
            ? Typed(field).Integer(name, min, max)
            : defaultValue;

    /// <summary>True for true, yes, on or 1; false for their opposites; or the default.</summary>
    public bool GetBool(string name, bool defaultValue) =>
        Find(name, defaultValue ? "true" : "false") is { } field ? Typed(field).Flag(name) : defaultValue;

    /// <summary>Text in a form of your own, or the default text. A <see cref="FormatException"/> of the parser is reported with the parameter's file and line.</summary>
    public T Get<T>(string name, string defaultText, Func<string, T> parse)
    {
        var given = Find(name, defaultText);
        try
        {
            return parse(given?.Value ?? defaultText);
        }
        catch (FormatException e) when (given is { } field)
        {
            throw field.Place.Error($"{name}: {e.Message}");
        }
    }

    /// <summary>Refuses a parameter that no getter has asked for, so that a misspelt name cannot pass for an experiment.</summary>
    public void RejectUnused()
    {
        foreach (var field in _given.Values.Where(field => !_used.ContainsKey(field.Name)))
        {
            throw field.Place.Error(
                $"the system has no parameter \"{field.Name}\". {Spelling.Suggest(field.Name, _used.Keys)}"
            );
        }
    }

    private static Element Typed(Field field) => new("parameter", field.Place, [field], []);

    private Field? Find(string name, string defaultText)
    {
        lock (_used)
        {
            _used.TryAdd(name, defaultText);
        }

        return _given.TryGetValue(name, out var field) ? field : null;
    }
}
