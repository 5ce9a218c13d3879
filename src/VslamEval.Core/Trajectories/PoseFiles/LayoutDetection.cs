using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Finds the <see cref="ColumnLayout"/> of a trajectory table. A format that the user names comes first, then the
/// column names in the header, and last what the rows look like.
/// </summary>
internal static class LayoutDetection
{
    private const int TartanAirColumnCount = 7;
    private const int TumColumnCount = 8;

    /// <summary>EuRoC's ground truth has a velocity and two biases after the pose.</summary>
    private const int EurocColumnCount = 17;

    /// <summary>A whole number with this many digits is taken for a time in nanoseconds.</summary>
    private const int MinNanosecondDigits = 16;

    /// <summary>How far the rows of a rotation matrix may be from unit length, and their dot products from 0.</summary>
    private const double OrthonormalityTolerance = 0.02;

    /// <summary>Chooses the layout, and refuses a table with too few columns for it.</summary>
    /// <param name="header">The lines above the rows.</param>
    /// <param name="rows">The first few rows.</param>
    /// <param name="columnCount">The number of cells that most of them have.</param>
    /// <param name="givenFormat">The format that the user named, if any.</param>
    public static ColumnLayout Detect(
        IReadOnlyList<string> header,
        IReadOnlyList<TextRow> rows,
        int columnCount,
        TrajectoryFormat? givenFormat
    )
    {
        if (givenFormat is null && ColumnNames.FindLayout(header, columnCount) is { } namedLayout)
        {
            return namedLayout;
        }

        var wholeRows = rows.Where(row => row.Cells.Length == columnCount).ToList();
        var layout = (givenFormat ?? GuessFormat(wholeRows, columnCount)) switch
        {
            TrajectoryFormat.Kitti => KittiLayout(columnCount),
            TrajectoryFormat.Euroc => ColumnLayout.Euroc,
            TrajectoryFormat.TartanAir => ColumnLayout.TartanAir,
            _ => ColumnLayout.Tum,
        };
        if (columnCount < layout.UsedColumnCount)
        {
            throw TooFewColumns(wholeRows[0].Place, columnCount);
        }

        return layout;
    }

    /// <summary>TartanAir is never guessed, because it looks like TUM with a column missing.</summary>
    private static TrajectoryFormat GuessFormat(List<TextRow> rows, int columnCount)
    {
        if (LooksLikeKitti(rows, columnCount))
        {
            return TrajectoryFormat.Kitti;
        }

        return LooksLikeEuroc(rows[0]) ? TrajectoryFormat.Euroc : TrajectoryFormat.Tum;
    }

    /// <summary>A 3x4 or 4x4 matrix has 12 or 16 entries, so a further column is a time.</summary>
    private static ColumnLayout KittiLayout(int columnCount) => ColumnLayout.Kitti(hasTime: columnCount is 13 or 17);

    /// <summary>One row with a rotation matrix is enough, since the others may be lost poses.</summary>
    private static bool LooksLikeKitti(List<TextRow> rows, int columnCount)
    {
        var fitsMatrix = columnCount is 12 or 13 or 16 or 17;
        var firstEntry = KittiLayout(columnCount).PoseColumns[0];
        return fitsMatrix && rows.Any(row => HoldsOrthonormalMatrix(row, firstEntry));
    }

    /// <summary>
    /// The signs of EuRoC are commas and nanoseconds. With all its columns one sign is enough, and with fewer it takes
    /// both. A table of just a time and a pose is left to TUM.
    /// </summary>
    private static bool LooksLikeEuroc(TextRow row)
    {
        var stamp = row.Cells[0];
        var hasNanoseconds = stamp.Length >= MinNanosecondDigits && stamp.All(char.IsAsciiDigit);
        return row.Cells.Length switch
        {
            EurocColumnCount => row.HasCommas || hasNanoseconds,
            > TumColumnCount and < EurocColumnCount => row.HasCommas && hasNanoseconds,
            _ => false,
        };
    }

    /// <summary>Tests the left 3x3 block of the matrix with four columns that starts at a cell.</summary>
    private static bool HoldsOrthonormalMatrix(TextRow row, int firstEntry)
    {
        var top = VectorAt(row, firstEntry);
        var middle = VectorAt(row, firstEntry + 4);
        var bottom = VectorAt(row, firstEntry + 8);
        return IsUnitAndOrthogonalTo(top, middle)
            && IsUnitAndOrthogonalTo(middle, bottom)
            && IsUnitAndOrthogonalTo(bottom, top);
    }

    private static bool IsUnitAndOrthogonalTo(Vector3d vector, Vector3d other) =>
        Math.Abs(vector.Length - 1) < OrthonormalityTolerance && Math.Abs(vector.Dot(other)) < OrthonormalityTolerance;

    /// <summary>Reads three cells, with NaN for any that is no number.</summary>
    private static Vector3d VectorAt(TextRow row, int firstColumn) =>
        new(
            row.TryReal(firstColumn) ?? double.NaN,
            row.TryReal(firstColumn + 1) ?? double.NaN,
            row.TryReal(firstColumn + 2) ?? double.NaN
        );

    private static InputException TooFewColumns(Place place, int columnCount)
    {
        var alternative =
            columnCount == TartanAirColumnCount
                ? ", or for poses without a time, as TartanAir has them, give the format tartanair"
                : "";
        return place.Error(
            $"the rows have {columnCount} columns. TUM has 8 (time, x y z, qx qy qz qw) and KITTI 12. "
                + $"Add the missing ones{alternative}."
        );
    }
}
