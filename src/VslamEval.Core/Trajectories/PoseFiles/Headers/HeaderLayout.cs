using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>
/// Reads a <see cref="ColumnLayout"/> from the names above a table, such as "timestamp tx ty tz qx qy qz qw" in TUM,
/// "p_RS_R_x [m]" in EuRoC, or "field.pose.position.x" in a table exported from ROS.
/// </summary>
/// <remarks>
/// Each name is understood on its own, so an unknown one costs no more than its column. <see cref="HeaderPose"/> finds
/// the pose, and <see cref="HeaderStamp"/> the stamp.
/// </remarks>
internal static class HeaderLayout
{
    /// <summary>The lines that are tried at either end of a long header.</summary>
    private const int MaxLinesAtEachEnd = 100;

    /// <summary>A longer line, or one with more names, is a text and names no columns.</summary>
    private const int MaxLineLength = 100_000;

    private const int MaxNames = 2_000;

    /// <summary>Returns the layout of the lowest line that names a position, with an entry for each column.</summary>
    public static ColumnLayout? Find(IReadOnlyList<string> header, TableSample sample, OptionNames options)
    {
        foreach (var names in NameLists(header))
        {
            if (Fit(names, sample, options) is { } layout)
            {
                return layout;
            }
        }

        return null;
    }

    /// <summary>Each way to read a line of the header as names, from the lowest line upwards.</summary>
    public static IEnumerable<ColumnName[]> NameLists(IReadOnlyList<string> header)
    {
        for (var i = header.Count - 1; i >= 0; i--)
        {
            var isNearAnEnd = i < MaxLinesAtEachEnd || i >= header.Count - MaxLinesAtEachEnd;
            if (!isNearAnEnd || header[i].Length > MaxLineLength)
            {
                continue;
            }

            foreach (var names in HeaderLine.Readings(header[i]).Where(names => names.Length <= MaxNames))
            {
                var qualified = i > 0 ? HeaderLine.WithWordsFrom(header[i - 1], names) : names;
                yield return i + 1 < header.Count ? HeaderLine.WithUnitsFrom(header[i + 1], qualified) : qualified;
            }
        }
    }

    private static ColumnLayout? Fit(ColumnName[] names, TableSample sample, OptionNames options)
    {
        if (HeaderPose.Find(names, sample, options) is not { } pose)
        {
            return null;
        }

        // In a table of several topics, most rows leave the last columns empty.
        var asNamed = new TableSample(sample.AllRows, names.Length);
        if (2 * asNamed.Rows.Count >= sample.AllRows.Count && asNamed.Rows.Count >= sample.Rows.Count)
        {
            return HeaderStamp.AddTo(pose, names, asNamed);
        }

        // R writes no name for its row numbers, and pandas' empty name is lost between tabs.
        var unnamed = ColumnName.Parse("");
        if (names.Length == sample.ColumnCount - 1 && IsIndex(sample))
        {
            var shifted = pose.After([default]);
            if (sample.Fits(shifted) ?? sample.Fits(pose) is null)
            {
                return HeaderStamp.AddTo(shifted, [unnamed, .. names], sample);
            }
        }

        // A line that does not name every column may be prose. It is believed if a rotation stands where it says.
        if (sample.Fits(pose) is not true)
        {
            return null;
        }

        ColumnName[] allNames =
        [
            .. Enumerable.Range(0, sample.ColumnCount).Select(i => names.ElementAtOrDefault(i) ?? unnamed),
        ];
        Column[] allColumns = [.. Enumerable.Range(0, sample.ColumnCount).Select(pose.Columns.ElementAtOrDefault)];
        return HeaderStamp.AddTo(pose with { Columns = allColumns }, allNames, sample);
    }

    private static bool IsIndex(TableSample sample) =>
        StampColumns.IsCounter(sample.Stamps(0)) || StampColumns.Rises(sample.Stamps(0));
}
