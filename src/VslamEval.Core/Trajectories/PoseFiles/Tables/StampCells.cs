using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>Turns the cells of a row into its stamp.</summary>
internal sealed class StampCells
{
    /// <summary>The steps between stamps, in seconds, beyond which a header's unit is not believed.</summary>
    private const decimal MinStep = 1e-5m;

    private const decimal MaxStep = 1e4m;

    private readonly int _timeColumn;
    private readonly int _fractionColumn;
    private readonly int _frameColumn;
    private readonly decimal _fractionSeconds;
    private readonly decimal? _frameRate;

    public StampCells(ColumnLayout layout, TableSample sample)
    {
        _timeColumn = layout.IndexOf(ColumnRole.Time);
        _fractionColumn = layout.IndexOf(ColumnRole.Nsec);
        _frameColumn = _timeColumn < 0 ? layout.IndexOf(ColumnRole.Frame) : -1;
        if (_fractionColumn >= 0)
        {
            _fractionSeconds = (decimal)(layout.Columns[_fractionColumn].Unit ?? ColumnUnit.Nanosecond).Factor;
        }

        var areNamesStamps =
            _frameColumn >= 0
            && sample.Rows.Exists(row =>
                NameNumber.Of(row.Cells[_frameColumn]) is { IsFrameNumber: false } && row.TryExact(_frameColumn) is null
            );
        _frameRate = _frameColumn >= 0 ? layout.FrameRate : null;
        IsTimed = _timeColumn >= 0 || areNamesStamps || _frameRate is not null;
        Unit = _frameRate is not null ? TimeUnit.Second : StatedUnit(layout, sample);
    }

    public bool IsTimed { get; }

    /// <summary>Whether the stamps are frame numbers.</summary>
    public bool IsNumbered => _frameColumn >= 0 && !IsTimed;

    /// <summary>The unit of the stamps, where the table or its user states it.</summary>
    public TimeUnit? Unit { get; }

    /// <summary>The stamp as a row spells it, or an empty text if it has none.</summary>
    public string TextIn(TextRow row) =>
        Math.Max(_timeColumn, _frameColumn) is var column and >= 0 ? row.Cells[column] : "";

    /// <summary>Returns null for a table without stamps.</summary>
    public decimal? Read(TextRow row)
    {
        if (_timeColumn >= 0)
        {
            return _fractionColumn >= 0 ? ReadSplit(row) : row.Stamp(_timeColumn);
        }

        if (_frameColumn < 0)
        {
            return null;
        }

        var number = row.TryExact(_frameColumn) ?? NameNumber.Of(row.Cells[_frameColumn])?.Value;
        if (number is not { } value || (IsNumbered && (!decimal.IsInteger(value) || value is < 0 or > int.MaxValue)))
        {
            throw row.Place.Error(
                $"column {_frameColumn + 1} is \"{Excerpt.Of(row.Cells[_frameColumn])}\", where a frame's number or "
                    + "its image's name is needed. Correct the line, or comment it out with #."
            );
        }

        // Vicon, whose header gives the rate, counts its frames from 1.
        return _frameRate is { } rate ? (value - 1) / rate : value;
    }

    /// <summary>A header is often copied from another file, and then its unit makes no sense of the stamps.</summary>
    private static bool IsPlausible(TimeUnit unit, List<decimal> stamps)
    {
        if (stamps.Exists(stamp => Math.Abs(stamp) * unit.Seconds >= Timestamp.MaxSeconds))
        {
            return false;
        }

        var distinct = stamps.Distinct().Order().ToList();
        var steps = distinct.Zip(distinct.Skip(1), (stamp, next) => (next - stamp) * unit.Seconds).Order().ToList();
        var guess = TimeUnit.Guess(stamps);
        var areDatesInOtherUnit =
            guess != unit
            && stamps.Count > 0
            && stamps[0] * guess.Seconds is > 1e9m and < 2e9m
            && guess.Seconds > unit.Seconds;
        return !areDatesInOtherUnit && (steps.Count == 0 || steps[steps.Count / 2] is >= MinStep and <= MaxStep);
    }

    private TimeUnit? StatedUnit(ColumnLayout layout, TableSample sample)
    {
        if (_timeColumn < 0)
        {
            return null;
        }

        var areDates = sample.Rows.Exists(row => DateStamp.Parse(row.Cells[_timeColumn]) is not null);
        if (areDates || _fractionColumn >= 0)
        {
            return TimeUnit.Second;
        }

        var unit = TimeUnit.Named(layout.Columns[_timeColumn].Unit?.Name);
        return unit is not null && (layout.IsStated || IsPlausible(unit, sample.Stamps(_timeColumn))) ? unit : null;
    }

    private decimal ReadSplit(TextRow row)
    {
        var seconds = row.Stamp(_timeColumn);
        var fraction = row.Exact(_fractionColumn) * _fractionSeconds;
        if (fraction is < 0 or > 1 || Math.Abs(seconds) > Timestamp.MaxSeconds)
        {
            throw row.Place.Error(
                $"columns {_timeColumn + 1} and {_fractionColumn + 1} are taken for whole seconds and the rest of a "
                    + "second, and are out of range for that. Correct the line, or comment it out with #."
            );
        }

        return seconds + fraction;
    }
}
