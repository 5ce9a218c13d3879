using System.IO.Hashing;

namespace VslamEval.Files;

/// <summary>
/// Fingerprints that tell whether content has changed, as 32 hexadecimal digits. They are no defence against forgery.
/// </summary>
internal static class ContentHash
{
    public static string OfFile(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        var hash = new XxHash128();
        hash.Append(stream);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>Hashes the relative names and the contents of all files below a folder.</summary>
    public static string OfFolder(string folder)
    {
        var parts = new List<string>();
        foreach (var name in Paths.FilesBelow(folder))
        {
            parts.Add(name);
            parts.Add(OfFile(Path.Combine(folder, name)));
        }

        return Of(parts);
    }

    /// <summary>Hashes a list of strings. Each ends in a zero, so that "ab", "c" differs from "a", "bc".</summary>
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
