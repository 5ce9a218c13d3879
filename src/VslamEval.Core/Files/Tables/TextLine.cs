namespace VslamEval.Files.Tables;

/// <summary>A line of a text file.</summary>
/// <param name="Place">The file, and the number of the line.</param>
/// <param name="Text">The line without its line break.</param>
/// <param name="LacksLineBreak">Whether the file stops here without a line break.</param>
internal readonly record struct TextLine(Place Place, string Text, bool LacksLineBreak)
{
    private const int MaxLength = 1 << 20;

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
        var buffer = new char[MaxLength];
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
            var readCount = Refill(reader, buffer, buffer.AsSpan(start..end), place);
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
    /// Moves the start of a line to the front of the buffer, and reads more text behind it. Returns the number of
    /// characters read.
    /// </summary>
    private static int Refill(TextReader reader, char[] buffer, ReadOnlySpan<char> partialLine, Place place)
    {
        if (partialLine.Length == buffer.Length)
        {
            throw place.Error("this line is over a million characters long. Name a text file with a row on each line.");
        }

        partialLine.CopyTo(buffer);
        return reader.Read(buffer, partialLine.Length, buffer.Length - partialLine.Length);
    }
}
