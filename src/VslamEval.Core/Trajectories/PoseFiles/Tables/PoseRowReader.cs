using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>Turns the rows of a table into the poses of a <see cref="PoseFile"/>, and accounts for every row.</summary>
internal sealed class PoseRowReader
{
    /// <summary>The number of rows that must stand above a last line before it is judged against them.</summary>
    private const int MinRowsToDetectCutOff = 3;

    /// <summary>Two rows with one stamp are a repeated row. This many are a file without times.</summary>
    private const int MinRowsWithOneStamp = 3;

    /// <summary>A table of this many rows gets room for all the others at once, up to a limit.</summary>
    private const int RowsBeforeReserving = 4096;

    private const int MaxReservedRows = 4_000_000;

    private readonly PoseSource _source;
    private readonly ColumnLayout _layout;
    private readonly TableSample _sample;
    private readonly StampCells _stampCells;
    private readonly PoseCells _poseCells;
    private readonly PoseFile _file;

    private readonly RowTally _invalid = new();
    private readonly RowTally _skipped = new();

    /// <summary>The rows with a position and no orientation. They are lost, unless all rows are like that.</summary>
    private readonly List<int> _unoriented = [];

    /// <summary>The shortest <see cref="FractionLength"/> of the last cell, among the valid rows so far.</summary>
    private int _shortestLastFraction = int.MaxValue;

    /// <param name="source">The table's file.</param>
    /// <param name="layout">What each column holds.</param>
    /// <param name="sample">The first rows.</param>
    public PoseRowReader(PoseSource source, ColumnLayout layout, TableSample sample)
    {
        _source = source;
        _layout = layout;
        _sample = sample;
        _stampCells = new StampCells(layout, sample);
        _poseCells = new PoseCells(layout);
        _file = new PoseFile(source.Path, layout.Format, _stampCells.IsTimed)
        {
            IsWFirst = layout.IsWFirst,
            StatedUnit = _stampCells.Unit,
            Columns = layout.ToString(),
        };
        if (_stampCells.IsNumbered)
        {
            _file.MarkAsNumbered();
        }
    }

    /// <summary>The largest magnitude so far of an angle that was read as radians for want of a unit.</summary>
    public double LargestUnitlessAngle => _poseCells.LargestUnitlessAngle;

    private int ColumnCount => _layout.Columns.Length;

    /// <summary>Counts a line that holds no pose.</summary>
    public void Skip(TextRow row) => _skipped.Add(row.Place);

    /// <summary>Reads the next row of the table.</summary>
    public void Add(TextRow row)
    {
        row = row.PaddedTo(ColumnCount);
        if (IsCutOff(row))
        {
            AddCutOff(row);
            return;
        }

        if (row.Cells.Length != ColumnCount)
        {
            throw row.Place.Error(
                $"this line has {row.Cells.Length} columns, and the others have {ColumnCount}. "
                    + "Complete it, or comment it out with #."
            );
        }

        // A table of several topics has rows that belong to the others.
        if (_file.IsTimed && _stampCells.TextIn(row).Length == 0 && _poseCells.AreEmpty(row))
        {
            Skip(row);
            return;
        }

        AddPose(row);
        if (_file.Rows.Count == RowsBeforeReserving)
        {
            ReserveRows(row);
        }
    }

    /// <summary>Returns the file, once all rows have been added.</summary>
    public PoseFile Finish()
    {
        RequireDifferentStamps();
        PadNanoseconds();
        var firstLine = _sample.AllRows[0].Place.Line;
        foreach (var assumption in _layout.Assumptions)
        {
            _file.Warn(assumption.Code, firstLine, assumption.Message);
        }

        if (!PositionsOnly.Recognise(_file, _layout, _unoriented.Count, _source.Options))
        {
            LoseUnorientedRows();
        }

        Geodetic.ConvertIfNeeded(_file, _layout, _source.Options);
        FrameNames.WarnIfMixed(_file, _layout, _sample);
        WarnOfRowsWithoutPose();
        return _file;
    }

    /// <summary>The number of characters from the decimal point to the end of a cell, or 0 without a point.</summary>
    private static int FractionLength(string cell)
    {
        var point = cell.IndexOf('.');
        return point >= 0 ? cell.Length - point : 0;
    }

    /// <summary>
    /// A list that doubles as it grows would take three times the memory. Rows differ a little in length.
    /// </summary>
    private void ReserveRows(TextRow typicalRow)
    {
        const double Margin = 1.25;
        var bytesPerRow = typicalRow.Cells.Sum(cell => cell.Length + 1);
        var expectedCount = Margin * new FileInfo(Paths.FollowLinks(_file.Path)).Length / bytesPerRow;
        _file.Rows.EnsureCapacity((int)Math.Min(expectedCount, MaxReservedRows));
    }

    private void AddPose(TextRow row)
    {
        Vector3d? position;
        Rotation? orientation;
        decimal stamp;
        try
        {
            position = _poseCells.Position(row);
            orientation = position is null ? null : _poseCells.Orientation(row);
            stamp = _stampCells.Read(row) ?? _file.Rows.Count;
        }
        catch (InputException error) when (_file.Rows.Count == 0)
        {
            // A fault in the first row is as likely to lie in the layout.
            throw new InputException(
                $"{error.Message} The first row was understood as {_layout.Describe(row)}. "
                    + $"If that is wrong, say what the columns hold with {_source.Options.Spell("columns", "...")}.",
                error
            );
        }

        if (position is null)
        {
            _invalid.Add(row.Place);
            _file.Rows.Add(new PoseRow(stamp, Pose: null, Map: 0, row.Place.Line));
            return;
        }

        if (orientation is null)
        {
            _unoriented.Add(_file.Rows.Count);
        }

        if (orientation is not null || _layout.Orientation == OrientationKind.None)
        {
            _shortestLastFraction = Math.Min(_shortestLastFraction, FractionLength(row.Cells[^1]));
        }

        var pose = new Pose(orientation ?? Rotation.Identity, position.Value);
        _file.Rows.Add(new PoseRow(stamp, pose, Map: 0, row.Place.Line));
    }

    /// <summary>Whether the row is a last line that its program did not finish writing.</summary>
    private bool IsCutOff(TextRow row)
    {
        if (!row.LacksLineBreak || _file.Rows.Count < MinRowsToDetectCutOff)
        {
            return false;
        }

        if (row.Cells.Length < ColumnCount)
        {
            return true;
        }

        var isLastColumnRead = _layout.UsedColumnCount == ColumnCount && _layout.Columns[^1].Role != ColumnRole.Frame;
        if (!isLastColumnRead)
        {
            return false;
        }

        // A number that has lost digits is still a number. It shows only by being shorter than every one above it.
        var hasLostDigits =
            _shortestLastFraction != int.MaxValue && FractionLength(row.Cells[^1]) < _shortestLastFraction;
        return hasLostDigits || (row.TryReal(ColumnCount - 1) is null && row.TryStamp(ColumnCount - 1) is null);
    }

    private void AddCutOff(TextRow row)
    {
        _file.Warn("cut-off", row.Place.Line, "the last line is cut off, as after a crash. Its pose counts as lost.");

        // Files without stamps are matched row by row, so the lost pose must keep its row.
        if (!_file.IsTimed && !_file.IsNumbered)
        {
            _file.Rows.Add(new PoseRow(Stamp: _file.Rows.Count, Pose: null, Map: 0, row.Place.Line));
        }
    }

    private void LoseUnorientedRows()
    {
        foreach (var index in _unoriented)
        {
            _file.Rows[index] = _file.Rows[index] with { Pose = null };
            _invalid.Add(new Place(_file.Path, _file.Rows[index].Line));
        }
    }

    private void PadNanoseconds()
    {
        var rows = _file.Rows;
        if (!UnpaddedFractions.AreNanosecondsIn(rows.Select(row => row.Stamp)))
        {
            return;
        }

        for (var i = 0; i < rows.Count; i++)
        {
            rows[i] = rows[i] with { Stamp = UnpaddedFractions.PadNanoseconds(rows[i].Stamp) };
        }
    }

    private void RequireDifferentStamps()
    {
        var rows = _file.Rows;
        if (rows.Count < MinRowsWithOneStamp || rows.Exists(row => row.Stamp != rows[0].Stamp))
        {
            return;
        }

        var stamp = _sample.Rows.Select(_stampCells.TextIn).FirstOrDefault(text => text.Length > 0) ?? "";
        var cause =
            rows[0].Stamp == 0
                ? "so the file has no times. Have the system write them"
                : "as when times are printed with too few digits. Print them in full, as with std::fixed or %.9f";
        var withoutStamps = _layout.Columns.Select(column =>
            column.Role is ColumnRole.Time or ColumnRole.Nsec or ColumnRole.Frame ? default : column
        );
        var columns = (_layout with { Columns = [.. withoutStamps] }).ToString();
        throw new Place(_file.Path, rows[0].Line).Error(
            $"all {rows.Count} rows have one stamp, {Excerpt.Of(stamp)}, {cause}. If there is a row for each frame, "
                + $"you can instead skip the stamps with {_source.Options.Spell("columns", columns)}."
        );
    }

    private void WarnOfRowsWithoutPose()
    {
        if (_invalid.Count > 0)
        {
            _file.Warnings.Add(PoseFile.InvalidPosesWarning(_invalid.First, _invalid.Count));
        }

        if (_skipped.Count > 0)
        {
            var others = _skipped.Count > 1 ? $", and so are {_skipped.Count - 1} more" : "";
            _file.Warn(
                PoseFile.SkippedRowsCode,
                _skipped.First.Line,
                $"this line holds no pose and is left out{others}."
            );
        }
    }
}
