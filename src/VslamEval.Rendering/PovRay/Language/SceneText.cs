using System.Text;
using VslamEval.Files;

namespace VslamEval.Rendering.PovRay.Language;

/// <summary>
/// A file of POV-Ray source, and the edits that are to be made to it. It is held with one character for each byte, so
/// that it is written back as it was, whatever its code page. Offsets always refer to the text without the edits.
/// </summary>
/// <param name="text">The source.</param>
/// <param name="file">The file to name in errors.</param>
internal sealed class SceneText(string text, string file = "the scene")
{
    private const int WriteBufferSize = 1 << 16;

    /// <summary>The extensions of the images, fonts and density files that a scene can read.</summary>
    private static readonly string[] DataExtensions =
    [
        ".png",
        ".jpg",
        ".jpeg",
        ".gif",
        ".tga",
        ".tif",
        ".tiff",
        ".bmp",
        ".ppm",
        ".pgm",
        ".iff",
        ".pot",
        ".exr",
        ".hdr",
        ".ttf",
        ".ttc",
        ".df3",
    ];

    private readonly List<Edit> _edits = [];

    public string Text => text;

    public string this[Lexeme lexeme] => text[lexeme.Start..lexeme.End];

    /// <summary>
    /// Reads a file, or returns null for an image, a font or another binary file. POV-Ray reads neither UTF-16 nor a
    /// byte-order mark, so both are undone.
    /// </summary>
    public static SceneText? Read(string path)
    {
        if (DataExtensions.Contains(Path.GetExtension(path).ToLowerInvariant()))
        {
            return null;
        }

        Limits.RequireFileSize(path, Limits.SceneFileMebibytes, "Split it into includes.");
        return Limits.WithinMemory(new Place(path), () => Decode(path));
    }

    /// <inheritdoc cref="SceneLexer.Split"/>
    public IEnumerable<Lexeme> Lexemes() => SceneLexer.Split(text, file);

    public IEnumerable<string> Words() =>
        Lexemes().Where(lexeme => lexeme.Kind == LexemeKind.Word).Select(lexeme => this[lexeme]);

    /// <inheritdoc cref="SceneLexer.SkipSpace"/>
    public int SkipSpace(int offset) => SceneLexer.SkipSpace(text, offset);

    /// <summary>What stands between a string's quotes, decoded as UTF-8, as file names are.</summary>
    public string ContentOf(Lexeme literal)
    {
        var start = literal.Start + 1;
        var end = Math.Max(start, literal.End - 1);
        return Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(text[start..end]));
    }

    /// <summary>
    /// Notes an edit for <see cref="Save"/>. The line breaks of the replaced text are kept, so that the line numbers in
    /// POV-Ray's errors are those of the user's file.
    /// </summary>
    public void Replace(int start, int end, string replacement)
    {
        var replacementBytes = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(replacement));
        var lineBreaks = new string('\n', text.AsSpan(start..end).Count('\n'));
        _edits.Add(new Edit(start, end, replacementBytes + lineBreaks));
    }

    public void Replace(SceneToken token, string replacement) => Replace(token.Start, token.End, replacement);

    /// <summary>Notes an insertion. Several at one offset appear in the order in which they were noted.</summary>
    public void Insert(int offset, string insertion) => Replace(offset, offset, insertion);

    /// <summary>Writes the text with its edits.</summary>
    public void Save(string path)
    {
        Paths.CreateParent(path);
        using var writer = new StreamWriter(path, append: false, Encoding.Latin1, WriteBufferSize);
        var done = 0;
        foreach (var edit in _edits.OrderBy(edit => edit.Start).ThenBy(edit => edit.End))
        {
            // An edit inside what another has replaced is dropped with it.
            if (edit.Start < done)
            {
                continue;
            }

            writer.Write(text.AsSpan(done..edit.Start));
            writer.Write(edit.Replacement);
            done = edit.End;
        }

        writer.Write(text.AsSpan(done));
    }

    private static SceneText? Decode(string path)
    {
        var bytes = ReadBytes(path);
        if (TextFile.DetectUtf16(bytes) is { } wideEncoding)
        {
            bytes = Encoding.Convert(wideEncoding, Encoding.UTF8, bytes);
        }

        ReadOnlySpan<byte> content = bytes;
        var isBinary = content.Contains((byte)0);
        if (isBinary)
        {
            return null;
        }

        if (content.StartsWith(Encoding.UTF8.Preamble))
        {
            content = content[Encoding.UTF8.Preamble.Length..];
        }

        return new SceneText(Encoding.Latin1.GetString(content), path);
    }

    private static byte[] ReadBytes(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private readonly record struct Edit(int Start, int End, string Replacement);
}
