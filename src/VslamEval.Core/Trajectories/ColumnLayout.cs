using System.Text.RegularExpressions;

namespace VslamEval;

internal enum TrajectoryFormat
{
    /// <summary>Time, position, quaternion with w last.</summary>
    Tum,

    /// <summary>Nanoseconds, position, quaternion with w first.</summary>
    Euroc,

    /// <summary>A 3x4 or 4x4 matrix by rows, with or without a time before it.</summary>
    Kitti,

    /// <summary>Position and quaternion with w last, without a time.</summary>
    TartanAir,

    /// <summary>A trajectory, a sequence or a log of our own.</summary>
    Xml,
}

/// <summary>Which columns of a trajectory file hold what.</summary>
/// <param name="Format">What it was taken for.</param>
/// <param name="Time">The time's column, if there is one.</param>
/// <param name="Values">The twelve of a matrix, or x, y, z, qw, qx, qy, qz.</param>
internal sealed partial record ColumnLayout(TrajectoryFormat Format, int? Time, int[] Values)
{
    /// <summary>Null for a matrix.</summary>
    public bool? IsWFirst => Values.Length == 7 ? Values[3] < Values[4] : null;

    /// <summary>Column names are believed first. Otherwise the rows decide, of which the first few are given.</summary>
    public static ColumnLayout Detect(
        IReadOnlyList<string> header,
        IReadOnlyList<TextRow> rows,
        int columns,
        TrajectoryFormat? told
    )
    {
        var first = rows.First(row => row.Cells.Length == columns);
        if (
            told is null
            && header.Reverse().Select(line => FromNames(line, columns)).FirstOrDefault(layout => layout is not null)
                is { } named
        )
        {
            return named;
        }

        var matrixStart = columns is 13 or 17 ? 1 : 0;
        var wholeStamps = first.Cells[0].Length >= 16 && first.Cells[0].All(char.IsAsciiDigit);
        var format = told
            ?? (
                columns is 12 or 13 or 16 or 17
                && rows.Any(row => row.Cells.Length == columns && HoldsRotation(row, matrixStart))
                    ? TrajectoryFormat.Kitti
                : columns == 17 && (first.HasCommas || wholeStamps)
                || (columns is > 8 and < 17 && first.HasCommas && wholeStamps)
                    ? TrajectoryFormat.Euroc
                : TrajectoryFormat.Tum
            );
        ColumnLayout layout = format switch
        {
            TrajectoryFormat.Kitti => new(format, matrixStart == 1 ? 0 : null, [.. Enumerable.Range(matrixStart, 12)]),
            TrajectoryFormat.Euroc => new(format, 0, [1, 2, 3, 4, 5, 6, 7]),
            TrajectoryFormat.TartanAir => new(format, null, [0, 1, 2, 6, 3, 4, 5]),
            _ => new(TrajectoryFormat.Tum, 0, [1, 2, 3, 7, 4, 5, 6]),
        };
        return columns > layout.Values.Max()
            ? layout
            : throw first.Place.Error(
                $"the rows have {columns} columns. TUM has 8 (time, x y z, qx qy qz qw) and KITTI 12. Add the missing ones{(columns == 7 ? ", or for poses without a time, as TartanAir has them, give the format tartanair" : "")}."
            );
    }

    private static bool HoldsRotation(TextRow row, int start)
    {
        Vector3d Row(int i) =>
            new(
                row.TryReal(start + 4 * i) ?? double.NaN,
                row.TryReal(start + 4 * i + 1) ?? double.NaN,
                row.TryReal(start + 4 * i + 2) ?? double.NaN
            );
        return Enumerable
            .Range(0, 3)
            .All(i => Math.Abs(Row(i).Length - 1) < 0.02 && Math.Abs(Row(i).Dot(Row((i + 1) % 3))) < 0.02);
    }

    private static ColumnLayout? FromNames(string line, int columns)
    {
        var plain = Unit().Replace(line, "").ToLowerInvariant();
        var names = plain.Split(
            plain.AsSpan().ContainsAny(",;") ? [',', ';']
                : plain.Contains('\t') ? ['\t']
                : [' '],
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        int Find(Regex pattern, char axis) => Array.FindIndex(names, name => name[^1] == axis && pattern.IsMatch(name));
        int[] values =
        [
            .. "xyz".Select(axis => Find(PositionName(), axis)),
            .. "wxyz".Select(axis => Find(QuaternionName(), axis)),
        ];
        var time = Array.FindLastIndex(names, TimeName().IsMatch);
        return
            values.Min() < 0
            || names.Length != columns && (values.Max() != 7 || values.Min() != 1 || columns < 8)
            || (time < 0 && values.Min() > 0)
            ? null
            : new(
                names[values[3]].StartsWith("q_rs", StringComparison.Ordinal)
                    ? TrajectoryFormat.Euroc
                    : TrajectoryFormat.Tum,
                time < 0 ? null : time,
                values
            );
    }

    [GeneratedRegex(@"\s*(\[[^\]]*\]|\([^)]*\))|[""#]")]
    private static partial Regex Unit();

    [GeneratedRegex(@"(\A(t|p|pos|p_rs_r)?|(position|translation))[._ ]?[xyz]\z")]
    private static partial Regex PositionName();

    [GeneratedRegex(@"(\A(q|quat|q_rs)|(orientation|quaternion|rotation))[._ ]?[wxyz]\z")]
    private static partial Regex QuaternionName();

    [GeneratedRegex(@"\A(t|ts|time|time_?stamp|stamp|seconds|field\.header\.stamp)(_(s|ms|us|ns))?\z")]
    private static partial Regex TimeName();
}
