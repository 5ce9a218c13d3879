using System.Text.RegularExpressions;
using VslamEval.Files.Xml;

namespace VslamEval.Experiments.Batches;

/// <summary>
/// Gives each sequence and run of a batch a folder of its own, whose name says what was varied. The names depend only
/// on the batch file, so a resumed batch finds its folders again.
/// </summary>
internal sealed partial class FolderNames
{
    private const int MaxNameLength = 150;

    // Some file systems do not tell names apart by their case.
    private readonly HashSet<string> _taken = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Turns any text into a name that is safe in a path, is not hidden, and looks like no option.</summary>
    public static string Slug(string text)
    {
        var slug = UnsafeCharacters().Replace(text, "-").TrimStart('.', '-');
        if (slug.Length == 0)
        {
            return "unnamed";
        }

        return slug[..Math.Min(slug.Length, MaxNameLength)];
    }

    /// <summary>A name with the varied values after it, as in <c>room-loop_shutter=0.01_noise=2</c>.</summary>
    public static string WithValues(string name, IEnumerable<Field> fields)
    {
        var parts = new List<string> { name };
        foreach (var field in fields)
        {
            var shortName = field.Name.Split('.')[^1];
            parts.Add($"{shortName}={field.Value}");
        }

        return string.Join('_', parts);
    }

    /// <summary>Returns a path that has not been given out yet, by adding -2, -3 and so on if need be.</summary>
    public string Reserve(string parentFolder, string name)
    {
        var plainPath = Path.Combine(parentFolder, Slug(name));
        var path = plainPath;
        for (var number = 2; _taken.Contains(path); number++)
        {
            path = $"{plainPath}-{number}";
        }

        _taken.Add(path);
        return path;
    }

    [GeneratedRegex(@"[^A-Za-z0-9._=+-]+")]
    private static partial Regex UnsafeCharacters();
}
