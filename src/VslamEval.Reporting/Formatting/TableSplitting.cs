namespace VslamEval.Reporting.Formatting;

/// <summary>
/// Cuts a table that is too wide into parts, from left to right, which each repeat its text columns. The parts have no
/// notes.
/// </summary>
internal static class TableSplitting
{
    /// <summary>However long the rows' names are, each part has room for this many characters of numbers.</summary>
    private const int MinNumberWidth = 82;

    private const int ColumnGap = 2;

    /// <summary>For text, of which this many characters fit on a line.</summary>
    public static List<ResultTable> SplitToWidth(this ResultTable table, int maxWidth)
    {
        int WidthOf(int column) => table.Cells().Max(row => row[column].Length) + ColumnGap;

        var textWidth = Enumerable.Range(0, table.TextColumns).Sum(WidthOf);
        return Split(table, WidthOf, room: Math.Max(maxWidth - textWidth, MinNumberWidth));
    }

    /// <summary>For a page, which breaks long headings, and has room for this many columns of numbers.</summary>
    public static List<ResultTable> SplitToColumns(this ResultTable table, int maxColumns) =>
        Split(table, _ => 1, room: maxColumns);

    private static List<ResultTable> Split(ResultTable table, Func<int, int> widthOf, int room)
    {
        var textColumns = Enumerable.Range(0, table.TextColumns).ToList();
        var numberColumns = Enumerable.Range(table.TextColumns, table.Header.Length - table.TextColumns).ToList();
        var mustSplit = numberColumns.Sum(widthOf) > room;

        List<List<int>> parts =
        [
            [.. textColumns],
        ];
        var usedWidth = 0;
        foreach (var column in numberColumns)
        {
            var startsPart = usedWidth + widthOf(column) > room || (mustSplit && column == table.PreferredBreak);
            if (usedWidth > 0 && startsPart)
            {
                parts.Add([.. textColumns]);
                usedWidth = 0;
            }

            parts[^1].Add(column);
            usedWidth += widthOf(column);
        }

        return parts.ConvertAll(columns => WithColumns(table, columns));
    }

    private static ResultTable WithColumns(ResultTable table, List<int> columns)
    {
        string[] Pick(string[] row) => [.. columns.Select(column => row[column])];

        return new ResultTable(Pick(table.Header), table.Rows.ConvertAll(Pick), table.TextColumns);
    }
}
