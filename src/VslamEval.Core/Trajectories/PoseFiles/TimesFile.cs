using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Reads a file that lists one stamp in each row, for poses or images that have no times of their own.
/// </summary>
internal static class TimesFile
{
    /// <summary>Reads the first column, or the second where the first numbers the rows, as in DSO's files.</summary>
    public static List<Row> Read(string path) => Limits.WithinMemory(new Place(path), () => ReadStamps(path));

    private static List<Row> ReadStamps(string path)
    {
        var table = new TextTable(path);
        var rows = table.Rows().ToList();
        if (StartWithRowNumbers(rows))
        {
            return ReadColumn(rows, column: 1);
        }

        // Unless the header names a second column, a line such as "0,1" is one number with a decimal comma.
        var namesSeveralColumns = table.Header.Any(line => line.Contains(','));
        if (!namesSeveralColumns && rows.TrueForAll(CouldBeOneNumber))
        {
            rows = rows.ConvertAll(row => row with { Cells = [string.Join('.', row.Cells)] });
        }

        return ReadColumn(rows, column: 0);
    }

    /// <summary>Whether the first column counts up by one, and the second one rises.</summary>
    private static bool StartWithRowNumbers(List<TextRow> rows)
    {
        if (rows.Count < 2 || rows.Any(row => row.Cells.Length < 2))
        {
            return false;
        }

        var firstNumber = rows[0].TryReal(0);
        for (var i = 0; i < rows.Count; i++)
        {
            var isNumberedInOrder = rows[i].TryReal(0) == firstNumber + i;
            var isRising = i == 0 || rows[i].TryReal(1) > rows[i - 1].TryReal(1);
            if (!isNumberedInOrder || !isRising)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the row is only digits, with at most one comma between them.</summary>
    private static bool CouldBeOneNumber(TextRow row)
    {
        var maxCells = row.HasCommas ? 2 : 1;
        return row.Cells.Length <= maxCells && row.Cells.All(cell => cell.All(char.IsAsciiDigit));
    }

    private static List<Row> ReadColumn(List<TextRow> rows, int column) =>
        rows.ConvertAll(row => new Row(row.Exact(column), row.Place.Line));

    /// <summary>A stamp in the file's own unit, and the line that it stands on.</summary>
    public readonly record struct Row(decimal Stamp, int Line)
    {
        /// <summary>The number of its frame, where the file has a column for that.</summary>
        public long? Number { get; init; }
    }
}
