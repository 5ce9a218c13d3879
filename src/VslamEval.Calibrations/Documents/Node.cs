using VslamEval.Files;

namespace VslamEval.Calibrations.Documents;

/// <summary>
/// A value in a YAML, JSON or OpenCV XML file: a text, a list of values, or a map from keys to values.
/// </summary>
/// <param name="Name">The key under which it stands, which errors call it by. An item has the name of its list.</param>
/// <param name="Place">Where that key is written, or where an item starts.</param>
internal sealed record Node(string Name, Place Place)
{
    /// <summary>The value as it is written, or null for a list or a map.</summary>
    public string? Text { get; init; }

    /// <summary>The items of a list, or null for anything else.</summary>
    public IReadOnlyList<Node>? Items { get; init; }

    /// <summary>The values of a map in the file's order, or null for anything else.</summary>
    public IReadOnlyList<Node>? Entries { get; init; }

    /// <summary>Creates an error at this value, for the caller to throw.</summary>
    public InputException Error(string message) => Place.Error(message);

    /// <summary>
    /// Returns the value of the first of these keys that the map has, or null. Case and underscores do not count, since
    /// one writer's <c>camera_matrix</c> is another's <c>cameraMatrix</c>.
    /// </summary>
    public Node? Find(params string[] keys)
    {
        foreach (var key in keys)
        {
            if (FindOnly(key) is { } value)
            {
                return value;
            }
        }

        return null;
    }

    public bool Has(params string[] keys) => Find(keys) is not null;

    /// <summary>Does what <see cref="Find"/> does, but refuses a map that has none of the keys.</summary>
    public Node Require(params string[] keys) =>
        Find(keys) ?? throw Error($"{Excerpt.Of(Name)} has no {keys[0]}. Add it.");

    /// <summary>Whether this value stands under a key, as <see cref="Find"/> compares them.</summary>
    public bool IsNamed(string key) =>
        WithoutUnderscores(Name).Equals(WithoutUnderscores(key), StringComparison.OrdinalIgnoreCase);

    private static string WithoutUnderscores(string key) => key.Replace("_", "", StringComparison.Ordinal);

    /// <summary>Readers differ in which of two values of a key they take, so the two must agree.</summary>
    private Node? FindOnly(string key)
    {
        var matches = (Entries ?? []).Where(entry => entry.IsNamed(key)).ToList();
        if (matches is not [var first, ..])
        {
            return null;
        }

        var other = matches.Skip(1).FirstOrDefault(match => match.Text is null || match.Text != first.Text);
        if (other is not null)
        {
            throw other.Error($"{key} is given here and in line {first.Place.Line}. Keep one of them.");
        }

        return first;
    }
}
