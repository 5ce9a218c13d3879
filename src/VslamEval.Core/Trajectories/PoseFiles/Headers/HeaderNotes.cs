using System.Text.RegularExpressions;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>Applies what a header says of the whole table: its unit of length, and the rate of its frames.</summary>
internal static partial class HeaderNotes
{
    /// <summary>A column's own unit comes first, and frame numbers that the user has named stay so.</summary>
    public static ColumnLayout AddTo(ColumnLayout layout, IReadOnlyList<string> header)
    {
        var lengthUnit = header
            .Select(line => ColumnUnit.Named(StatedUnit().Match(line).Groups["unit"].Value))
            .FirstOrDefault(unit => unit?.Quantity == Quantity.Length);
        var columns = layout.Columns.Select(column => column.Unit is null ? column.In(lengthUnit) : column);
        return layout with
        {
            Columns = [.. columns],
            FrameRate = layout.IsStated ? null : MocapPreamble.FrameRate(header),
        };
    }

    /// <summary>Matches a line such as "units: mm", or OptiTrack's "Length Units,Millimeters" among others.</summary>
    [GeneratedRegex(
        @"\Aunits? ?[:=] ?(?<unit>[a-z]+)\z|\blength units?[ \t,;:=""]{1,3}(?<unit>[a-z]+)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex StatedUnit();
}
