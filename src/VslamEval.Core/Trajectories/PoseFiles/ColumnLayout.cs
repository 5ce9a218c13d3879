namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Says which columns of a trajectory table hold what. Columns count from 0.</summary>
/// <param name="Format">The format that the table was taken for.</param>
/// <param name="TimeColumn">The column of the time, or null if the rows have none.</param>
/// <param name="PoseColumns">
/// Either the seven columns of x, y, z, qw, qx, qy and qz, in that order, or the twelve of a 3x4 matrix by rows.
/// </param>
internal sealed record ColumnLayout(TrajectoryFormat Format, int? TimeColumn, int[] PoseColumns)
{
    private const int MatrixEntryCount = 12;

    public static ColumnLayout Tum => new(TrajectoryFormat.Tum, TimeColumn: 0, [1, 2, 3, 7, 4, 5, 6]);

    public static ColumnLayout Euroc => new(TrajectoryFormat.Euroc, TimeColumn: 0, [1, 2, 3, 4, 5, 6, 7]);

    public static ColumnLayout TartanAir => new(TrajectoryFormat.TartanAir, TimeColumn: null, [0, 1, 2, 6, 3, 4, 5]);

    /// <summary>Whether a pose is a matrix, rather than a position and a quaternion.</summary>
    public bool IsMatrix => PoseColumns.Length == MatrixEntryCount;

    /// <summary>Whether the quaternion's w stands before its x, or null for a matrix.</summary>
    public bool? IsWFirst => IsMatrix ? null : PoseColumns[3] < PoseColumns[4];

    /// <summary>The number of columns up to and including the last one of the pose.</summary>
    public int UsedColumnCount => PoseColumns.Max() + 1;

    /// <summary>The layout of a matrix by rows. The bottom row of a 4x4 matrix is not read.</summary>
    /// <param name="hasTime">Whether a time stands before the matrix.</param>
    public static ColumnLayout Kitti(bool hasTime)
    {
        int? timeColumn = hasTime ? 0 : null;
        var firstEntry = hasTime ? 1 : 0;
        return new ColumnLayout(
            TrajectoryFormat.Kitti,
            timeColumn,
            [.. Enumerable.Range(firstEntry, MatrixEntryCount)]
        );
    }
}
