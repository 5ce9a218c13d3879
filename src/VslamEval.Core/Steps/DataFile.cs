using System.Globalization;

namespace VslamEval;

/// <summary>
/// A gnuplot data file: comment lines, the last of which names the columns, then rows of numbers.
/// What is unknown is NaN, at which gnuplot breaks a line.
/// </summary>
internal sealed class DataFile : IDisposable
{
    private readonly StreamWriter _writer;
    private readonly int _columns;

    public DataFile(string path, string description, params string[] columns)
    {
        _columns = columns.Length;
        _writer = new(path, append: false, TextFile.Utf8, 1 << 16);
        _writer.Write($"# {description}\n# {string.Join(' ', columns)}\n");
    }

    /// <summary>The named columns of every row, one row at a time.</summary>
    public static IEnumerable<double[]> Read(string path, params string[] columns)
    {
        string[] header = [];
        int[]? picked = null;
        foreach (var line in File.ReadLines(path))
        {
            if (line.StartsWith('#'))
            {
                header = line[2..].Split(' ');
                continue;
            }

            picked ??= [.. columns.Select(column => Array.IndexOf(header, column))];
            yield return Parse(line, picked, header.Length);
        }
    }

    public void Add(params ReadOnlySpan<double> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, _columns);
        Span<char> text = stackalloc char[32];
        for (var i = 0; i < row.Length; i++)
        {
            (row[i] + 0.0).TryFormat(text, out var length, default, CultureInfo.InvariantCulture);
            _writer.Write(text[..length]);
            _writer.Write(i + 1 < row.Length ? ' ' : '\n');
        }
    }

    public void Dispose() => _writer.Dispose();

    private static double[] Parse(ReadOnlySpan<char> line, int[] picked, int columns)
    {
        Span<Range> cells = stackalloc Range[columns];
        line.Split(cells, ' ');
        var row = new double[picked.Length];
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = double.Parse(line[cells[picked[i]]], CultureInfo.InvariantCulture);
        }

        return row;
    }
}
