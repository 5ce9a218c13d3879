using System.Globalization;

namespace VslamEval.Files.Xml;

// This part reads attributes as typed values. An attribute is required, unless its method is named Optional or is given
// a fallback.
internal sealed partial class Element
{
    /// <summary>What a decoder puts in the place of bytes that are not valid in its encoding.</summary>
    private const char ReplacementCharacter = '\uFFFD';

    /// <summary>Refuses the element if it lacks the attribute.</summary>
    public void Require(string attribute)
    {
        if (!Has(attribute))
        {
            throw Missing(attribute);
        }
    }

    /// <summary>Returns the text without the white space around it, or null if the attribute is left out.</summary>
    public string? OptionalText(string attribute)
    {
        if (Find(attribute) is not { } field)
        {
            return null;
        }

        if (field.Value.Contains(ReplacementCharacter))
        {
            throw Invalid(attribute, "has characters in an unknown encoding. Save the file as UTF-8.");
        }

        return field.Value.Trim();
    }

    /// <summary>Returns the text without the white space around it. A blank attribute counts as missing.</summary>
    public string Text(string attribute)
    {
        var text = OptionalText(attribute);
        if (string.IsNullOrEmpty(text))
        {
            throw Missing(attribute);
        }

        return text;
    }

    /// <summary>Reads a path. A relative one starts at the file in which the attribute was written.</summary>
    public string FilePath(string attribute) => PlaceOf(attribute).Resolve(Text(attribute));

    /// <summary>Returns the choice that the attribute names, in whatever case, as the caller spells it.</summary>
    public string Choice(string attribute, params string[] choices)
    {
        var text = Text(attribute);
        var match = Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));
        return match ?? throw Invalid(attribute, $"is unknown. {Spelling.Suggest(Excerpt.Of(text), choices)}");
    }

    /// <summary>Reads the name of a member of an enum, in whatever case.</summary>
    public T? OptionalChoice<T>(string attribute)
        where T : struct, Enum
    {
        if (!Has(attribute))
        {
            return null;
        }

        var choices = Array.ConvertAll(Enum.GetNames<T>(), member => member.ToLowerInvariant());
        return Enum.Parse<T>(Choice(attribute, choices), ignoreCase: true);
    }

    /// <summary>Reads a switch, which is off if it is left out.</summary>
    public bool Flag(string attribute)
    {
        if (!Has(attribute))
        {
            return false;
        }

        var word = Choice(attribute, "true", "false", "yes", "no", "on", "off", "1", "0");
        return word is "true" or "yes" or "on" or "1";
    }

    /// <summary>Reads any finite number.</summary>
    public double Real(string attribute) => Real(attribute, Bounds.Any);

    public double Real(string attribute, Bounds bounds, double? fallback = null) =>
        OptionalReal(attribute, bounds) ?? fallback ?? throw Missing(attribute);

    public double? OptionalReal(string attribute, Bounds bounds)
    {
        if (Find(attribute) is not { } field)
        {
            return null;
        }

        if (!Number.TryParse(field.Value, out double value))
        {
            throw Invalid(attribute, Number.Complaint(field.Value));
        }

        if (!bounds.Contains(value))
        {
            throw Invalid(attribute, $"is out of range. It must be {bounds}.");
        }

        return value;
    }

    /// <summary>Reads a list of finite numbers, as <see cref="NumberList"/> splits it.</summary>
    public double[] Reals(string attribute) => Reals(attribute, NumberList.Split(Text(attribute)));

    /// <summary>
    /// Reads a list of finite numbers that the caller has split, knowing better what its commas mean.
    /// </summary>
    public double[] Reals(string attribute, string[] items)
    {
        var values = new double[items.Length];
        for (var i = 0; i < items.Length; i++)
        {
            var item = items[i];
            if (!Number.TryParse(item, out values[i]))
            {
                throw Error($"\"{Excerpt.Of(item)}\" in {attribute} {Number.Complaint(item)}", attribute);
            }
        }

        return values;
    }

    public int Integer(string attribute, int min, int max, int? fallback = null) =>
        (int)Long(attribute, min, max, fallback);

    public long Long(string attribute, long min = long.MinValue, long max = long.MaxValue, long? fallback = null)
    {
        if (Find(attribute) is not { } field)
        {
            return fallback ?? throw Missing(attribute);
        }

        if (!TryParseWholeNumber(field.Value, out var value))
        {
            throw Invalid(attribute, "is not a whole number. Write it in plain digits.");
        }

        if (value < min || value > max)
        {
            throw Invalid(attribute, $"is out of range. It must be from {min} to {max}.");
        }

        return value;
    }

    /// <summary>Reads a time in seconds, exactly to the nanosecond.</summary>
    public Timestamp Time(string attribute)
    {
        var text = Text(attribute);
        if (!Number.TryParse(text, out decimal seconds))
        {
            throw Invalid(attribute, Number.Complaint(text));
        }

        return Timestamp.FromSeconds(seconds)
            ?? throw Invalid(attribute, "is out of range. Times are in seconds, up to 9.2e9.");
    }

    /// <summary>Also accepts "640.0", which is how spreadsheets and Python write a whole number.</summary>
    private static bool TryParseWholeNumber(string text, out long value) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value)
        || Number.TryParse(text, out value);

    private InputException Missing(string attribute) => Error($"<{Name}> has no {attribute}. Add {attribute}=\"...\".");

    private InputException Invalid(string attribute, string complaint)
    {
        var value = Excerpt.Of(Find(attribute)?.Value ?? "");
        return Error($"{attribute}=\"{value}\" {complaint}", attribute);
    }
}
