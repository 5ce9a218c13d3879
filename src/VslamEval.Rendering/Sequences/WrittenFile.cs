using VslamEval.Files;

namespace VslamEval.Rendering.Sequences;

/// <summary>An entry of a <see cref="RenderLedger"/>: a file, with the content that a render gave it.</summary>
/// <param name="Name">Its path inside the sequence's folder.</param>
/// <param name="Length">Its length in bytes.</param>
/// <param name="Hash">The hash of its content.</param>
internal sealed record WrittenFile(string Name, long Length, string Hash)
{
    private const string UnknownHash = "unknown";

    /// <summary>False for a file that was edited before a ledger could say what it had held.</summary>
    public bool HasKnownContent => Hash != UnknownHash;

    /// <summary>The entry that gives this name the content of the file at <paramref name="path"/>.</summary>
    public static WrittenFile Of(string name, string path) =>
        new(name, new FileInfo(path).Length, ContentHash.OfFile(path));

    public static WrittenFile WithUnknownContent(string name) => new(name, Length: 0, UnknownHash);
}
