using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace VslamEval.Files;

/// <summary>
/// Sets aside the user's files whose place a result needs, as NAME.edited.EXT, and remembers them for a warning.
/// Several threads may use it at once.
/// </summary>
internal sealed partial class KeptFiles
{
    /// <summary>A warning names this many files, and counts the others.</summary>
    private const int MaxNamedFiles = 5;

    private readonly ConcurrentQueue<string> _newPaths = new();

    /// <summary>Whether there is a symbolic link at a path. We make none, so it is the user's.</summary>
    public static bool IsLink(string path) => new FileInfo(path).LinkTarget is not null;

    /// <summary>Names the first few of some paths for a message, and counts the others.</summary>
    public static string Describe(IReadOnlyCollection<string> paths)
    {
        var named = string.Join(", ", paths.Order(StringComparer.Ordinal).Take(MaxNamedFiles));
        return paths.Count > MaxNamedFiles ? $"{named} and {paths.Count - MaxNamedFiles} more" : named;
    }

    /// <summary>Whether a file has the name of one that was set aside.</summary>
    public static bool IsSetAside(string path) => EditedName().IsMatch(Path.GetFileName(path));

    /// <summary>Deletes a file that we wrote with this hash, or sets it aside if it has been edited since.</summary>
    public void Retire(string path, string hash)
    {
        if (File.Exists(path) && !IsLink(path) && ContentHash.OfFile(path) == hash)
        {
            File.Delete(path);
            return;
        }

        SetAside(path);
    }

    /// <summary>Renames a file, a folder or a link. What a link leads to stays as it is.</summary>
    public void SetAside(string path)
    {
        var newPath = UnusedEditedName(path);
        try
        {
            if (Directory.Exists(path))
            {
                Directory.Move(path, newPath);
            }
            else
            {
                File.Move(path, newPath);
            }

            _newPaths.Enqueue(newPath);
        }
        catch (IOException) when (!Path.Exists(path))
        {
            // Another worker in the same folder has been quicker.
        }
    }

    /// <summary>Keeps a copy of a file that is about to be replaced, and that must at no moment be missing.</summary>
    public void CopyAside(string path)
    {
        var newPath = UnusedEditedName(path);
        using var original = TextFile.OpenBytes(path);
        AtomicFile.Write(newPath, original.CopyTo);
        _newPaths.Enqueue(newPath);
    }

    /// <summary>The warning about the files that have been set aside since the last call, if there are any.</summary>
    public List<Warning> TakeWarnings()
    {
        var paths = new List<string>();
        while (_newPaths.TryDequeue(out var path))
        {
            paths.Add(path);
        }

        if (paths.Count == 0)
        {
            return [];
        }

        var message =
            $"new files need the place of what you had edited or added, so that is kept as {Describe(paths)}.";
        return [new Warning("set-aside", message)];
    }

    [GeneratedRegex(@"\.edited(-\d+)?(\.[^.]*)?\z")]
    private static partial Regex EditedName();

    /// <summary>The first of NAME.edited.EXT, NAME.edited-2.EXT and so on that does not exist.</summary>
    private static string UnusedEditedName(string path)
    {
        var extension = Path.GetExtension(path);
        var candidate = Path.ChangeExtension(path, $"edited{extension}");
        for (var number = 2; Path.Exists(candidate); number++)
        {
            candidate = Path.ChangeExtension(path, $"edited-{number}{extension}");
        }

        return candidate;
    }
}
