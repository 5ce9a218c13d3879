namespace VslamEval;

internal static class Paths
{
    /// <summary>The path without dots: relative below the working folder, else absolute.</summary>
    public static string Tidy(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        return !Path.IsPathRooted(path) && IsInside(full, ".") ? Path.GetRelativePath(".", full) : full;
    }

    /// <summary>The way from a folder to a path as files store it, with forward slashes.</summary>
    public static string Relative(string folder, string path) =>
        Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>Whether the path is the folder or lies below it, going by the names alone.</summary>
    public static bool IsInside(string path, string folder)
    {
        var way = Relative(folder, path);
        return way != ".." && !way.StartsWith("../", StringComparison.Ordinal) && !Path.IsPathRooted(way);
    }

    /// <summary>The absolute path with every symbolic link on it followed.</summary>
    public static string Real(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(Real(parent), Path.GetFileName(full)));
        return entry.LinkTarget is null
            ? entry.FullName
            : Real(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    /// <summary>Relative names, in order; none where there is no such folder.</summary>
    public static List<string> FilesBelow(string folder) =>
        Directory.Exists(folder)
            ?
            [
                .. Directory
                    .GetFiles(folder, "*", SearchOption.AllDirectories)
                    .Select(file => Relative(folder, file))
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    public static void CreateParent(string path) =>
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
}
