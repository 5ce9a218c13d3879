using System.Text;
using System.Text.RegularExpressions;

namespace VslamEval.Files;

/// <summary>
/// Opens the user's files with errors that name the remedy, and is the one place that decodes their text.
/// </summary>
internal static partial class TextFile
{
    /// <summary>
    /// UTF-8 without a byte-order mark: what we write, and what we read unless a file says otherwise.
    /// </summary>
    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>The number of bytes at the start of a file from which its encoding is detected.</summary>
    private const int HeadLength = 200;

    private const int BufferSize = 1 << 16;

    private const FileShare SharedWithAll = FileShare.ReadWrite | FileShare.Delete;

    /// <summary>Opens a text file in the encoding that its first bytes or its XML declaration show.</summary>
    public static StreamReader Open(string path)
    {
        var stream = OpenBytes(path);
        Span<byte> head = stackalloc byte[HeadLength];
        var length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        var encoding = DetectEncoding(head[..length]);

        stream.Position = 0;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: true, BufferSize);
    }

    /// <summary>Opens a file as a seekable stream, even while another process is still writing it.</summary>
    public static FileStream OpenBytes(string path)
    {
        if (IsNamedPipe(path))
        {
            throw NotAFile(path);
        }

        var stream = OpenShared(path);
        if (!stream.CanSeek || HasContentWithoutSize(stream))
        {
            stream.Dispose();
            throw NotAFile(path);
        }

        return stream;
    }

    /// <summary>
    /// Reads on while there are zeros, and returns whether the file ends with them, as it can after a power cut. If it
    /// does not, some of the text after them has been read too.
    /// </summary>
    public static bool SkipZerosToEnd(TextReader reader)
    {
        var buffer = new char[BufferSize];
        var skipped = 0;
        while (skipped <= Limits.TrailingZeros)
        {
            var length = reader.Read(buffer);
            if (length == 0)
            {
                return true;
            }

            if (buffer.AsSpan(0, length).ContainsAnyExcept('\0'))
            {
                return false;
            }

            skipped += length;
        }

        return false;
    }

    /// <summary>
    /// Recognises UTF-16 in either byte order, by its byte-order mark or by the zero byte that each ASCII character
    /// has in it. Returns null for any other encoding.
    /// </summary>
    public static Encoding? DetectUtf16(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static InputException NotAFile(string path) =>
        new Place(path).Error("this is a pipe or a device. Save its content to a file first.");

    /// <summary>
    /// Opening a named pipe for reading waits for a writer, perhaps for ever, and .NET does not tell a file's type. But
    /// a pipe has no size, and opens at once for reading and writing together. Nothing is written.
    /// </summary>
    private static bool IsNamedPipe(string path)
    {
        try
        {
            var file = new FileInfo(path);
            if (file.Exists && file.Attributes.HasFlag(FileAttributes.ReparsePoint))
            {
                file = new FileInfo(Paths.FollowLinks(path));
            }

            if (!file.Exists || file.Length > 0)
            {
                return false;
            }

            using var probe = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, SharedWithAll);
            return !probe.CanSeek;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Opening it for reading shows whether anything is wrong with it.
            return false;
        }
    }

    /// <summary>Recognises a device such as /dev/zero, which seeks like a file and never ends.</summary>
    private static bool HasContentWithoutSize(FileStream stream)
    {
        if (stream.Length > 0)
        {
            return false;
        }

        // The size is asked for again, since the first bytes of a real file may have been written meanwhile.
        var hasContent = stream.ReadByte() >= 0;
        stream.Position = 0;
        return hasContent && stream.Length == 0;
    }

    private static FileStream OpenShared(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, SharedWithAll);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new Place(path).Error("no such file. Check the path.");
        }
        catch (PathTooLongException)
        {
            throw new Place(Excerpt.Of(path)).Error("this is too long for a path. Check it.");
        }
        catch (UnauthorizedAccessException) when (Directory.Exists(path))
        {
            throw new Place(path).Error("this is a folder. Name a file.");
        }
        catch (UnauthorizedAccessException)
        {
            throw new Place(path).Error("permission to read it is denied. Check its owner and mode.");
        }
    }

    private static Encoding DetectEncoding(ReadOnlySpan<byte> head)
    {
        if (DetectUtf16(head) is { } utf16)
        {
            return utf16;
        }

        // Editors leave a declaration of UTF-16 standing when they save as UTF-8, so only a code page is believed.
        var declaration = XmlDeclaration().Match(Encoding.Latin1.GetString(head));
        var declaredName = declaration.Groups["encoding"].Value;
        if (declaredName.ToUpperInvariant() is "ISO-8859-1" or "LATIN1")
        {
            return Encoding.Latin1;
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(declaredName) ?? Utf8;
    }

    [GeneratedRegex("""^\s*<\?xml[^>]*encoding\s*=\s*["'](?<encoding>[\w.-]+)""")]
    private static partial Regex XmlDeclaration();
}
