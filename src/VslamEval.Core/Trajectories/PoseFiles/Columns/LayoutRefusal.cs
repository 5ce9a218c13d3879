using VslamEval.Files;
using static VslamEval.Trajectories.PoseFiles.Columns.ColumnRole;

namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>Words the error for a table whose rows do not fit the layout that was chosen for it.</summary>
internal static class LayoutRefusal
{
    /// <summary>How far into a row a rotation is looked for.</summary>
    private const int MaxSearchedColumns = 40;

    private const string AndThreeAngles =
        "and three numbers for the rotation, which may be Euler angles or a rotation vector. Say which, as in";

    /// <summary>Names the cause, shows the first row as it was understood, and says how to state the columns.</summary>
    public static InputException Of(ColumnLayout layout, TableSample sample, OptionNames options)
    {
        var row = sample.Rows[0];
        return row.Place.Error(
            $"{Cause(layout, sample)} The first row was understood as {layout.Describe(row)}. {Remedy(sample, options)}"
        );
    }

    private static string Cause(ColumnLayout layout, TableSample sample)
    {
        if (layout.UsedColumnCount > sample.ColumnCount)
        {
            var columns = sample.ColumnCount == 1 ? "1 column" : $"{sample.ColumnCount} columns";
            return $"the rows have {columns}, and \"{layout}\" needs {layout.UsedColumnCount}.";
        }

        if (sample.HasTextForTime(layout))
        {
            return $"column {layout.IndexOf(ColumnRole.Time) + 1} holds text, where a time is needed.";
        }

        if (layout.Orientation == OrientationKind.Matrix)
        {
            return "the matrix holds no rotation: it is sheared, or its entries stand in another order.";
        }

        var columnsOfQuaternion = layout.OrientationColumns();
        var lengths = sample.Rows.Select(row =>
            Math.Sqrt(columnsOfQuaternion.Sum(column => Math.Pow(row.TryReal(column) ?? 0, 2)))
        );
        var length = lengths.FirstOrDefault(value => value > 0 && !TableSample.IsUnitLength(value));
        var rounded = Number.Format(Math.Round(length, digits: 4));
        return $"the quaternion has length {rounded}, where a rotation has length 1.";
    }

    /// <summary>A layout is offered only if the rows have a rotation, or room for one, where it says.</summary>
    private static string Remedy(TableSample sample, OptionNames options)
    {
        string Give(string columns) => options.Spell("columns", columns);

        var stamps = sample.Stamps(0);
        var startsWithTime = StampColumns.IsSinceEpoch(stamps) || IsEvenlySpaced(stamps);
        if (FindRotation(sample, ColumnLayout.MatrixRoles) is { } matrixStart)
        {
            var columns = Around("matrix3x3", matrixStart, width: 9, sample, startsWithTime);
            return $"Columns {matrixStart + 1} to {matrixStart + 9} hold a rotation matrix. If it is written by rows, "
                + $"give {Give(columns)}; if by columns, write matrix3x3-by-columns there.";
        }

        // A row of a rotation and a small coordinate would pass for a quaternion, so this comes first.
        if (FindRotation(sample, [.. ColumnLayout.Matrix(3, 4, byColumns: false)]) is { } poseStart)
        {
            var leading = Enumerable.Range(0, poseStart).Select(column => column == 0 ? "time" : "_");
            return $"Columns {poseStart + 1} to {poseStart + 12} hold a 3x4 matrix. "
                + $"Say what the columns hold, as in {Give(string.Join(' ', [.. leading, "matrix3x4"]))}.";
        }

        if (FindRotation(sample, [Qx, Qy, Qz, Qw]) is { } start)
        {
            return RemedyForQuaternion(start, sample, startsWithTime, options);
        }

        return sample.ColumnCount switch
        {
            7 when startsWithTime => $"The rows seem to have a time, a position {AndThreeAngles} "
                + $"{Give("time x y z roll pitch yaw")} or {Give("time rx ry rz x y z")}.",
            6 => $"The rows may have a position {AndThreeAngles} "
                + $"{Give("x y z roll pitch yaw")} or {Give("rx ry rz x y z")}.",
            4 => $"For positions alone give {Give("time x y z")}, and for planar poses {Give("time x y yaw")}.",
            3 => $"For positions alone give {Give("x y z")} or {Give("time x y")}, "
                + $"and for planar poses {Give("x y yaw")}.",
            _ => $"Say what the columns hold, as in {Give("time _ x y z roll pitch yaw")}, where _ skips one.",
        };
    }

    private static string RemedyForQuaternion(int start, TableSample sample, bool startsWithTime, OptionNames options)
    {
        var columns = Around("qx qy qz qw", start, width: 4, sample, startsWithTime);
        var found = $"Columns {start + 1} to {start + 4} hold a unit quaternion.";
        if (sample.ColumnCount == 7 && start == 3)
        {
            return startsWithTime
                ? $"{found} Add the missing coordinate, or for poses in a plane give "
                    + $"{options.Spell("columns", "time x y qx qy qz qw")}."
                : $"{found} For poses without a time give {options.Spell("columns", columns)}, or, if they have "
                    + $"TartanAir's axes with x forward, {options.Spell("format", "tartanair")}.";
        }

        return $"{found} Say what the columns hold, as in {options.Spell("columns", columns)}, where _ skips one.";
    }

    /// <summary>The first column from which the rows hold a rotation in some roles.</summary>
    private static int? FindRotation(TableSample sample, ColumnRole[] roles)
    {
        var rotation = ColumnLayout.Of(TrajectoryFormat.Table, roles);
        for (var start = 0; start < Math.Min(sample.ColumnCount, MaxSearchedColumns); start++)
        {
            if (sample.Fits(rotation.After(new Column[start])) is true)
            {
                return start;
            }
        }

        return null;
    }

    /// <summary>Lists columns with the position before a rotation if there is room, and else behind it.</summary>
    private static string Around(string rotation, int start, int width, TableSample sample, bool startsWithTime)
    {
        var hasRoomBehind = start + width + 3 <= sample.ColumnCount;
        var isPositionFirst = start >= (startsWithTime && hasRoomBehind ? 4 : 3);
        var leading = Enumerable.Repeat("_", isPositionFirst ? start - 3 : start).ToArray();
        if (leading.Length > 0)
        {
            var startsWithImage = sample.IsText(0) && NameNumber.Of(sample.Rows[0].Cells[0]) is not null;
            var explained = StampColumns.Explain(sample, leading.Length);
            if (explained is not null && !startsWithImage)
            {
                leading = Array.ConvertAll(explained, column => column.ToString());
            }
            else
            {
                leading[0] = startsWithImage ? "frame" : "time";
            }
        }

        string[] pose = isPositionFirst ? ["x y z", rotation] : [rotation, "x y z"];
        return string.Join(' ', [.. leading, .. pose]);
    }

    /// <summary>A coordinate may rise too, but most of its steps are not the same to a hundredth.</summary>
    private static bool IsEvenlySpaced(List<decimal> values)
    {
        if (values.Count < 3 || !StampColumns.Rises(values))
        {
            return false;
        }

        var steps = values.Zip(values.Skip(1), (value, next) => (double)next - (double)value).Order().ToList();
        var usualStep = steps[steps.Count / 2];
        return 2 * steps.Count(step => Math.Abs(step - usualStep) < usualStep / 100) > steps.Count;
    }
}
