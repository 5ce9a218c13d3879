using System.Text;

namespace VslamEval.Rendering;

internal enum TokenKind
{
    Word,
    String,
    Bracket,
}

/// <param name="Kind">What it is.</param>
/// <param name="Start">Its offset; a string's is that of its opening quote.</param>
/// <param name="End">The offset after it.</param>
/// <param name="Before">The last character before it that is neither space nor comment.</param>
internal readonly record struct Token(TokenKind Kind, int Start, int End, char Before);

/// <summary>POV-Ray source, a character to a byte, so that it is written back as it was whatever its code page.</summary>
internal sealed class SceneText(string text)
{
    private const long MaxBytes = 1000L << 20;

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

    private readonly List<(int Start, int End, string Text)> _edits = [];

    public string Text => text;

    /// <summary>Null for images, fonts and other binary files. POV-Ray reads neither a byte-order mark nor UTF-16, so both are undone.</summary>
    public static SceneText? Read(string path)
    {
        if (DataExtensions.Contains(Path.GetExtension(path).ToLowerInvariant()))
        {
            return null;
        }

        using var stream = TextFile.OpenBytes(path);
        var bytes =
            stream.Length <= MaxBytes
                ? new byte[stream.Length]
                : throw new Place(path).Error(
                    $"the file is larger than the limit of {MaxBytes >> 20} MiB. Split it into includes."
                );
        stream.ReadExactly(bytes);
        ReadOnlySpan<byte> plain = TextFile.WideEncoding(bytes) is { } wide
            ? Encoding.Convert(wide, Encoding.UTF8, bytes)
            : bytes;
        return plain.Contains((byte)0)
            ? null
            : new(Encoding.Latin1.GetString(plain.StartsWith(Encoding.UTF8.Preamble) ? plain[3..] : plain));
    }

    /// <summary>The words, strings and round and curly brackets outside comments.</summary>
    public IEnumerable<Token> Tokens()
    {
        var before = '\0';
        for (var start = SkipSpace(0); start < text.Length; )
        {
            var (first, end) = (text[start], start + 1);
            if (first == '"')
            {
                while (end < text.Length && text[end] != '"')
                {
                    end += text[end] == '\\' ? 2 : 1;
                }

                yield return new(TokenKind.String, start, end = Math.Min(end + 1, text.Length), before);
            }
            else if (IsWordPart(first))
            {
                while (end < text.Length && IsWordPart(text[end]))
                {
                    end++;
                }

                if (!char.IsAsciiDigit(first))
                {
                    yield return new(TokenKind.Word, start, end, before);
                }
            }
            else if (first is '{' or '}' or '(' or ')')
            {
                yield return new(TokenKind.Bracket, start, end, before);
            }

            (before, start) = (text[end - 1], SkipSpace(end));
        }
    }

    public IEnumerable<string> Words() =>
        Tokens().Where(token => token.Kind == TokenKind.Word).Select(token => this[token]);

    public string this[Token token] => text[token.Start..token.End];

    /// <summary>What stands between a string's quotes, as a file name.</summary>
    public string Content(Token token) =>
        Encoding.UTF8.GetString(
            Encoding.Latin1.GetBytes(text[(token.Start + 1)..Math.Max(token.Start + 1, token.End - 1)])
        );

    /// <summary>Notes a change for <see cref="Save"/>. No change adds or removes a line, so POV-Ray's line numbers stay the user's.</summary>
    public void Replace(int start, int end, string replacement) =>
        _edits.Add(
            (
                start,
                end,
                Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(replacement))
                    + new string('\n', text.AsSpan(start..end).Count('\n'))
            )
        );

    public void Insert(int offset, string insertion) => Replace(offset, offset, insertion);

    public void Save(string path)
    {
        Paths.CreateParent(path);
        using var writer = new StreamWriter(path, append: false, Encoding.Latin1, 1 << 16);
        var done = 0;
        foreach (var (start, end, replacement) in _edits.OrderBy(edit => edit.Start).ThenBy(edit => edit.End))
        {
            // A change inside what another has replaced goes with it.
            if (start < done)
            {
                continue;
            }

            writer.Write(text.AsSpan(done..start));
            writer.Write(replacement);
            done = end;
        }

        writer.Write(text.AsSpan(done));
    }

    /// <summary>The offset of the next character that is neither space nor comment. Block comments nest.</summary>
    public int SkipSpace(int offset)
    {
        for (var depth = 0; offset < text.Length; )
        {
            var rest = text.AsSpan(offset);
            if (rest.StartsWith("/*") || (depth > 0 && rest.StartsWith("*/")))
            {
                (depth, offset) = (depth + (rest[0] == '/' ? 1 : -1), offset + 2);
            }
            else if (depth == 0 && rest.StartsWith("//"))
            {
                offset += rest.IndexOfAny('\n', '\r') is >= 0 and var lineEnd ? lineEnd : rest.Length;
            }
            else if (depth > 0 || rest[0] <= ' ')
            {
                offset++;
            }
            else
            {
                break;
            }
        }

        return offset;
    }

    private static bool IsWordPart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';
}
