namespace VslamEval.Files;

/// <summary>The operations on paths that <see cref="Path"/> lacks.</summary>
internal static class Paths
{
    /// <summary>
    /// Removes "." and ".." from a path. A relative path that leads below the working folder stays relative, and any
    /// other becomes absolute.
    /// </summary>
    public static string Normalize(string path)
    {
        var absolute = Absolute(path);
        var staysRelative = !Path.IsPathRooted(path) && IsInside(absolute, ".");
        return staysRelative ? Path.GetRelativePath(".", absolute) : absolute;
    }

    /// <summary>The path relative to a folder, with forward slashes on every system, as our files store it.</summary>
    public static string Relative(string folder, string path) =>
        Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>Whether the path is the folder or lies below it. Symbolic links are not followed.</summary>
    public static bool IsInside(string path, string folder)
    {
        var relative = Relative(folder, path);
        var leadsUp = relative == ".." || relative.StartsWith("../", StringComparison.Ordinal);
        var isOnAnotherDrive = Path.IsPathRooted(relative);
        return !leadsUp && !isOnAnotherDrive;
    }

    /// <summary>The absolute path with every symbolic link on it followed. The path need not exist.</summary>
    public static string FollowLinks(string path)
    {
        var absolute = Absolute(path);
        var parent = Path.GetDirectoryName(absolute);
        if (parent is null)
        {
            return absolute;
        }

        var entry = new FileInfo(Path.Combine(FollowLinks(parent), Path.GetFileName(absolute)));
        if (entry.LinkTarget is null)
        {
            return entry.FullName;
        }

        // The folders on the target's path may be links in their turn.
        var target = entry.ResolveLinkTarget(returnFinalTarget: true)!;
        return FollowLinks(target.FullName);
    }

    /// <summary>The sorted relative names of all files below a folder, or none if it does not exist.</summary>
    public static List<string> FilesBelow(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return [];
        }

        var files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories);
        return [.. files.Select(file => Relative(folder, file)).Order(StringComparer.Ordinal)];
    }

    /// <summary>Creates the folder in which a file is to be written.</summary>
    public static void CreateParent(string path) =>
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

    private static string Absolute(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
}
