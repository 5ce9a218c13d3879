using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>Reads a trajectory from a table, in three stages.</summary>
/// <remarks>
/// <see cref="TextTable"/> turns the text into rows of cells. <see cref="LayoutDetection"/> finds from the header and
/// the first rows which columns hold what. <see cref="PoseRowReader"/> then turns each row into a pose.
/// </remarks>
internal static class PoseTable
{
    /// <summary>Reads a file as its user describes it, or else as detected. Returns null if it has no rows.</summary>
    public static PoseFile? Read(PoseSource source) => Read(source, anglesAreDegrees: false);

    private static PoseFile? Read(PoseSource source, bool anglesAreDegrees)
    {
        var table = new TextTable(source.Path);
        using var lines = table.Rows().GetEnumerator();
        var firstLines = TableSample.ReadRows(lines);
        if (firstLines.Count == 0)
        {
            return table.LastTitle is { } title ? throw NoRows(title) : null;
        }

        var titles = RemoveTitles(firstLines);
        var allLines = firstLines.Concat(Remaining(lines));
        var blocks = source.Columns is null ? MatrixBlocks.Detect(firstLines) : null;

        using var rows = (blocks?.Join(allLines) ?? allLines).GetEnumerator();
        var sample = new TableSample(TableSample.ReadRows(rows));
        var layout = blocks?.Layout ?? LayoutDetection.Detect(table.Header, sample, source);
        if (anglesAreDegrees)
        {
            layout = AngleAssumptions.InDegrees(layout, source.Options);
        }

        var reader = new PoseRowReader(source, layout, new TableSample(sample.AllRows, layout.Columns.Length));
        titles.ForEach(reader.Skip);
        foreach (var row in sample.AllRows.Concat(Remaining(rows)))
        {
            reader.Add(row);
        }

        // Angles may pass 2π anywhere in the file, so only now is their unit known.
        if (AngleAssumptions.AreDegrees(layout, reader.LargestUnitlessAngle))
        {
            return Read(source, anglesAreDegrees: true);
        }

        var file = reader.Finish();
        AngleAssumptions.Warn(file, layout, reader.LargestUnitlessAngle, source.Options);
        return file;
    }

    private static IEnumerable<TextRow> Remaining(IEnumerator<TextRow> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }

    /// <summary>
    /// Takes out the first lines that have digits enough to pass for rows, such as "Run 3, 2024-01-02", but are short
    /// and mostly no numbers.
    /// </summary>
    private static List<TextRow> RemoveTitles(List<TextRow> lines)
    {
        var columnCount = new TableSample(lines).ColumnCount;

        bool IsTitle(TextRow line)
        {
            var numberCount = line.Cells.Count(cell => Number.ParsePrinted(cell) is not null);
            return line.Cells.Length + line.EmptyCellsAtEnd < columnCount && 2 * numberCount < line.Cells.Length;
        }

        var titles = lines.TakeWhile(IsTitle).ToList();
        lines.RemoveRange(0, titles.Count);
        return titles;
    }

    private static InputException NoRows(TextLine lastLine) =>
        lastLine.Place.Error(
            $"there is no pose here: no line is a row of numbers, and the last is \"{Excerpt.Of(lastLine.Text)}\". "
                + "Name a trajectory with a pose on each line, or a log or a sequence with truth."
        );
}
