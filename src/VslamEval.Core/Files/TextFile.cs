using System.Text;
using System.Text.RegularExpressions;

namespace VslamEval;

/// <summary>The one place that decodes users' text files.</summary>
internal static partial class TextFile
{
    /// <summary>UTF-8 without a byte-order mark: what we write, and what we read unless the file says otherwise.</summary>
    public static readonly Encoding Utf8 = new UTF8Encoding(false);

    public static StreamReader Open(string path)
    {
        var stream = OpenBytes(path);
        Span<byte> head = stackalloc byte[200];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        return new(stream, Detect(head), detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    /// <summary>Opens a file that another process may still be writing.</summary>
    public static FileStream OpenBytes(string path)
    {
        try
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (stream.CanSeek)
            {
                return stream;
            }

            stream.Dispose();
            throw new Place(path).Error("this is a pipe or a device. Save its content to a file first.");
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new Place(path).Error("no such file. Check the path.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new Place(path).Error(
                Directory.Exists(path)
                    ? "this is a folder. Name a file."
                    : "permission to read it is denied. Check its owner and mode."
            );
        }
    }

    /// <summary>UTF-16 in either byte order, with or without its mark, or else null.</summary>
    public static Encoding? WideEncoding(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static Encoding Detect(ReadOnlySpan<byte> head)
    {
        if (WideEncoding(head) is { } wide)
        {
            return wide;
        }

        // Editors leave a declaration of UTF-16 standing when they save as UTF-8, so only a code page is believed.
        var declared = DeclaredEncoding().Match(Encoding.Latin1.GetString(head)).Groups[1].Value;
        return declared.ToUpperInvariant() is "ISO-8859-1" or "LATIN1"
            ? Encoding.Latin1
            : CodePagesEncodingProvider.Instance.GetEncoding(declared) ?? Utf8;
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")]
    private static partial Regex DeclaredEncoding();
}
