namespace VslamEval.Files.Tables;

/// <summary>A line of a text file.</summary>
/// <param name="Place">The file, and the number of the line.</param>
/// <param name="Text">The line without its line break.</param>
/// <param name="LacksLineBreak">Whether the file stops here without a line break.</param>
internal readonly record struct TextLine(Place Place, string Text, bool LacksLineBreak)
{
    private const int FirstBufferLength = 1 << 15;

    /// <summary>
    /// Reads a file line by line, with LF, CR LF or CR as the line break. The last line is always unended, and is empty
    /// if the file ends in a break.
    /// </summary>
    /// <remarks>
    /// <see cref="TextReader.ReadLine"/> will not do, because it does not tell whether the last line had its break, and
    /// that is what shows that a file was cut off.
    /// </remarks>
    public static IEnumerable<TextLine> ReadAll(string path)
    {
        using var reader = TextFile.Open(path);

        // The characters from start to end have been read from the file, but not yet returned.
        var buffer = new char[FirstBufferLength];
        var start = 0;
        var end = 0;
        var lineNumber = 1;
        var followsCarriageReturn = false;
        while (true)
        {
            var length = buffer.AsSpan(start..end).IndexOfAny('\n', '\r');
            if (length >= 0)
            {
                var lineBreak = buffer[start + length];
                var isRestOfCrLf = followsCarriageReturn && length == 0 && lineBreak == '\n';
                if (!isRestOfCrLf)
                {
                    var text = new string(buffer, start, length);
                    yield return new TextLine(new Place(path, lineNumber), text, LacksLineBreak: false);
                    lineNumber++;
                }

                followsCarriageReturn = lineBreak == '\r';
                start += length + 1;
                continue;
            }

            var place = new Place(path, lineNumber);
            var partialLength = end - start;
            var readCount = Refill(reader, ref buffer, start..end, place);
            if (readCount == 0)
            {
                yield return new TextLine(place, new string(buffer, 0, partialLength), LacksLineBreak: true);
                yield break;
            }

            start = 0;
            end = partialLength + readCount;
        }
    }

    /// <summary>
    /// Moves the start of a line to the front of the buffer, which grows if that fills it, and reads more text behind
    /// it. Returns the number of characters read.
    /// </summary>
    private static int Refill(TextReader reader, ref char[] buffer, Range unread, Place place)
    {
        var partialLine = buffer.AsSpan(unread);
        if (partialLine.Length > Limits.LineLength)
        {
            if (partialLine[^1] == '\0' && TextFile.SkipZerosToEnd(reader))
            {
                return 0;
            }

            const string Remedy = "Name a text file with a row on each line.";
            throw Limits.Error(place, "this line", Limits.LineLength, "characters", Remedy);
        }

        if (partialLine.Length == buffer.Length)
        {
            // The longest line needs room for its line break too.
            buffer = new char[Math.Min(2 * buffer.Length, Limits.LineLength + 1)];
        }

        partialLine.CopyTo(buffer);
        return reader.Read(buffer, partialLine.Length, buffer.Length - partialLine.Length);
    }
}
