using System.Globalization;

namespace VslamEval.Files.Tables;

/// <summary>A row of a <see cref="TextTable"/>, whose cells can be read as numbers. Columns count from 0.</summary>
/// <param name="Place">The row's file and line.</param>
/// <param name="Cells">The cells without quotes, and with decimal commas turned into points.</param>
/// <param name="HasCommas">Whether commas or semicolons separate the cells, rather than white space.</param>
/// <param name="LacksLineBreak">Whether the file stops here without a line break.</param>
internal readonly record struct TextRow(Place Place, string[] Cells, bool HasCommas, bool LacksLineBreak)
{
    /// <summary>Far beyond any stamp in any unit. The difference of two larger decimals could overflow.</summary>
    private const decimal MaxExact = 1e27m;

    /// <summary>The empty cells after the last of <see cref="Cells"/>. A comma at the line's end makes one.</summary>
    public int EmptyCellsAtEnd { get; init; }

    /// <summary>Gives the row a number of cells, if the empty ones at its end are enough for that.</summary>
    public TextRow PaddedTo(int columnCount)
    {
        var missingCount = columnCount - Cells.Length;
        if (missingCount <= 0 || missingCount > EmptyCellsAtEnd)
        {
            return this;
        }

        return this with
        {
            Cells = [.. Cells, .. Enumerable.Repeat("", missingCount)],
            EmptyCellsAtEnd = EmptyCellsAtEnd - missingCount,
        };
    }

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
    public decimal Exact(int column) => TryExact(column) ?? throw NotANumber(column);

    /// <summary>Reads a cell to its last digit, or returns null if it holds no finite number.</summary>
    public decimal? TryExact(int column)
    {
        var cell = Cells[column];
        if (PlainDecimal.TryParse(cell, out var plain))
        {
            return plain.ToDecimal();
        }

        var isNumber = decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && Math.Abs(value) <= MaxExact ? value : null;
    }

    /// <summary>Reads a number to its last digit, or a date as seconds. Returns null for anything else.</summary>
    public decimal? TryStamp(int column) => TryExact(column) ?? DateStamp.Parse(Cells[column]);

    /// <summary>Reads a cell that must be a number or a date.</summary>
    public decimal Stamp(int column)
    {
        if (TryStamp(column) is { } stamp)
        {
            return stamp;
        }

        if (!DateStamp.StartsWithDay(Cells[column]))
        {
            throw NotANumber(column);
        }

        throw Place.Error(
            $"column {column + 1} is the date \"{Excerpt.Of(Cells[column])}\", which cannot be read without doubt. "
                + "Write dates like 2020-01-31 23:59:59.5, or give seconds."
        );
    }

    private InputException NotANumber(int column) =>
        Place.Error(
            $"column {column + 1} is \"{Excerpt.Of(Cells[column])}\", where a number is needed. "
                + "Correct the line, or comment it out with #."
        );
}
