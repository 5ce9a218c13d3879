using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>
/// A file that writes each pose as a matrix on three or four lines, perhaps below a line with its stamp.
/// </summary>
/// <remarks>Redwood's and Open3D's logs are such files. They have three whole numbers above each matrix.</remarks>
/// <param name="HeadingCells">The cells of the line above each matrix, or 0 if there is no such line.</param>
/// <param name="MatrixLines">3 or 4.</param>
internal sealed record MatrixBlocks(int HeadingCells, int MatrixLines)
{
    private const int MatrixColumns = 4;
    private const int RedwoodHeadingCells = 3;

    /// <summary>The layout of the rows that <see cref="Join"/> gives.</summary>
    public ColumnLayout Layout
    {
        get
        {
            var heading = new Column[HeadingCells];
            if (HeadingCells > 0)
            {
                heading[0] = new Column(HeadingCells == RedwoodHeadingCells ? ColumnRole.Frame : ColumnRole.Time);
            }

            var entries = ColumnLayout.Matrix(MatrixLines, MatrixColumns, byColumns: false);
            return ColumnLayout.Of(TrajectoryFormat.Kitti, entries).After(heading);
        }
    }

    private int HeadingLines => HeadingCells > 0 ? 1 : 0;

    private int LineCount => HeadingLines + MatrixLines;

    /// <summary>Returns the form of block in which the first lines hold rotations, or null if there is none.</summary>
    public static MatrixBlocks? Detect(List<TextRow> lines)
    {
        var firstCells = lines[0].Cells.Length;
        if (firstCells > MatrixColumns)
        {
            return null;
        }

        var headingCells = firstCells == MatrixColumns ? 0 : firstCells;
        MatrixBlocks[] forms = [new(headingCells, MatrixLines: 4), new(headingCells, MatrixLines: 3)];
        return Array.Find(forms, form => form.Fits(lines));
    }

    /// <summary>Makes one row of each block. A last block that is incomplete gives a row that is cut off.</summary>
    public IEnumerable<TextRow> Join(IEnumerable<TextRow> lines)
    {
        foreach (var block in lines.Chunk(LineCount))
        {
            var misfit = IndexOfMisfit(block);
            var isCutOff = block.Length < LineCount || block[^1].LacksLineBreak;
            var stopsInLastLine = isCutOff && misfit == block.Length - 1;
            if (misfit >= 0 && !stopsInLastLine)
            {
                throw block[misfit]
                    .Place.Error(
                        $"this line has {block[misfit].Cells.Length} columns, where each pose of this file has "
                            + $"{CellsOfLine(misfit)}. Complete the pose that starts in line {block[0].Place.Line}."
                    );
            }

            yield return new TextRow(
                block[0].Place,
                [.. block.SelectMany(line => line.Cells)],
                HasCommas: false,
                isCutOff
            );
        }
    }

    private int CellsOfLine(int index) => index < HeadingLines ? HeadingCells : MatrixColumns;

    private int IndexOfMisfit(TextRow[] block) =>
        Enumerable.Range(0, block.Length).FirstOrDefault(i => block[i].Cells.Length != CellsOfLine(i), -1);

    /// <summary>
    /// The first block that is not lost decides, so that a line that is missing further down gets an error of its own.
    /// </summary>
    private bool Fits(List<TextRow> lines)
    {
        foreach (var block in lines.Chunk(LineCount).Where(block => block.Length == LineCount))
        {
            if (IndexOfMisfit(block) >= 0)
            {
                return false;
            }

            var cells = block[HeadingLines..].SelectMany(line => line.Cells);
            double[] entries = [.. cells.Select(cell => Number.ParsePrinted(cell) ?? double.NaN)];
            double[] rotation = [.. entries[0..3], .. entries[4..7], .. entries[8..11]];
            var isLost = !rotation.All(double.IsFinite) || rotation.All(entry => entry == 0);
            if (!isLost)
            {
                var hasBottomRow = MatrixLines == 3 || entries[12..] is [0, 0, 0, _];
                return hasBottomRow && TableSample.ScaleOfRotation(rotation) is not null;
            }
        }

        return false;
    }
}
