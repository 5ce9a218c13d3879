using System.Globalization;
using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Steps;

/// <summary>
/// Writes and reads a table of the evaluation as a gnuplot data file. It starts with comment lines, the last of which
/// names the columns. Rows of numbers follow, set apart by single spaces. What is unknown is NaN, at which gnuplot
/// breaks a line.
/// </summary>
internal sealed class DataFile : IDisposable
{
    private const string CommentStart = "# ";
    private const string RemedyForDamage = "Delete the file, and run the command again.";
    private const int BufferCharacters = 1 << 16;

    /// <summary>Room for any double in its shortest exact form.</summary>
    private const int MaxNumberLength = 32;

    private readonly StreamWriter _writer;
    private readonly int _columnCount;

    /// <summary>Creates the file, and writes its comment lines.</summary>
    public DataFile(string path, string description, params string[] columns)
    {
        _columnCount = columns.Length;
        _writer = new StreamWriter(path, append: false, TextFile.Utf8, BufferCharacters);
        _writer.Write($"{CommentStart}{description}\n");
        _writer.Write($"{CommentStart}{string.Join(' ', columns)}\n");
    }

    /// <summary>
    /// Reads the rows one at a time. Each holds the named columns alone, in the order of their names.
    /// </summary>
    public static IEnumerable<double[]> Read(string path, params string[] columns)
    {
        string[] header = [];
        int[]? wantedColumns = null;
        foreach (var line in TextLine.ReadAll(path))
        {
            if (line.Text.Length == 0)
            {
                continue;
            }

            if (line.Text.StartsWith('#'))
            {
                header = wantedColumns is null ? line.Text.TrimStart('#', ' ').Split(' ') : header;
                continue;
            }

            // Only the first row shows that the comment before it was the last one.
            wantedColumns ??= FindColumns(header, columns, line.Place);
            yield return ParseRow(line, wantedColumns, header.Length);
        }
    }

    /// <summary>The names of a file's columns. There are none if it does not start with a comment.</summary>
    public static string[] ReadColumns(string path)
    {
        var lines = TextLine.ReadAll(path).Select(line => line.Text).Where(text => text.Length > 0);
        var lastComment = lines.TakeWhile(text => text.StartsWith('#')).LastOrDefault();
        return lastComment?.TrimStart('#', ' ').Split(' ') ?? [];
    }

    /// <summary>Writes a row, which has a number for each column.</summary>
    public void Add(params ReadOnlySpan<double> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, _columnCount);

        Span<char> text = stackalloc char[MaxNumberLength];
        for (var column = 0; column < row.Length; column++)
        {
            // Adding zero turns -0 into 0.
            var number = row[column] + 0.0;
            number.TryFormat(text, out var length, format: default, CultureInfo.InvariantCulture);
            _writer.Write(text[..length]);

            var isLast = column == row.Length - 1;
            _writer.Write(isLast ? '\n' : ' ');
        }
    }

    public void Dispose() => _writer.Dispose();

    private static int[] FindColumns(string[] header, string[] columns, Place firstRow)
    {
        if (header.Length > Limits.Columns)
        {
            throw Limits.Error(firstRow, "this table", Limits.Columns, "columns", RemedyForDamage);
        }

        if (columns.Except(header).FirstOrDefault() is { } missing)
        {
            throw firstRow.Error($"the comment above this row names no column \"{missing}\". {RemedyForDamage}");
        }

        return Array.ConvertAll(columns, column => Array.IndexOf(header, column));
    }

    private static double[] ParseRow(TextLine line, int[] wantedColumns, int columnCount)
    {
        var text = line.Text.AsSpan();
        Span<Range> cells = stackalloc Range[columnCount];
        text.Split(cells, ' ');

        var row = new double[wantedColumns.Length];
        for (var i = 0; i < row.Length; i++)
        {
            var cell = text[cells[wantedColumns[i]]];
            if (!double.TryParse(cell, CultureInfo.InvariantCulture, out row[i]))
            {
                throw line.Place.Error($"column {wantedColumns[i] + 1} holds no number. {RemedyForDamage}");
            }
        }

        return row;
    }
}
