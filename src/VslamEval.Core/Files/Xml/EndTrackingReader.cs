namespace VslamEval.Files.Xml;

/// <summary>
/// Passes a file's text on to the XML parser, and notes whether and how it has ended, which shows a file that was cut
/// off. The zeros that a power cut leaves at the end of a file count as its end.
/// </summary>
internal sealed class EndTrackingReader(string path) : TextReader
{
    private const int TailLength = 256;
    private const char ByteOrderMark = '\uFEFF';

    /// <summary>The most that is passed on at once, so that the parser never runs far ahead of the meter.</summary>
    private const int MaxReadLength = 1 << 16;

    private readonly StreamReader _inner = TextFile.Open(path);
    private readonly MarkupMeter _meter = new(path);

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
            var skipped = (char)_inner.Read();
            _meter.Add([skipped], before: []);
            if (skipped == '\n')
            {
                lineBreaks++;
            }
        }

        return lineBreaks;
    }

    public override int Read(char[] buffer, int index, int count)
    {
        var readCount = _inner.Read(buffer, index, Math.Min(count, MaxReadLength));
        var text = buffer.AsSpan(index, readCount);

        // Zeros before the end stay in the text, and the parser refuses them.
        if (text.EndsWith('\0') && TextFile.SkipZerosToEnd(_inner))
        {
            text = text.TrimEnd('\0');
        }

        _meter.Add(text, before: Tail);
        HasEnded = text.IsEmpty;
        AppendToTail(text);
        return text.Length;
    }

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }

    private bool IsNextCharacterBlank()
    {
        var next = _inner.Peek();
        return next >= 0 && (char.IsWhiteSpace((char)next) || next == ByteOrderMark);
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
