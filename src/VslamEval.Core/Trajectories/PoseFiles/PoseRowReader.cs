using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Geometry;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Turns the rows of a table into the poses of a <see cref="PoseFile"/>, and warns of those that count as lost.
/// </summary>
/// <param name="path">The table's file.</param>
/// <param name="layout">Which columns hold what.</param>
/// <param name="columnCount">The number of cells that each row must have.</param>
internal sealed class PoseRowReader(string path, ColumnLayout layout, int columnCount)
{
    /// <summary>The number of rows that must stand above a last line before it is judged against them.</summary>
    private const int MinRowsToDetectCutOff = 3;

    private readonly PoseFile _file = new(path, layout.Format, isTimed: layout.TimeColumn is not null)
    {
        IsWFirst = layout.IsWFirst,
    };

    /// <summary>The shortest <see cref="FractionLength"/> of the last cell, among the valid rows so far.</summary>
    private int _shortestLastFraction = int.MaxValue;

    private int _invalidCount;
    private Place _firstInvalid;

    /// <summary>Reads the next row of the table.</summary>
    public void Add(TextRow row)
    {
        if (IsCutOff(row))
        {
            AddCutOff(row);
            return;
        }

        if (row.Cells.Length != columnCount)
        {
            throw row.Place.Error(
                $"this line has {row.Cells.Length} columns, and the others have {columnCount}. "
                    + "Complete it, or comment it out with #."
            );
        }

        var pose = ReadPose(row);
        var stamp = layout.TimeColumn is { } timeColumn ? row.Exact(timeColumn) : _file.Rows.Count;
        _file.Rows.Add(new PoseRow(stamp, pose, Map: 0, row.Place.Line));

        if (pose is null)
        {
            CountInvalid(row.Place);
        }
        else
        {
            _shortestLastFraction = Math.Min(_shortestLastFraction, FractionLength(row.Cells[^1]));
        }
    }

    /// <summary>Returns the file, once all rows have been added.</summary>
    public PoseFile Finish()
    {
        if (_invalidCount > 0)
        {
            _file.Warnings.Add(PoseFile.InvalidPosesWarning(_firstInvalid, _invalidCount));
        }

        return _file;
    }

    /// <summary>Whether the row is a last line that its program did not finish writing.</summary>
    private bool IsCutOff(TextRow row)
    {
        if (!row.LacksLineBreak || _file.Rows.Count < MinRowsToDetectCutOff)
        {
            return false;
        }

        if (row.Cells.Length < columnCount)
        {
            return true;
        }

        var isLastColumnUsed = layout.UsedColumnCount == columnCount;
        if (!isLastColumnUsed)
        {
            return false;
        }

        // A number that has lost digits is still a number. It shows only by being shorter than every one above it.
        var hasLostDigits = FractionLength(row.Cells[^1]) < _shortestLastFraction;
        return hasLostDigits || row.TryReal(columnCount - 1) is null;
    }

    private void AddCutOff(TextRow row)
    {
        _file.Warn("cut-off", row.Place.Line, "the last line is cut off, as after a crash. Its pose counts as lost.");

        // Files without times are matched row by row, so the lost pose must keep its row.
        if (!_file.IsTimed)
        {
            _file.Rows.Add(new PoseRow(Stamp: _file.Rows.Count, Pose: null, Map: 0, row.Place.Line));
        }
    }

    private void CountInvalid(Place place)
    {
        if (_invalidCount == 0)
        {
            _firstInvalid = place;
        }

        _invalidCount++;
    }

    /// <summary>
    /// Returns null for what systems write when they are lost: numbers that are not finite, or zeros.
    /// </summary>
    private Pose? ReadPose(TextRow row)
    {
        Span<double> values = stackalloc double[layout.PoseColumns.Length];
        var areAllInRange = true;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = row.Real(layout.PoseColumns[i]);
            areAllInRange &= GeometryXml.Coordinate.Contains(values[i]);
        }

        if (!areAllInRange)
        {
            return null;
        }

        return layout.IsMatrix ? FromMatrix(values, row.Place) : FromPositionAndQuaternion(values, row.Place);
    }

    private static Pose? FromPositionAndQuaternion(ReadOnlySpan<double> values, Place place)
    {
        var quaternion = values[3..];
        if (IsAllZero(quaternion))
        {
            return null;
        }

        var rotation = GeometryXml.UnitQuaternion(quaternion[0], quaternion[1], quaternion[2], quaternion[3], place);
        var position = new Vector3d(values[0], values[1], values[2]);
        return new Pose(rotation, position);
    }

    private static Pose? FromMatrix(ReadOnlySpan<double> entries, Place place)
    {
        if (IsAllZero(entries))
        {
            return null;
        }

        try
        {
            return Pose.FromMatrix(entries);
        }
        catch (ArgumentException)
        {
            throw place.Error(
                "the matrix holds no rotation: it is scaled, sheared or mirrored. "
                    + "KITTI has the 3x4 matrix [R t] by rows."
            );
        }
    }

    private static bool IsAllZero(ReadOnlySpan<double> values) => !values.ContainsAnyExcept(0);

    /// <summary>The number of characters from the decimal point to the end of a cell, or 0 without a point.</summary>
    private static int FractionLength(string cell)
    {
        var point = cell.IndexOf('.');
        return point >= 0 ? cell.Length - point : 0;
    }
}
