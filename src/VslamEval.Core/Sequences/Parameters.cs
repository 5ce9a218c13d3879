using System.Globalization;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval;

/// <summary>An experiment's settings for the system under test, as <see cref="SequenceReader.Parameters"/>.</summary>
/// <remarks>
/// The system asks for each parameter by name, with its default. A value of the wrong type or out of range throws an
/// <see cref="InputException"/> that names its file and line. The log records the parameters, and the defaults that
/// have been asked for by the end of the first frame.
/// </remarks>
/// <example>
/// <code>
/// var featureCount = reader.Parameters.GetInt("features", defaultValue: 100, min: 1);
/// var matching = reader.Parameters.GetChoice("matching", "subpixel", "pixel");
/// reader.Parameters.RejectUnused();
/// </code>
/// </example>
public sealed class Parameters
{
    private readonly SortedDictionary<string, Field> _given = new(StringComparer.Ordinal);

    /// <summary>Each name that the system has asked for, with the text of its default.</summary>
    private readonly SortedDictionary<string, string> _requested = new(StringComparer.Ordinal);

    /// <summary>A later field replaces an earlier one of the same name.</summary>
    internal Parameters(IEnumerable<Field> fields)
    {
        foreach (var field in fields)
        {
            _given[field.Name] = field;
        }
    }

    /// <summary>The names of the parameters that the experiment sets, in ordinal order.</summary>
    public IReadOnlyCollection<string> Names => _given.Keys;

    /// <summary>
    /// What it takes to repeat the run, in the order of the names: all that the experiment sets, and the default of
    /// each other parameter that has been asked for so far.
    /// </summary>
    internal IEnumerable<KeyValuePair<string, string>> Effective
    {
        get
        {
            var effective = new SortedDictionary<string, string>(_requested, StringComparer.Ordinal);
            foreach (var (name, given) in _given)
            {
                effective[name] = given.Value;
            }

            return effective;
        }
    }

    /// <summary>Reads a parameter as text.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="defaultValue">The result if the experiment does not set it.</param>
    /// <returns>The text, which may be empty.</returns>
    public string GetString(string name, string defaultValue) => Request(name, defaultValue)?.Value ?? defaultValue;

    /// <summary>Reads a parameter that is one of several words, in upper or lower case.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="choices">The words. The first is the default.</param>
    /// <returns>One of the <paramref name="choices"/>, as it is spelt there.</returns>
    /// <exception cref="InputException">The value is none of the choices.</exception>
    public string GetChoice(string name, params string[] choices)
    {
        var defaultChoice = choices[0];
        var given = Request(name, defaultChoice);
        return given is { } field ? AsElement(field).Choice(name, choices) : defaultChoice;
    }

    /// <summary>Reads a parameter as a real number.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="defaultValue">The result if the experiment does not set it.</param>
    /// <param name="min">The smallest value that the experiment may set.</param>
    /// <param name="max">The largest value that the experiment may set.</param>
    /// <returns>A finite number within the limits, or the default.</returns>
    /// <exception cref="InputException">The value is no finite number, or is out of range.</exception>
    public double GetDouble(
        string name,
        double defaultValue,
        double min = double.MinValue,
        double max = double.MaxValue
    )
    {
        var given = Request(name, Number.Format(defaultValue));
        return given is { } field ? AsElement(field).Real(name, new Bounds(min, max)) : defaultValue;
    }

    /// <summary>Reads a parameter as a whole number.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="defaultValue">The result if the experiment does not set it.</param>
    /// <param name="min">The smallest value that the experiment may set.</param>
    /// <param name="max">The largest value that the experiment may set.</param>
    /// <returns>A number within the limits, or the default.</returns>
    /// <exception cref="InputException">The value is no whole number, or is out of range.</exception>
    public int GetInt(string name, int defaultValue, int min = int.MinValue, int max = int.MaxValue)
    {
        var given = Request(name, defaultValue.ToString(CultureInfo.InvariantCulture));
        return given is { } field ? AsElement(field).Integer(name, min, max) : defaultValue;
    }

    /// <summary>Reads a parameter as a switch.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="defaultValue">The result if the experiment does not set it.</param>
    /// <returns>True for "true", "yes", "on" and "1"; false for "false", "no", "off" and "0".</returns>
    /// <exception cref="InputException">The value is none of those words.</exception>
    public bool GetBool(string name, bool defaultValue)
    {
        var given = Request(name, defaultValue ? "true" : "false");
        return given is { } field ? AsElement(field).Flag(name) : defaultValue;
    }

    /// <summary>Reads a parameter with a parser of your own.</summary>
    /// <typeparam name="T">The type that the parser makes.</typeparam>
    /// <param name="name">The parameter's name.</param>
    /// <param name="defaultText">The text that is parsed if the experiment does not set the parameter.</param>
    /// <param name="parse">The parser. It throws <see cref="FormatException"/> for text that it cannot read.</param>
    /// <returns>What the parser made of the text.</returns>
    /// <exception cref="InputException">The parser refused the experiment's text.</exception>
    public T Get<T>(string name, string defaultText, Func<string, T> parse)
    {
        var given = Request(name, defaultText);
        try
        {
            return parse(given?.Value ?? defaultText);
        }
        catch (FormatException error) when (given is { } field)
        {
            throw field.Place.Error($"{name}: {error.Message}");
        }
    }

    /// <summary>
    /// Refuses any parameter that the system has not asked for, so that a misspelt name does not silently run with the
    /// default. Call it once all parameters have been read.
    /// </summary>
    /// <exception cref="InputException">The experiment sets a parameter that no getter has asked for.</exception>
    public void RejectUnused()
    {
        foreach (var field in _given.Values)
        {
            if (!_requested.ContainsKey(field.Name))
            {
                var suggestion = Spelling.Suggest(field.Name, _requested.Keys);
                throw field.Place.Error($"the system has no parameter \"{field.Name}\". {suggestion}");
            }
        }
    }

    /// <summary>Writes a <c>parameter</c> element for each of the <see cref="Effective"/> parameters.</summary>
    internal void Write(XmlOutput xml)
    {
        foreach (var (name, value) in Effective)
        {
            xml.Start("parameter").Set("name", name).Set("value", value).End();
        }
    }

    /// <summary>
    /// As the only attribute of an element, a parameter gets the parsing and the errors of any attribute.
    /// </summary>
    private static Element AsElement(Field field) => new("parameter", field.Place, [field], children: []);

    /// <summary>
    /// Notes that the system has this parameter, and returns what the experiment sets it to, if anything.
    /// </summary>
    private Field? Request(string name, string defaultText)
    {
        lock (_requested)
        {
            _requested.TryAdd(name, defaultText);
        }

        return _given.TryGetValue(name, out var field) ? field : null;
    }
}
