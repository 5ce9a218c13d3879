namespace VslamEval.Files;

/// <summary>Where the user wrote something. Errors start with it, and relative paths are resolved from it.</summary>
/// <param name="File">The path of a file, or the name of a command-line option.</param>
/// <param name="Line">The line, counted from 1, or 0 where there is none.</param>
internal readonly record struct Place(string File, int Line = 0)
{
    /// <summary>Creates an error at this place, for the caller to throw.</summary>
    public InputException Error(string message) => new($"{this}: {message}");

    /// <summary>Resolves a path that was written here. A relative one starts at the folder of this file.</summary>
    public string Resolve(string path)
    {
        var folder = Path.GetDirectoryName(File) ?? "";
        var resolved = Path.Combine(folder, path);
        if (!Path.Exists(resolved))
        {
            // Files that were saved on Windows have backslashes as separators.
            resolved = Path.Combine(folder, path.Replace('\\', '/'));
        }

        return Paths.Normalize(resolved);
    }

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}
