using VslamEval.Files.Tables;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Reads a trajectory from a text file, in three stages.</summary>
/// <remarks>
/// <see cref="TextTable"/> turns the text into rows of cells. <see cref="LayoutDetection"/> finds from the header and
/// the first rows which columns hold what. <see cref="PoseRowReader"/> then turns each row into a pose.
/// </remarks>
internal static class PoseTable
{
    /// <summary>The number of rows from which the layout is detected.</summary>
    private const int SampleSize = 50;

    /// <summary>
    /// Reads a file in the given format, or else in the one detected. Returns null if it has no rows.
    /// </summary>
    public static PoseFile? Read(string path, TrajectoryFormat? format)
    {
        var table = new TextTable(path);
        using var rows = table.Rows().GetEnumerator();
        var sample = ReadSample(rows);
        if (sample.Count == 0)
        {
            return null;
        }

        var columnCount = UsualColumnCount(sample);
        var layout = LayoutDetection.Detect(table.Header, sample, columnCount, format);

        var reader = new PoseRowReader(path, layout, columnCount);
        foreach (var row in sample)
        {
            reader.Add(row);
        }

        while (rows.MoveNext())
        {
            reader.Add(rows.Current);
        }

        return reader.Finish();
    }

    private static List<TextRow> ReadSample(IEnumerator<TextRow> rows)
    {
        var sample = new List<TextRow>();
        while (sample.Count < SampleSize && rows.MoveNext())
        {
            sample.Add(rows.Current);
        }

        return sample;
    }

    /// <summary>
    /// The most frequent number of cells in a row. Of two that are equally frequent, the larger wins.
    /// </summary>
    private static int UsualColumnCount(List<TextRow> rows)
    {
        var rowsByColumnCount = rows.GroupBy(row => row.Cells.Length);
        return rowsByColumnCount.MaxBy(group => (group.Count(), group.Key))!.Key;
    }
}
