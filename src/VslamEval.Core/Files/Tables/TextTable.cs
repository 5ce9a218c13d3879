namespace VslamEval.Files.Tables;

/// <summary>
/// A file of numbers in rows, as programs and spreadsheets write them. It may have comments and blank lines anywhere,
/// and titles or column names above the rows, with or without a comment mark.
/// </summary>
/// <remarks>
/// This turns text into cells, and knows nothing of what they mean. <see cref="TextLine"/> reads the lines,
/// <see cref="CellSplitter"/> splits each one, and <see cref="Comments"/> and <see cref="HeaderTest"/> tell which are
/// rows.
/// </remarks>
internal sealed class TextTable(string path)
{
    /// <summary>
    /// Besides blanks: the zeros of a damaged file, the end-of-file mark of DOS, and a byte-order mark.
    /// </summary>
    private static readonly char[] Padding = [' ', '\t', '\0', '\x1A', '\uFEFF'];

    private static readonly char[] CommentMarks = ['"', '#', '%', '/', ' '];

    private readonly List<string> _header = [];
    private int _headerLength;

    /// <summary>The most cells that a row may have.</summary>
    public int MaxColumns { get; init; } = Limits.Columns;

    /// <summary>The lines above the first row, without comment marks. It is complete once that row is read.</summary>
    public IReadOnlyList<string> Header => _header;

    /// <summary>
    /// The last line of the header that is no comment. In a file without rows, it shows what is there.
    /// </summary>
    public TextLine? LastTitle { get; private set; }

    /// <summary>Reads the rows one at a time, starting at the first line that looks like data.</summary>
    /// <param name="labelled">Whether rows start with a word, so that every line but a comment is a row.</param>
    public IEnumerable<TextRow> Rows(bool labelled = false)
    {
        var isInHeader = true;
        foreach (var paddedLine in TextLine.ReadAll(path))
        {
            if (paddedLine.Text.Length == 0)
            {
                continue;
            }

            var line = paddedLine with { Text = paddedLine.Text.Trim(Padding) };
            if (Comments.IsComment(line.Text))
            {
                if (isInHeader)
                {
                    AddToHeader(line);
                }

                continue;
            }

            var row = CellSplitter.Split(line);
            if (row.Cells.Length == 0)
            {
                continue;
            }

            if (row.Cells.Length > MaxColumns)
            {
                throw Limits.Error(row.Place, "this line", MaxColumns, "columns", "Put each row on a line of its own.");
            }

            if (isInHeader && !labelled && (!HeaderTest.IsData(row) || MocapPreamble.Includes(row, _header)))
            {
                LastTitle = line;
                AddToHeader(line);
                continue;
            }

            isInHeader = false;
            yield return row;
        }
    }

    private void AddToHeader(TextLine line)
    {
        const string Subject = "the text above the first row of numbers";
        const string Remedy = "Shorten it, or name a file that holds a table.";
        if (_header.Count == Limits.HeaderLines)
        {
            throw Limits.Error(line.Place, Subject, Limits.HeaderLines, "lines", Remedy);
        }

        _headerLength += line.Text.Length;
        if (_headerLength > Limits.HeaderLength)
        {
            throw Limits.Error(line.Place, Subject, Limits.HeaderLength, "characters", Remedy);
        }

        _header.Add(line.Text.TrimStart(CommentMarks));
    }
}
