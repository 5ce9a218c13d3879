using System.Globalization;
using VslamEval.Files;

namespace VslamEval.Steps;

/// <summary>
/// Writes and reads a table of the evaluation as a gnuplot data file. It starts with comment lines, the last of which
/// names the columns. Rows of numbers follow, set apart by single spaces. What is unknown is NaN, at which gnuplot
/// breaks a line.
/// </summary>
internal sealed class DataFile : IDisposable
{
    private const string CommentStart = "# ";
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
        foreach (var line in File.ReadLines(path))
        {
            if (line.StartsWith('#'))
            {
                header = line[CommentStart.Length..].Split(' ');
                continue;
            }

            // Only the first row shows that the comment before it was the last one.
            wantedColumns ??= [.. columns.Select(column => Array.IndexOf(header, column))];
            yield return ParseRow(line, wantedColumns, header.Length);
        }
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

    private static double[] ParseRow(ReadOnlySpan<char> line, int[] wantedColumns, int columnCount)
    {
        Span<Range> cells = stackalloc Range[columnCount];
        line.Split(cells, ' ');

        var row = new double[wantedColumns.Length];
        for (var i = 0; i < row.Length; i++)
        {
            var cell = line[cells[wantedColumns[i]]];
            row[i] = double.Parse(cell, CultureInfo.InvariantCulture);
        }

        return row;
    }
}
