namespace VslamEval.Rendering;

/// <summary>
/// For tracing, a <c>no_image</c> object is clipped away where it is written. If it is declared, and then used for its shape or shown after all,
/// the traced scene would not be the rendered one. Such a use ends the parse instead, so that there is no truth rather than a wrong one.
/// </summary>
/// <param name="names">What <see cref="Find"/> gave for the scene.</param>
internal sealed class HiddenObjects(IReadOnlySet<string> names)
{
    private const string Flag = "no_image";

    private string _last = "";

    /// <summary>The declared names that hold a <c>no_image</c> object.</summary>
    public static HashSet<string> Find(IReadOnlyCollection<string> files)
    {
        var holders = (files.Any(file => File.ReadAllBytes(file).AsSpan().IndexOf("no_image"u8) >= 0) ? files : [])
            .Select(SceneText.Read)
            .OfType<SceneText>()
            .SelectMany(Contents)
            .Distinct()
            .ToLookup(pair => pair.Word, pair => pair.Name);
        HashSet<string> hidden = [Flag];
        for (var found = new Queue<string>(hidden); found.TryDequeue(out var word); )
        {
            holders[word].Where(hidden.Add).ToList().ForEach(found.Enqueue);
        }

        hidden.Remove(Flag);
        return hidden;
    }

    /// <summary>Must get a file's spots in order.</summary>
    public void Guard(SceneText source, Spot spot)
    {
        var name =
            names.Contains(spot.Text) && IsShape(spot) ? spot.Text
            : spot.Text == Flag && spot.Parent == "object" ? Shown(source, spot)
            : null;
        if (name is not null)
        {
            source.Insert(
                spot.Token.Start,
                $" #error \"{name} is declared with no_image, and is used here for its shape or shown again. Declare it without, and add no_image where it is placed.\" "
            );
        }

        _last = spot.Text == "(" ? _last : spot.Text;
    }

    /// <summary>Each declared block's name, with the objects that it places and any <c>no_image</c> in it.</summary>
    private static IEnumerable<(string Name, string Word)> Contents(SceneText source)
    {
        var (open, words) = (new Stack<(string Name, int Depth)>(), (Third: "", Second: "", Last: ""));
        foreach (var spot in source.Walk())
        {
            if (spot.Text == "{" && words.Third is "declare" or "local")
            {
                open.Push((words.Second, spot.Open.Count));
            }
            else if (spot.Text == "}" && open.TryPeek(out var inner) && spot.Open.Count <= inner.Depth)
            {
                open.Pop();
            }
            else if (
                open.Count > 0
                && (
                    (words.Second, words.Last) is ("object", "{")
                    || (spot.Text == Flag && !IsOff(source, spot) && !ObjectGatherer.IsPartOfAShape(spot.Open.Skip(1)))
                )
            )
            {
                yield return (open.Peek().Name, spot.Text);
            }

            words = (words.Second, words.Last, spot.Text);
        }
    }

    private static bool IsOff(SceneText source, Spot flag) =>
        ObjectGatherer.FlagEnd(source, flag.Token.End) is { } end
        && source.Text[flag.Token.End..end].Trim() is "off" or "false" or "no" or "0";

    private bool IsShape(Spot spot) =>
        (spot.Token.Before == '(' && _last is "trace" or "inside" or "min_extent" or "max_extent")
        || (
            _last == "{"
            && (
                ObjectGatherer.IsPartOfAShape(spot.Open)
                || spot.Open.Any(brace => brace.Word is "clipped_by" or "bounded_by")
            )
        );

    private string? Shown(SceneText source, Spot flag) =>
        !IsOff(source, flag) ? null
        : source
            .Text[flag.Open.Peek().Start..flag.Token.Start]
            .Split([' ', '\t', '\r', '\n', '{'], 3, StringSplitOptions.RemoveEmptyEntries)
            is [_, var name, ..]
        && names.Contains(name)
            ? name
        : null;
}
