using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>
/// Notices a table that mixes several trajectories, as a dump of ROS's /tf does with its child frames.
/// </summary>
internal static class FrameNames
{
    /// <summary>More different words than this name images or the like.</summary>
    private const int MaxFrames = 20;

    /// <summary>Warns if a column of words before the pose keeps changing between a few values.</summary>
    public static void WarnIfMixed(PoseFile file, ColumnLayout layout, TableSample sample)
    {
        for (var column = 0; column < layout.PositionColumns()[0]; column++)
        {
            if (layout.Columns[column].Role != ColumnRole.Ignored || !sample.IsText(column))
            {
                continue;
            }

            var rows = sample.Rows.FindAll(row => row.Cells[column].Length > 0);
            var names = rows.ConvertAll(row => row.Cells[column]);
            var distinctNames = names.Distinct().ToList();
            var changeCount = names.Zip(names.Skip(1)).Count(pair => pair.First != pair.Second);
            if (distinctNames.Count is > 1 and <= MaxFrames && changeCount > distinctNames.Count)
            {
                Warn(file, rows.Find(row => row.Cells[column] != names[0]), column, distinctNames);
                return;
            }
        }
    }

    private static void Warn(PoseFile file, TextRow row, int column, List<string> names) =>
        file.Warn(
            "mixed-frames",
            row.Place.Line,
            $"column {column + 1} changes between {Excerpt.Of(string.Join(", ", names))}. "
                + "If these are frames, the rows mix several trajectories, which are all read as one. "
                + "Keep the rows of the camera's frame alone."
        );
}
