using VslamEval.Files;
using VslamEval.Files.Tables;
using static VslamEval.Trajectories.PoseFiles.Columns.ColumnRole;

namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>Says what each column of a trajectory table holds. Columns count from 0.</summary>
/// <param name="Format">The format that the table was taken for.</param>
/// <param name="Columns">The columns, from the first. Any after them are ignored.</param>
internal sealed record ColumnLayout(TrajectoryFormat Format, Column[] Columns)
{
    /// <summary>The code of the warning that a table could be read in another way too.</summary>
    public const string AssumedColumnsCode = "assumed-columns";

    public static readonly ColumnRole[] QuaternionRoles = [Qw, Qx, Qy, Qz];
    public static readonly ColumnRole[] MatrixRoles = [R11, R12, R13, R21, R22, R23, R31, R32, R33];
    public static readonly ColumnRole[] VectorRoles = [Rx, Ry, Rz];

    /// <summary>The most cells that a message shows of a row.</summary>
    private const int MaxShownCells = 20;

    private const int MaxShownCellLength = 40;

    public static ColumnLayout Tum => Of(TrajectoryFormat.Tum, [Time, X, Y, Z, Qx, Qy, Qz, Qw]);

    public static ColumnLayout Euroc => Of(TrajectoryFormat.Euroc, [Time, X, Y, Z, Qw, Qx, Qy, Qz]);

    public static ColumnLayout TartanAir => Of(TrajectoryFormat.TartanAir, [X, Y, Z, Qx, Qy, Qz, Qw]);

    /// <summary>What the user should know of how this layout was chosen.</summary>
    public Warning[] Assumptions { get; init; } = [];

    /// <summary>Whether the user listed the columns. Nothing is then guessed from their values.</summary>
    public bool IsStated { get; init; }

    /// <summary>The frames per second, where the header states them. They make times of the frame numbers.</summary>
    public decimal? FrameRate { get; init; }

    public bool IsGeodetic => Has(Lat) && Has(Lon);

    public bool HasPosition => IsGeodetic || (Has(X) && Has(Y));

    public OrientationKind Orientation
    {
        get
        {
            if (QuaternionRoles.All(Has))
            {
                return OrientationKind.Quaternion;
            }

            if (MatrixRoles.All(Has))
            {
                return OrientationKind.Matrix;
            }

            if (VectorRoles.All(Has))
            {
                return OrientationKind.RotationVector;
            }

            return EulerColumns().Length > 0 ? OrientationKind.EulerAngles : OrientationKind.None;
        }
    }

    /// <summary>Whether the quaternion's w stands before its x, or null if there is no quaternion.</summary>
    public bool? IsWFirst => Orientation == OrientationKind.Quaternion ? IndexOf(Qw) < IndexOf(Qx) : null;

    /// <summary>The number of columns up to and including the last one that is read.</summary>
    public int UsedColumnCount => Array.FindLastIndex(Columns, column => column.Role != Ignored) + 1;

    public static ColumnLayout Of(TrajectoryFormat format, IEnumerable<ColumnRole> roles) =>
        new(format, [.. roles.Select(role => new Column(role))]);

    /// <summary>A layout that comes from names, with the format that is most like it.</summary>
    public static ColumnLayout Named(Column[] columns)
    {
        var layout = new ColumnLayout(TrajectoryFormat.Table, columns);
        return layout.Orientation switch
        {
            OrientationKind.Quaternion => layout with { Format = TrajectoryFormat.Tum },
            OrientationKind.Matrix => layout with { Format = TrajectoryFormat.Kitti },
            _ => layout,
        };
    }

    /// <summary>The entries of a matrix of three or four rows and columns. A fourth column is the position.</summary>
    public static IEnumerable<ColumnRole> Matrix(int rowCount, int columnCount, bool byColumns)
    {
        for (var i = 0; i < rowCount * columnCount; i++)
        {
            var row = byColumns ? i % rowCount : i / columnCount;
            var column = byColumns ? i / rowCount : i % columnCount;
            yield return MatrixEntry(row, column);
        }
    }

    /// <summary>The role of an entry of the 4x4 matrix of a pose, counted from 0. Its bottom row is not read.</summary>
    public static ColumnRole MatrixEntry(int row, int column) =>
        (row, column) switch
        {
            (3, _) => Ignored,
            (_, 3) => X + row,
            _ => MatrixRoles[3 * row + column],
        };

    public bool Has(ColumnRole role) => IndexOf(role) >= 0;

    /// <summary>The first column with a role, or -1.</summary>
    public int IndexOf(ColumnRole role) => Array.FindIndex(Columns, column => column.Role == role);

    /// <summary>The columns of the three coordinates, with -1 for a missing height.</summary>
    public int[] PositionColumns() => IndicesOf(IsGeodetic ? [Lat, Lon, Alt] : [X, Y, Z]);

    /// <summary>
    /// The columns of the orientation: w x y z, a matrix by rows, a vector, or the turns to multiply.
    /// </summary>
    public int[] OrientationColumns() =>
        Orientation switch
        {
            OrientationKind.Quaternion => IndicesOf(QuaternionRoles),
            OrientationKind.Matrix => IndicesOf(MatrixRoles),
            OrientationKind.RotationVector => IndicesOf(VectorRoles),
            _ => EulerColumns(),
        };

    /// <summary>Moves the layout to the right, behind further columns.</summary>
    public ColumnLayout After(IEnumerable<Column> leading) => this with { Columns = [.. leading, .. Columns] };

    public ColumnLayout With(int index, Column column)
    {
        Column[] changed = [.. Columns];
        changed[index] = column;
        return this with { Columns = changed };
    }

    public ColumnLayout Assuming(string message, string code = AssumedColumnsCode) =>
        this with
        {
            Assumptions = [.. Assumptions, new Warning(code, message)],
        };

    /// <summary>Shows a row as this layout understands it: "time=0.1 x=2 y=0 _=map".</summary>
    public string Describe(TextRow row)
    {
        var parts = new List<string>();
        for (var i = 0; i < Math.Min(row.Cells.Length, MaxShownCells); i++)
        {
            parts.Add($"{Columns.ElementAtOrDefault(i)}={Excerpt.Of(row.Cells[i], MaxShownCellLength)}");
        }

        if (row.Cells.Length > MaxShownCells)
        {
            parts.Add("...");
        }

        return string.Join(' ', parts);
    }

    /// <summary>The layout as <c>--columns</c> states it.</summary>
    public override string ToString() => string.Join(' ', Columns[..UsedColumnCount]);

    private int[] IndicesOf(ColumnRole[] roles) => Array.ConvertAll(roles, IndexOf);

    private int[] EulerColumns()
    {
        var namedAngles = IndicesOf([Yaw, Pitch, Roll]).Where(index => index >= 0);
        var turns = Enumerable.Range(0, Columns.Length).Where(i => Columns[i].Role is EulerX or EulerY or EulerZ);
        return [.. namedAngles, .. turns];
    }
}
