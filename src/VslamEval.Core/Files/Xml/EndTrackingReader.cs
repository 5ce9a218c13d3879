namespace VslamEval.Files.Xml;

/// <summary>
/// Passes a file's text on to the XML parser, and notes whether and how it has ended, which shows a file that was cut
/// off. The zeros that a power cut leaves at the end of a file count as its end.
/// </summary>
internal sealed class EndTrackingReader(StreamReader inner) : TextReader
{
    private const int TailLength = 256;
    private const char ByteOrderMark = '\uFEFF';

    /// <summary>Whether the latest read found no more text.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>The last characters read: at least <see cref="TailLength"/> of them, if there were so many.</summary>
    public string Tail { get; private set; } = "";

    /// <summary>
    /// Skips the white space and byte-order marks ahead, and returns the number of line breaks among them.
    /// </summary>
    public int SkipBlankLines()
    {
        var lineBreaks = 0;
        while (IsNextCharacterBlank())
        {
            var skipped = inner.Read();
            if (skipped == '\n')
            {
                lineBreaks++;
            }
        }

        return lineBreaks;
    }

    public override int Read(char[] buffer, int index, int count)
    {
        var readCount = inner.Read(buffer, index, count);
        var text = buffer.AsSpan(index, readCount);
        if (text.EndsWith('\0'))
        {
            SkipZeros();
            var isAtEndOfFile = inner.Peek() < 0;
            if (isAtEndOfFile)
            {
                text = text.TrimEnd('\0');
            }
        }

        HasEnded = text.IsEmpty;
        AppendToTail(text);
        return text.Length;
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    private bool IsNextCharacterBlank()
    {
        var next = inner.Peek();
        return next >= 0 && (char.IsWhiteSpace((char)next) || next == ByteOrderMark);
    }

    private void SkipZeros()
    {
        while (inner.Peek() == 0)
        {
            inner.Read();
        }
    }

    private void AppendToTail(ReadOnlySpan<char> text)
    {
        if (text.Length >= TailLength)
        {
            Tail = new string(text[^TailLength..]);
            return;
        }

        var keptTail = Tail.AsSpan(Math.Max(0, Tail.Length - TailLength));
        Tail = string.Concat(keptTail, text);
    }
}
