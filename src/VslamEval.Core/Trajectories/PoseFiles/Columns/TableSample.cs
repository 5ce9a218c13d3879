using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>The first rows of a table, on which layouts are tried.</summary>
internal sealed class TableSample
{
    /// <summary>
    /// How far a quaternion or a matrix's rows may be from unit length, and their dot products from 0.
    /// </summary>
    private const double Tolerance = 0.02;

    /// <summary>
    /// The rows with measured values that are enough. Those of a system that has not started say little.
    /// </summary>
    private const int TellingRowCount = 50;

    /// <summary>The cells after which the sample ends in any case.</summary>
    private const int MaxCells = 100_000;

    /// <param name="rows">The rows. There is at least one.</param>
    /// <param name="columnCount">The number of columns, or null for the most frequent number of cells.</param>
    public TableSample(List<TextRow> rows, int? columnCount = null)
    {
        AllRows = rows;
        ColumnCount = columnCount ?? UsualColumnCount(rows);
        Rows = [.. rows.Select(row => row.PaddedTo(ColumnCount)).Where(row => row.Cells.Length == ColumnCount)];
    }

    public List<TextRow> AllRows { get; }

    public int ColumnCount { get; }

    /// <summary>The rows that have <see cref="ColumnCount"/> cells.</summary>
    public List<TextRow> Rows { get; }

    /// <summary>Reads rows until they can tell one layout from another.</summary>
    public static List<TextRow> ReadRows(IEnumerator<TextRow> rows)
    {
        var sample = new List<TextRow>();
        var tellingCount = 0;
        var cellCount = 0;
        while (tellingCount < TellingRowCount && cellCount < MaxCells && rows.MoveNext())
        {
            sample.Add(rows.Current);
            cellCount += rows.Current.Cells.Length + rows.Current.EmptyCellsAtEnd;
            tellingCount += IsTelling(rows.Current) ? 1 : 0;
        }

        return sample;
    }

    /// <summary>The numbers or dates in a column. It is empty unless most of the filled cells hold one.</summary>
    public List<decimal> Stamps(int column)
    {
        var stamps = Rows.Select(row => row.TryStamp(column)).OfType<decimal>().ToList();
        return 2 * stamps.Count > Rows.Count(row => row.Cells[column].Length > 0) ? stamps : [];
    }

    /// <summary>Whether a column holds words or nothing, rather than values.</summary>
    public bool IsText(int column) =>
        Stamps(column).Count == 0 && !Rows.Exists(row => DateStamp.StartsWithDay(row.Cells[column]));

    /// <summary>Whether a layout expects its stamps in a column of words.</summary>
    public bool HasTextForTime(ColumnLayout layout)
    {
        var column = layout.IndexOf(ColumnRole.Time);
        return column >= 0 && IsText(column) && Rows.Exists(row => row.Cells[column].Length > 0);
    }

    /// <summary>
    /// Whether the rows have rotations where a layout expects them. It is null where they cannot tell: any numbers make
    /// Euler angles, and lost poses fit every layout.
    /// </summary>
    public bool? Fits(ColumnLayout layout)
    {
        if (layout.UsedColumnCount > ColumnCount)
        {
            return false;
        }

        var columns = layout.OrientationColumns();
        var orientations = Rows.Select(row => Array.ConvertAll(columns, column => row.TryReal(column) ?? double.NaN))
            .Where(numbers => numbers.All(double.IsFinite) && numbers.Any(number => number != 0))
            .ToList();
        if (orientations.Count == 0)
        {
            return null;
        }

        return layout.Orientation switch
        {
            OrientationKind.Quaternion => 2 * orientations.Count(IsUnit) >= orientations.Count,
            OrientationKind.Matrix => orientations.Exists(entries => ScaleOfRotation(entries) is not null),
            _ => null,
        };
    }

    /// <summary>
    /// The common length of a 3x3 matrix's rows, if they have one and are perpendicular. It is 1 for a rotation.
    /// </summary>
    public static double? ScaleOfRotation(ReadOnlySpan<double> entries)
    {
        var top = new Vector3d(entries[0], entries[1], entries[2]);
        var middle = new Vector3d(entries[3], entries[4], entries[5]);
        var bottom = new Vector3d(entries[6], entries[7], entries[8]);
        var scale = (top.Length + middle.Length + bottom.Length) / 3;

        bool Agree(Vector3d row, Vector3d next) =>
            Math.Abs(row.Length / scale - 1) < Tolerance && Math.Abs(row.Dot(next)) < Tolerance * scale * scale;

        return Agree(top, middle) && Agree(middle, bottom) && Agree(bottom, top) ? scale : null;
    }

    public static bool IsUnitLength(double length) => Math.Abs(length - 1) < Tolerance;

    private static bool IsUnit(double[] quaternion) =>
        IsUnitLength(Math.Sqrt(quaternion.Sum(number => number * number)));

    /// <summary>A stamp, zeros and ones are all that a lost or a first pose has.</summary>
    private static bool IsTelling(TextRow row)
    {
        var values = row.Cells.Select(Number.ParsePrinted).OfType<double>();
        return values.Count(value => double.IsFinite(value) && value != 0 && Math.Abs(value) != 1) > 3;
    }

    /// <summary>
    /// Of two counts that are equally frequent, the larger wins. A stamp before empty cells has no say.
    /// </summary>
    private static int UsualColumnCount(List<TextRow> rows)
    {
        var filledRows = rows.FindAll(row => row.Cells.Length > 2 || row.EmptyCellsAtEnd < 2);
        var rowsByColumnCount = (filledRows.Count > 0 ? filledRows : rows).GroupBy(row => row.Cells.Length);
        return rowsByColumnCount.MaxBy(group => (group.Count(), group.Key))!.Key;
    }
}
