using System.Globalization;

namespace VslamEval.Files.Tables;

/// <summary>A row of a <see cref="TextTable"/>, whose cells can be read as numbers. Columns count from 0.</summary>
/// <param name="Place">The row's file and line.</param>
/// <param name="Cells">The cells without quotes, and with decimal commas turned into points.</param>
/// <param name="HasCommas">Whether commas or semicolons separate the cells, rather than white space.</param>
/// <param name="LacksLineBreak">Whether the file stops here without a line break.</param>
internal readonly record struct TextRow(Place Place, string[] Cells, bool HasCommas, bool LacksLineBreak)
{
    /// <summary>Reads a cell as a number that need not be finite, or returns null if it holds anything else.</summary>
    public double? TryReal(int column) => Number.ParsePrinted(Cells[column]);

    /// <summary>Reads a cell that must be a number, but need not be finite.</summary>
    public double Real(int column) => TryReal(column) ?? throw NotANumber(column);

    /// <summary>Reads a cell that must be a finite number.</summary>
    public double Finite(int column)
    {
        var value = Real(column);
        if (!double.IsFinite(value))
        {
            throw NotANumber(column);
        }

        return value;
    }

    /// <summary>Reads consecutive cells that must all be there, and be finite numbers.</summary>
    public double[] Finite(int first, int count)
    {
        if (Cells.Length < first + count)
        {
            throw Place.Error($"this line has {Cells.Length} columns, and needs {first + count}. Complete it.");
        }

        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            values[i] = Finite(first + i);
        }

        return values;
    }

    /// <summary>Reads a cell to its last digit. A double has too few digits for nanoseconds since 1970.</summary>
    public decimal Exact(int column)
    {
        if (!decimal.TryParse(Cells[column], NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            throw NotANumber(column);
        }

        return value;
    }

    private InputException NotANumber(int column) =>
        Place.Error(
            $"column {column + 1} is \"{Excerpt.Of(Cells[column])}\", where a number is needed. "
                + "Correct the line, or comment it out with #."
        );
}
