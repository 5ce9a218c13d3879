using System.Globalization;

namespace VslamEval;

/// <summary>An attribute keeps its own place, since an override and the item below it come from different files.</summary>
internal readonly record struct Field(string Name, string Value, Place Place);

/// <summary>An XML element with typed access whose errors name the file, line, cause and remedy.</summary>
internal sealed class Element(string name, Place place, Field[] fields, IReadOnlyList<Element> children)
{
    public string Name => name;

    public Place Place => place;

    public IReadOnlyList<Element> Children => children;

    public InputException Error(string message, string? attribute = null) => PlaceOf(attribute).Error(message);

    public Place PlaceOf(string? attribute) => Find(attribute)?.Place ?? place;

    /// <summary>Refuses every other attribute and child. Call it first: a misspelt name explains a missing one.</summary>
    public Element Allow(ReadOnlySpan<string> attributes, ReadOnlySpan<string> elements = default)
    {
        foreach (var field in fields)
        {
            if (!attributes.Contains(field.Name))
            {
                throw field.Place.Error(
                    $"<{name}> has no attribute \"{field.Name}\". {Spelling.Suggest(field.Name, attributes.ToArray())}"
                );
            }
        }

        for (var i = 0; i < children.Count; i++)
        {
            if (!elements.Contains(children[i].Name))
            {
                throw children[i].Misplaced(name, elements.ToArray());
            }
        }

        return this;
    }

    public InputException Misplaced(string parent, params string[] allowed) =>
        Error($"<{parent}> holds no element <{name}>. {Spelling.Suggest(name, allowed)}");

    public bool Has(string attribute) => Find(attribute) is not null;

    public string? OptionalText(string attribute) =>
        Find(attribute) is { } field
            ? field.Value.Contains('\uFFFD')
                ? throw Invalid(attribute, "has characters in an unknown encoding. Save the file as UTF-8.")
                : field.Value.Trim()
            : null;

    public string Text(string attribute) =>
        OptionalText(attribute) is { Length: > 0 } text ? text : throw Missing(attribute);

    public string FilePath(string attribute) => PlaceOf(attribute).Resolve(Text(attribute));

    /// <summary>One of the choices, in their spelling whatever its own case.</summary>
    public string Choice(string attribute, params string[] choices)
    {
        var text = Text(attribute);
        return Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Invalid(attribute, $"is unknown. {Spelling.Suggest(text, choices)}");
    }

    public T? OptionalChoice<T>(string attribute)
        where T : struct, Enum =>
        Has(attribute)
            ? Enum.Parse<T>(
                Choice(attribute, [.. Enum.GetNames<T>().Select(choice => choice.ToLowerInvariant())]),
                ignoreCase: true
            )
            : null;

    /// <summary>False where it is left out.</summary>
    public bool Flag(string attribute) =>
        Has(attribute)
        && Choice(attribute, "true", "false", "yes", "no", "on", "off", "1", "0") is "true" or "yes" or "on" or "1";

    public double Real(string attribute) => Real(attribute, Bounds.Any);

    /// <summary>The attribute is required unless there is a <paramref name="fallback"/>.</summary>
    public double Real(string attribute, Bounds bounds, double? fallback = null) =>
        OptionalReal(attribute, bounds) ?? fallback ?? throw Missing(attribute);

    public double? OptionalReal(string attribute, Bounds bounds) =>
        Find(attribute) is not { } field ? null
        : !Number.TryParse(field.Value, out double value) ? throw Invalid(attribute, Number.Complaint(field.Value))
        : bounds.Contains(value) ? value
        : throw Invalid(attribute, $"is out of range. It must be {bounds}.");

    /// <summary>Numbers set apart by white space or semicolons, or else by commas.</summary>
    public double[] Reals(string attribute)
    {
        var parts = Text(attribute).Replace(';', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return
        [
            .. (parts is [var only] ? only.Split(',') : parts)
                .Select(part => part.TrimEnd(','))
                .Select(part =>
                    Number.TryParse(part, out double value)
                        ? value
                        : throw Error($"\"{part}\" in {attribute} {Number.Complaint(part)}", attribute)
                ),
        ];
    }

    public int Integer(string attribute, int min, int max, int? fallback = null) =>
        (int)Long(attribute, min, max, fallback);

    public long Long(string attribute, long min = long.MinValue, long max = long.MaxValue, long? fallback = null)
    {
        if (Find(attribute) is not { } field)
        {
            return fallback ?? throw Missing(attribute);
        }

        // "640.0" is how spreadsheets and Python write a whole number.
        if (
            !long.TryParse(field.Value, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value)
            && !Number.TryParse(field.Value, out value)
        )
        {
            throw Invalid(attribute, "is not a whole number. Write it in plain digits.");
        }

        return value >= min && value <= max
            ? value
            : throw Invalid(attribute, $"is out of range. It must be from {min} to {max}.");
    }

    public Timestamp Time(string attribute) =>
        !Number.TryParse(Text(attribute), out decimal seconds)
            ? throw Invalid(attribute, Number.Complaint(Text(attribute)))
            : Timestamp.FromSeconds(seconds)
                ?? throw Invalid(attribute, "is out of range. Times are in seconds, up to 9.2e9.");

    /// <summary>The only child of that name, if any.</summary>
    public Element? Child(string childName)
    {
        var found = children.Where(child => child.Name == childName).Take(2).ToList();
        return found.Count < 2
            ? found.FirstOrDefault()
            : throw found[1].Error($"<{name}> has a second <{childName}>. Keep one of them.");
    }

    public Element RequiredChild(string childName) =>
        Child(childName) ?? throw Error($"<{name}> has no <{childName}>. Add one.");

    public IEnumerable<Element> ChildrenNamed(string childName) => children.Where(child => child.Name == childName);

    /// <summary>This element laid over another: its attributes win, and its children replace those of the same name.</summary>
    public Element Over(Element below) =>
        new(
            name,
            place,
            [.. fields, .. below.Fields.Where(field => !Has(field.Name))],
            [.. children, .. below.Children.Where(child => !ChildrenNamed(child.Name).Any())]
        );

    public Element With(Field field) =>
        new(name, place, [field, .. fields.Where(other => other.Name != field.Name)], children);

    public Element WithChildren(IEnumerable<Element> others) => new(name, place, fields, [.. others]);

    public Element Without(params string[] attributes) =>
        new(name, place, [.. fields.Where(field => !attributes.Contains(field.Name))], children);

    private Field[] Fields => fields;

    private Field? Find(string? attribute)
    {
        foreach (var field in fields)
        {
            if (field.Name == attribute)
            {
                return field;
            }
        }

        return null;
    }

    private InputException Missing(string attribute) => Error($"<{name}> has no {attribute}. Add {attribute}=\"...\".");

    private InputException Invalid(string attribute, string complaint) =>
        Error($"{attribute}=\"{Find(attribute)?.Value}\" {complaint}", attribute);
}
