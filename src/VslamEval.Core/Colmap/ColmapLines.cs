using System.Text;
using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Colmap;

/// <summary>
/// Splits a COLMAP text file into rows. A <see cref="TextTable"/> will not do: it drops blank lines, which have a
/// meaning here, and one line with all keypoints of an image may be longer than it allows. So the text is read cell by
/// cell, and no line is ever held as a whole.
/// </summary>
internal static class ColmapLines
{
    private const int MaxCellLength = ColmapModel.MaxNameLength;
    private const int MaxCells = 3 * ColmapModel.MaxKeypointsPerImage;
    private const int MaxLineLength = 32_000_000;
    private const int EndOfFile = -1;

    /// <summary>Every line but the comments.</summary>
    public static IEnumerable<TextRow> Read(string path)
    {
        using var reader = TextFile.Open(path);
        var cell = new StringBuilder();
        for (var lineNumber = 1; reader.Peek() != EndOfFile; lineNumber++)
        {
            var place = new Place(path, lineNumber);
            var cells = ReadLine(reader, cell, place);
            if (cells is not [['#', ..], ..])
            {
                yield return new TextRow(place, [.. cells], HasCommas: false, LacksLineBreak: false);
            }
        }
    }

    private static List<string> ReadLine(TextReader reader, StringBuilder cell, Place place)
    {
        var cells = new List<string>();
        for (var length = 0; length <= MaxLineLength && cells.Count <= MaxCells; length++)
        {
            var next = reader.Read();
            if (next != EndOfFile && !char.IsWhiteSpace((char)next))
            {
                Append(cell, (char)next, place);
                continue;
            }

            if (cell.Length > 0)
            {
                cells.Add(cell.ToString());
                cell.Clear();
            }

            var isStartOfCrLf = next == '\r' && reader.Peek() == '\n';
            var isEndOfLine = next is '\n' or '\r' or EndOfFile;
            if (isEndOfLine && !isStartOfCrLf && cells.Count <= MaxCells)
            {
                return cells;
            }
        }

        throw place.Error(
            $"this line has more than the limit of {MaxLineLength} characters or {MaxCells} values. "
                + "Have COLMAP write the model again, with fewer features."
        );
    }

    private static void Append(StringBuilder cell, char character, Place place)
    {
        if (cell.Length == MaxCellLength)
        {
            throw place.Error(
                $"a value is longer than the limit of {MaxCellLength} characters. Have COLMAP write the model again."
            );
        }

        cell.Append(character);
    }
}
