namespace VslamEval.Files.Tables;

/// <summary>Knows the lines above the exports of motion capture systems that would pass for rows of numbers.</summary>
/// <remarks>
/// Vicon writes a section's title, and below it the frames per second. OptiTrack labels each line above its column
/// names, and gives its bodies' ids in one of them.
/// </remarks>
internal static class MocapPreamble
{
    private const double MinFrameRate = 1;
    private const double MaxFrameRate = 100_000;

    private static readonly string[] ViconSections = ["Objects", "Segments", "Trajectories"];
    private static readonly string[] OptiTrackLabels = ["Name", "ID", "Parent"];

    /// <summary>Whether a row is such a line, given the header's lines above it.</summary>
    public static bool Includes(TextRow row, IReadOnlyList<string> linesAbove)
    {
        if (linesAbove.Count == 0)
        {
            return false;
        }

        var isViconRate = row.Cells.Length == 1 && IsViconSection(linesAbove[^1]);
        return isViconRate || OptiTrackLabels.Contains(Array.Find(row.Cells, cell => cell.Length > 0));
    }

    /// <summary>The frames per second of a Vicon export, or null for any other header.</summary>
    public static decimal? FrameRate(IReadOnlyList<string> header)
    {
        if (header is not [var title, var rate, ..] || !IsViconSection(title))
        {
            return null;
        }

        var value = Number.ParsePrinted(WithoutEmptyCells(rate));
        return value is >= MinFrameRate and <= MaxFrameRate ? (decimal)value : null;
    }

    private static bool IsViconSection(string line) => ViconSections.Contains(WithoutEmptyCells(line));

    private static string WithoutEmptyCells(string line) => line.TrimEnd(',', ';');
}
