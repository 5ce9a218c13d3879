using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;
using VslamEval.Trajectories.PoseFiles.Headers;
using VslamEval.Trajectories.PoseFiles.Tables;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Reads a file that lists one stamp in each row, for poses or images that have no times of their own.
/// </summary>
/// <remarks>
/// A stamp is a number, a date, or seconds and nanoseconds; the last two come out in seconds. It stands where the
/// header says, or else in the first column, or behind a frame's number or an image's name, as in DSO's files.
/// </remarks>
internal static class TimesFile
{
    public static List<Row> Read(string path) => Limits.WithinMemory(new Place(path), () => ReadStamps(path));

    private static List<Row> ReadStamps(string path)
    {
        var table = new TextTable(path);
        var rows = table.Rows().ToList();
        if (rows.Count == 0)
        {
            return [];
        }

        // Unless the header names a second column, a line such as "0,1" is one number with a decimal comma.
        var layout = ByHeader(table.Header, SampleOf(rows)) ?? ByValues(rows);
        var namesSeveralColumns = table.Header.Any(line => line.Contains(','));
        if (layout is null && !namesSeveralColumns && rows.TrueForAll(row => AsOneCell(row) is not null))
        {
            rows = rows.ConvertAll(row => row with { Cells = [AsOneCell(row)!] });
        }

        layout ??= ColumnLayout.Of(TrajectoryFormat.Table, [ColumnRole.Time]);
        var sample = new TableSample(rows[..1].ConvertAll(row => WithCellsOf(layout, row)));
        var stamps = new StampCells(layout, sample);
        var times = rows.ConvertAll(row => ToRow(WithCellsOf(layout, row), layout, stamps));
        return UnpaddedFractions.AreNanosecondsIn(times.Select(time => time.Stamp))
            ? times.ConvertAll(time => time with { Stamp = UnpaddedFractions.PadNanoseconds(time.Stamp) })
            : times;
    }

    private static TableSample SampleOf(List<TextRow> rows)
    {
        using var first = ((IEnumerable<TextRow>)rows).GetEnumerator();
        return new TableSample(TableSample.ReadRows(first));
    }

    private static ColumnLayout? ByHeader(IReadOnlyList<string> header, TableSample sample)
    {
        var names = HeaderLayout
            .NameLists(header)
            .FirstOrDefault(names => names.Length == sample.ColumnCount && names.Any(HeaderStamp.IsTime));
        if (names is null || sample.ColumnCount < 2)
        {
            return null;
        }

        // A comment in prose may have as many words as the table has columns, and "time" among them.
        var layout = HeaderStamp.AddTo(
            new ColumnLayout(TrajectoryFormat.Table, new Column[names.Length]),
            names,
            sample
        );
        if (layout is null || !layout.Has(ColumnRole.Time))
        {
            return null;
        }

        var rises = layout.Has(ColumnRole.Nsec) || StampColumns.Rises(sample.Stamps(layout.IndexOf(ColumnRole.Time)));
        var frame = HeaderStamp.FrameColumn(layout, names, sample);
        if (!rises)
        {
            return null;
        }

        return frame >= 0 ? layout.With(frame, new Column(ColumnRole.Frame)) : layout;
    }

    /// <summary>Returns null if nothing but the first column can be the stamp.</summary>
    private static ColumnLayout? ByValues(List<TextRow> rows)
    {
        var sample = SampleOf(rows);
        var hasWholeNumbersAmongDecimalCommas = sample.Rows[0].HasCommas && rows.Exists(row => row.Cells.Length == 1);
        if (sample.ColumnCount < 2 || hasWholeNumbersAmongDecimalCommas)
        {
            return null;
        }

        if (SplitAt(0, sample) is { } split)
        {
            return split;
        }

        if (sample.IsText(0) && !sample.Rows[0].Cells[0].Any(char.IsLetter))
        {
            return null;
        }

        var isNumbered = sample.IsText(0) || StartsWithFrameNumbers(sample, rows.Count);
        Column[] frame = [new Column(ColumnRole.Frame)];
        if (isNumbered && SplitAt(1, sample) is { } splitAfterFrame)
        {
            return splitAfterFrame.After(frame);
        }

        var stamps = sample.Stamps(1);
        var hasStamps = sample.IsText(0)
            ? stamps.Count > 0
            : rows.Count > 1 && stamps.Count == sample.Rows.Count && IsStrictlyRising(stamps);
        return isNumbered && hasStamps ? ColumnLayout.Of(TrajectoryFormat.Table, [ColumnRole.Time]).After(frame) : null;
    }

    /// <summary>
    /// "1305031200,100000" is rather one number with a decimal comma, whose digits are as many in each row.
    /// </summary>
    private static ColumnLayout? SplitAt(int column, TableSample sample)
    {
        if (column + 1 >= sample.ColumnCount || StampColumns.FractionUnit(sample, column, column + 1) is not { } unit)
        {
            return null;
        }

        var fractions = sample.Rows.ConvertAll(row => row.Cells[column + 1]);
        var hasNanosecondDigits =
            unit == ColumnUnit.Nanosecond
            && fractions.Exists(fraction => fraction.Length == 9)
            && !fractions.Exists(fraction => fraction is ['0', _, ..]);
        if (sample.ColumnCount == 2 && sample.Rows[0].HasCommas && !hasNanosecondDigits)
        {
            return null;
        }

        return new ColumnLayout(
            TrajectoryFormat.Table,
            [new Column(ColumnRole.Time), new Column(ColumnRole.Nsec, unit)]
        );
    }

    /// <summary>
    /// Frame numbers count up by one. With gaps, only stamps that are no counters tell them from times.
    /// </summary>
    private static bool StartsWithFrameNumbers(TableSample sample, int rowCount)
    {
        var numbers = sample.Stamps(0);
        if (rowCount < 2 || !StampColumns.IsCounter(numbers) || !IsStrictlyRising(numbers))
        {
            return false;
        }

        var countsByOne = numbers[^1] - numbers[0] == numbers.Count - 1;
        return countsByOne || !StampColumns.IsCounter(sample.Stamps(1));
    }

    private static bool IsStrictlyRising(List<decimal> values) =>
        values.Zip(values.Skip(1)).All(pair => pair.Second > pair.First);

    /// <summary>
    /// Puts a number or a date together again that was split at its commas or spaces. Other rows give null.
    /// </summary>
    private static string? AsOneCell(TextRow row)
    {
        var text = string.Join(row.HasCommas ? ',' : ' ', row.Cells);
        var plain = NumberSpelling.ToPlain(text, trustsPoints: true);
        return Number.ParsePrinted(plain) is not null || DateStamp.Parse(plain) is not null ? plain : null;
    }

    private static TextRow WithCellsOf(ColumnLayout layout, TextRow row)
    {
        if (row.Cells.Length < layout.UsedColumnCount)
        {
            throw row.Place.Error(
                $"this line has {row.Cells.Length} columns, and \"{layout}\" needs {layout.UsedColumnCount}. "
                    + "Complete it, or comment it out with #."
            );
        }

        return row;
    }

    private static Row ToRow(TextRow row, ColumnLayout layout, StampCells stamps)
    {
        var frameColumn = layout.IndexOf(ColumnRole.Frame);
        var number =
            frameColumn >= 0 ? row.TryExact(frameColumn) ?? NameNumber.Of(row.Cells[frameColumn])?.Value : null;
        var isFrameNumber = number is { } value && decimal.IsInteger(value) && value is >= 0 and <= int.MaxValue;
        return new Row(stamps.Read(row)!.Value, row.Place.Line) { Number = isFrameNumber ? (long?)number : null };
    }

    /// <summary>A stamp in the file's own unit, and the line that it stands on.</summary>
    public readonly record struct Row(decimal Stamp, int Line)
    {
        /// <summary>The number of its frame, where the file has a column for that.</summary>
        public long? Number { get; init; }
    }
}
