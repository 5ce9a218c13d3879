namespace VslamEval.Files.Xml;

/// <summary>An immutable XML element. Its errors name the file, the line, the cause and the remedy.</summary>
/// <remarks>This part holds the structure. The other part reads the attributes as typed values.</remarks>
internal sealed partial class Element(string name, Place place, Field[] fields, IReadOnlyList<Element> children)
{
    /// <summary>A message may quote a value, which can be far longer than anyone would read.</summary>
    private const int MaxMessageLength = 4000;

    private readonly Field[] _fields = fields;

    public string Name { get; } = name;

    public Place Place { get; } = place;

    public IReadOnlyList<Element> Children { get; } = children;

    /// <summary>Creates an error at an attribute, or else at the element, for the caller to throw.</summary>
    public InputException Error(string message, string? attribute = null) =>
        PlaceOf(attribute).Error(Excerpt.Of(message, MaxMessageLength));

    /// <summary>Where an attribute was written, or where the element was if it has no such attribute.</summary>
    public Place PlaceOf(string? attribute) => Find(attribute)?.Place ?? Place;

    /// <summary>
    /// Refuses all attributes and children but these, and returns this element. Call it before reading any value,
    /// because a misspelt name explains a missing one.
    /// </summary>
    public Element Allow(ReadOnlySpan<string> attributes, ReadOnlySpan<string> elements = default)
    {
        foreach (var field in _fields)
        {
            if (!attributes.Contains(field.Name))
            {
                var remedy = Spelling.Suggest(field.Name, attributes.ToArray());
                throw field.Place.Error($"<{Name}> has no attribute \"{field.Name}\". {remedy}");
            }
        }

        // This runs for each element of a log, and foreach would allocate an enumerator.
        for (var i = 0; i < Children.Count; i++)
        {
            var child = Children[i];
            if (!elements.Contains(child.Name))
            {
                throw child.Misplaced(Name, elements.ToArray());
            }
        }

        return this;
    }

    /// <summary>Creates the error for this element in a parent that allows only others.</summary>
    public InputException Misplaced(string parent, params string[] allowed) =>
        Error($"<{parent}> holds no element <{Name}>. {Spelling.Suggest(Name, allowed)}");

    /// <summary>Creates the error for this element in a parent that allows only one of its kind.</summary>
    public InputException Repeated(string parent) => Error($"<{parent}> has a second <{Name}>. Keep one of them.");

    public bool Has(string attribute) => Find(attribute) is not null;

    /// <summary>Returns the child of that name, or null if there is none. A second one is an error.</summary>
    public Element? Child(string childName)
    {
        var matches = ChildrenNamed(childName).Take(2).ToList();
        if (matches.Count > 1)
        {
            throw matches[1].Repeated(Name);
        }

        return matches.FirstOrDefault();
    }

    public Element RequiredChild(string childName) =>
        Child(childName) ?? throw Error($"<{Name}> has no <{childName}>. Add one.");

    public IEnumerable<Element> ChildrenNamed(string childName) => Children.Where(child => child.Name == childName);

    /// <summary>
    /// Returns this element as an override of another. Its attributes and children replace those of the same name, and
    /// the rest are inherited.
    /// </summary>
    public Element Over(Element below)
    {
        var inheritedFields = below._fields.Where(field => !Has(field.Name));
        var ownChildNames = Children.Select(child => child.Name).ToHashSet();
        var inheritedChildren = below.Children.Where(child => !ownChildNames.Contains(child.Name));
        return new Element(Name, Place, [.. _fields, .. inheritedFields], [.. Children, .. inheritedChildren]);
    }

    /// <summary>Returns a copy with an attribute added or replaced.</summary>
    public Element With(Field field)
    {
        var otherFields = _fields.Where(other => other.Name != field.Name);
        return new Element(Name, Place, [field, .. otherFields], Children);
    }

    /// <summary>Returns a copy with these children instead of its own.</summary>
    public Element WithChildren(IEnumerable<Element> others) => new(Name, Place, _fields, [.. others]);

    /// <summary>Returns a copy without these attributes.</summary>
    public Element Without(params string[] attributes)
    {
        var keptFields = _fields.Where(field => !attributes.Contains(field.Name));
        return new Element(Name, Place, [.. keptFields], Children);
    }

    private Field? Find(string? attribute)
    {
        foreach (var field in _fields)
        {
            if (field.Name == attribute)
            {
                return field;
            }
        }

        return null;
    }
}
