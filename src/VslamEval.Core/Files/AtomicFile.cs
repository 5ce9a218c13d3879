namespace VslamEval;

/// <summary>Writes a file so that a reader finds either the old content or the whole of the new.</summary>
internal static class AtomicFile
{
    /// <summary>The draft goes beside the file unless <paramref name="draftFolder"/>, on the same file system, is given.</summary>
    public static void Write(string path, Action<Stream> write, string? draftFolder = null)
    {
        Paths.CreateParent(path);
        var draft = Path.Combine(
            draftFolder ?? Path.GetDirectoryName(Path.GetFullPath(path))!,
            $".{Guid.NewGuid():N}.draft"
        );
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Deletes a file that we wrote with this hash. One that has been edited since is the user's, and is set aside as NAME.edited.EXT.</summary>
    public static void Retire(string path, string hash)
    {
        if (ContentHash.OfFile(path) == hash)
        {
            File.Delete(path);
            return;
        }

        var names = Enumerable
            .Range(1, int.MaxValue)
            .Select(n => Path.ChangeExtension(path, $"edited{(n > 1 ? $"-{n}" : "")}{Path.GetExtension(path)}"));
        File.Move(path, names.First(name => !Path.Exists(name)));
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, TextFile.Utf8, 1 << 16, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));
}
