namespace VslamEval.Files.Xml;

/// <summary>
/// Measures the text on its way to the XML parser, which would buffer a tag or a text of any length before it gave
/// anyone the chance to refuse it.
/// </summary>
/// <remarks>
/// No tag and no text can hold a <c>&lt;</c>, so the distance from one to the next bounds them all, and needs no
/// parsing. Elements that are commented out pass in any number, as the parser skips comments without keeping them. It
/// does keep a CDATA section, so that counts as one piece, whatever it holds.
/// </remarks>
internal sealed class MarkupMeter(string path)
{
    private const string CDataStart = "<![CDATA[";
    private const string CDataEnd = "]]>";

    private int _lineFeeds;
    private int _carriageReturns;
    private int _pieceLine = 1;
    private int _pieceLength;
    private bool _isInCData;

    /// <summary>Measures the next part of the file, which must itself be shorter than the limit.</summary>
    /// <param name="text">The part.</param>
    /// <param name="before">The characters just before it, in which a mark may have begun.</param>
    public void Add(ReadOnlySpan<char> text, ReadOnlySpan<char> before)
    {
        var isWhollyInCData = FollowCData(text, before);
        var firstStart = isWhollyInCData ? -1 : text.IndexOf('<');
        _pieceLength += firstStart < 0 ? text.Length : firstStart;
        if (_pieceLength > Limits.MarkupLength)
        {
            throw Limits.Error(
                new Place(path, _pieceLine),
                "a tag, a text or a comment here",
                Limits.MarkupLength,
                "characters",
                "Shorten it, and keep bulky data in a file of its own."
            );
        }

        if (firstStart < 0)
        {
            CountLines(text);
            return;
        }

        var lastStart = text.LastIndexOf('<');
        CountLines(text[..lastStart]);

        // A file ends its lines with either character, or with both.
        _pieceLine = 1 + Math.Max(_lineFeeds, _carriageReturns);
        _pieceLength = text.Length - lastStart;
        CountLines(text[lastStart..]);
    }

    /// <summary>Notes whether the text ends in a CDATA section, and returns whether one spans all of it.</summary>
    private bool FollowCData(ReadOnlySpan<char> text, ReadOnlySpan<char> before)
    {
        if (!_isInCData && !text.Contains('['))
        {
            return false;
        }

        var window = string.Concat(before, text);
        var start = window.LastIndexOf(CDataStart, StringComparison.Ordinal);
        var end = window.LastIndexOf(CDataEnd, StringComparison.Ordinal);
        if (_isInCData && end < 0)
        {
            return true;
        }

        _isInCData = start > end;
        return false;
    }

    private void CountLines(ReadOnlySpan<char> text)
    {
        _lineFeeds += text.Count('\n');
        _carriageReturns += text.Count('\r');
    }
}
