using System.Xml;

namespace VslamEval.Files.Xml;

/// <summary>
/// The XML parser's table of names. The parser enters each name as it meets it, so this is the one place where a tag
/// with endless attributes can be refused before all of them are in memory.
/// </summary>
/// <param name="placeOfTag">Gives the place of the tag that is being parsed.</param>
internal sealed class NameMeter(Func<Place> placeOfTag) : NameTable
{
    /// <summary>The element and each attribute can have a prefix, which is a name of its own.</summary>
    private const int MaxNamesInTag = 2 * (1 + Limits.Attributes);

    private const int RecentNameSlots = 256;

    /// <summary>
    /// A file repeats a few short names, and finding them here by their ends is quicker than the table's hash.
    /// </summary>
    private readonly string?[] _recentNames = new string?[RecentNameSlots];

    private int _namesInTag;

    /// <summary>Creates the error for an element with too many attributes, for the caller to throw.</summary>
    public static InputException TooManyAttributes(Place place) =>
        Limits.Error(place, "this element", Limits.Attributes, "attributes", "Remove those that its format lacks.");

    public void StartTag() => _namesInTag = 0;

    public override string Add(char[] key, int start, int len)
    {
        if (len > Limits.NameLength)
        {
            throw Limits.Error(placeOfTag(), "a name here", Limits.NameLength, "characters", "Correct the markup.");
        }

        _namesInTag++;
        if (_namesInTag > MaxNamesInTag)
        {
            throw TooManyAttributes(placeOfTag());
        }

        var name = key.AsSpan(start, len);
        var slot = name.IsEmpty ? 0 : (name[0] + 8 * name[^1] + len) % RecentNameSlots;
        if (_recentNames[slot] is not { } known || !name.SequenceEqual(known))
        {
            known = base.Add(key, start, len);
            _recentNames[slot] = known;
        }

        return known;
    }
}
