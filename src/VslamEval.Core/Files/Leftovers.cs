namespace VslamEval.Files;

/// <summary>
/// The scratch files and folders that this process would leave behind if it ended now. Their owners remove them as
/// usual. The list is for a process that is interrupted, and cannot wait for those owners.
/// </summary>
internal static class Leftovers
{
    private static readonly List<Entry> Entries = [];

    /// <summary>Lists a file, or a folder with all in it, until the result is disposed. Call it first.</summary>
    public static IDisposable Track(string path) => Add(new Entry(Path.GetFullPath(path), onlyIfEmpty: false));

    /// <summary>Lists a folder that others may use too, and that is therefore to go only if it is empty.</summary>
    public static IDisposable TrackIfEmpty(string folder) =>
        Add(new Entry(Path.GetFullPath(folder), onlyIfEmpty: true));

    /// <summary>Hands the list to what ends the process. Meanwhile, a thread that tracks a path has to wait.</summary>
    /// <param name="end">Gets the paths to remove, and then the folders to remove if empty, innermost first.</param>
    public static void HandOver(Action<List<string>, List<string>> end)
    {
        lock (Entries)
        {
            var paths = Entries.Where(entry => !entry.OnlyIfEmpty).Select(entry => entry.FullPath);
            var folders = Entries.Where(entry => entry.OnlyIfEmpty).Select(entry => entry.FullPath);
            end([.. paths], [.. folders.OrderByDescending(folder => folder.Length)]);
        }
    }

    private static Entry Add(Entry entry)
    {
        lock (Entries)
        {
            Entries.Add(entry);
            return entry;
        }
    }

    private sealed class Entry(string fullPath, bool onlyIfEmpty) : IDisposable
    {
        public string FullPath => fullPath;

        public bool OnlyIfEmpty => onlyIfEmpty;

        public void Dispose()
        {
            lock (Entries)
            {
                Entries.Remove(this);
            }
        }
    }
}
