using System.IO.Hashing;

namespace VslamEval;

/// <summary>Fingerprints that tell whether content has changed. They are no defence against forgery.</summary>
internal static class ContentHash
{
    public static string OfFile(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        var hash = new XxHash128();
        hash.Append(stream);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>Of the names and contents of all files below a folder.</summary>
    public static string OfFolder(string folder) =>
        Of(Paths.FilesBelow(folder).SelectMany(name => (string[])[name, OfFile(Path.Combine(folder, name))]));

    public static string Of(params IEnumerable<string> parts)
    {
        var hash = new XxHash128();
        foreach (var part in parts)
        {
            hash.Append(TextFile.Utf8.GetBytes(part + '\0'));
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}
