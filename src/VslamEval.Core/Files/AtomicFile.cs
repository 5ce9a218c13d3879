namespace VslamEval.Files;

/// <summary>
/// Writes a file so that a reader finds either the old content or the whole of the new, even after a crash. The content
/// goes to a draft, which is flushed to the disk and then renamed.
/// </summary>
internal static class AtomicFile
{
    private const int BufferSize = 1 << 16;

    /// <summary>Writes or replaces a file, and creates its folder if necessary.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="write">Writes the content to the stream that it is given.</param>
    /// <param name="draftFolder">
    /// A folder for the draft on the same file system. By default the draft goes beside the file.
    /// </param>
    /// <param name="beforeMove">Gets the path of the whole draft, just before that takes the file's place.</param>
    public static void Write(
        string path,
        Action<Stream> write,
        string? draftFolder = null,
        Action<string>? beforeMove = null
    )
    {
        Paths.CreateParent(path);
        draftFolder ??= Path.GetDirectoryName(Path.GetFullPath(path))!;
        var draft = Path.Combine(draftFolder, $".{Guid.NewGuid():N}.draft");
        using var leftover = Leftovers.Track(draft);
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Read, BufferSize))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            beforeMove?.Invoke(draft);
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            // The draft is still there only after a failure.
            File.Delete(draft);
        }
    }

    /// <summary>Writes UTF-8 text, whose lines end in a line feed on every system.</summary>
    public static void WriteText(string path, Action<TextWriter> write)
    {
        Write(path, WriteToStream);

        void WriteToStream(Stream stream)
        {
            using var writer = new StreamWriter(stream, TextFile.Utf8, BufferSize, leaveOpen: true);
            writer.NewLine = "\n";
            write(writer);
        }
    }

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));

    /// <summary>
    /// Deletes a file that we wrote with this hash. If it has been edited since, it holds the user's work, and is
    /// renamed to NAME.edited.EXT instead.
    /// </summary>
    public static void Retire(string path, string hash) => new KeptFiles().Retire(path, hash);
}
