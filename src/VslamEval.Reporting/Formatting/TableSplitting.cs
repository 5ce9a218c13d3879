namespace VslamEval.Reporting.Formatting;

/// <summary>
/// Cuts a table that is too wide for a terminal or a page into parts, which each repeat its text columns.
/// </summary>
internal static class TableSplitting
{
    /// <summary>
    /// However long the names of the rows are, each part has room for this many characters of numbers.
    /// </summary>
    private const int MinNumberWidth = 70;

    private const int ColumnGap = 2;

    /// <summary>The parts from left to right, without the table's notes.</summary>
    /// <param name="table">The whole table.</param>
    /// <param name="maxWidth">The characters that fit on a line.</param>
    public static List<ResultTable> SplitToWidth(this ResultTable table, int maxWidth)
    {
        int WidthOf(int column) => table.Cells().Max(row => row[column].Length) + ColumnGap;

        var textColumns = Enumerable.Range(0, table.TextColumns).ToList();
        var room = Math.Max(maxWidth - textColumns.Sum(WidthOf), MinNumberWidth);
        List<List<int>> parts =
        [
            [.. textColumns],
        ];
        var usedWidth = 0;
        for (var column = table.TextColumns; column < table.Header.Length; column++)
        {
            if (usedWidth > 0 && usedWidth + WidthOf(column) > room)
            {
                parts.Add([.. textColumns]);
                usedWidth = 0;
            }

            parts[^1].Add(column);
            usedWidth += WidthOf(column);
        }

        return parts.ConvertAll(columns => WithColumns(table, columns));
    }

    private static ResultTable WithColumns(ResultTable table, List<int> columns)
    {
        string[] Pick(string[] row) => [.. columns.Select(column => row[column])];

        return new ResultTable(Pick(table.Header), table.Rows.ConvertAll(Pick), table.TextColumns);
    }
}
