using System.Text.RegularExpressions;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Reads a <see cref="ColumnLayout"/> from the column names in a table's header, such as "timestamp tx ty tz qx qy qz
/// qw" in TUM, "p_RS_R_x [m]" in EuRoC, or "field.pose.position.x" in a table exported from ROS.
/// </summary>
internal static partial class ColumnNames
{
    /// <summary>Returns the layout that the lowest usable line of the header names, or null if none does.</summary>
    public static ColumnLayout? FindLayout(IReadOnlyList<string> header, int columnCount)
    {
        foreach (var line in header.Reverse())
        {
            if (LayoutOf(SplitNames(line), columnCount) is { } layout)
            {
                return layout;
            }
        }

        return null;
    }

    /// <summary>Splits a line into names in lower case, without their units.</summary>
    private static string[] SplitNames(string line)
    {
        var text = UnitOrMark().Replace(line, "").ToLowerInvariant();
        return text.Split(SeparatorsOf(text), StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    /// <summary>Spaces separate names only where nothing else does, since a name may contain one.</summary>
    private static char[] SeparatorsOf(string text)
    {
        if (text.AsSpan().ContainsAny(",;"))
        {
            return [',', ';'];
        }

        return text.Contains('\t') ? ['\t'] : [' '];
    }

    private static ColumnLayout? LayoutOf(string[] names, int columnCount)
    {
        int[] positionColumns = [.. "xyz".Select(axis => FindColumn(names, PositionName(), axis))];
        int[] quaternionColumns = [.. "wxyz".Select(axis => FindColumn(names, QuaternionName(), axis))];
        int[] poseColumns = [.. positionColumns, .. quaternionColumns];
        if (poseColumns.Contains(-1))
        {
            return null;
        }

        // Names that are not one for each column are believed only if they put the pose right after the first column.
        var namesEveryColumn = names.Length == columnCount;
        var hasPoseInUsualColumns = poseColumns.Min() == 1 && poseColumns.Max() == 7 && columnCount > 7;
        if (!namesEveryColumn && !hasPoseInUsualColumns)
        {
            return null;
        }

        // An unknown column before the pose may be a time by another name, so the rows must not pass as untimed.
        var timeColumn = Array.FindLastIndex(names, TimeName().IsMatch);
        var hasTime = timeColumn >= 0;
        if (!hasTime && poseColumns.Min() > 0)
        {
            return null;
        }

        var hasEurocNames = names[quaternionColumns[0]].StartsWith("q_rs", StringComparison.Ordinal);
        var format = hasEurocNames ? TrajectoryFormat.Euroc : TrajectoryFormat.Tum;
        return new ColumnLayout(format, hasTime ? timeColumn : null, poseColumns);
    }

    /// <summary>The first column whose name matches the pattern and ends in the axis, or -1.</summary>
    private static int FindColumn(string[] names, Regex pattern, char axis) =>
        Array.FindIndex(names, name => name.EndsWith(axis) && pattern.IsMatch(name));

    /// <summary>
    /// Matches a unit in brackets or parentheses, a quote, or a comment mark. A match starts only at the first of some
    /// spaces, and a unit is short, so that a long line of spaces or brackets does not take quadratic time.
    /// </summary>
    [GeneratedRegex(@"(?<!\s)\s*(\[[^\]]{0,200}\]|\([^)]{0,200}\))|[""#]")]
    private static partial Regex UnitOrMark();

    [GeneratedRegex(@"(\A(t|p|pos|p_rs_r)?|(position|translation))[._ ]?[xyz]\z")]
    private static partial Regex PositionName();

    [GeneratedRegex(@"(\A(q|quat|q_rs)|(orientation|quaternion|rotation))[._ ]?[wxyz]\z")]
    private static partial Regex QuaternionName();

    [GeneratedRegex(@"\A(t|ts|time|time_?stamp|stamp|seconds|field\.header\.stamp)(_(s|ms|us|ns))?\z")]
    private static partial Regex TimeName();
}
