using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>Finds the quaternion among a header's names, whose parts may have axes, letters or digits.</summary>
internal sealed class HeaderQuaternion(
    ColumnName[] names,
    List<AxisGroup> groups,
    TableSample sample,
    OptionNames options
)
{
    /// <param name="hasAngles">Whether the header also names roll, pitch and yaw.</param>
    public Found? Find(bool hasAngles) => ByAxes(hasAngles) ?? ByLetters() ?? ByDigits();

    /// <summary>Of several quaternions, the one that is named like the position belongs to it.</summary>
    private Found? ByAxes(bool hasAngles)
    {
        var quaternions = groups.FindAll(group => group.Columns("wxyz") is not null);
        if (quaternions.Count == 0)
        {
            return null;
        }

        var positions = groups.FindAll(group => !group.IsCalledRotation && group.Exactly("xyz") is not null);
        var position = positions.Find(group => group.IsCalledPosition) ?? positions.FirstOrDefault();
        var namesake = quaternions.Find(group => position is not null && group.Owner.SequenceEqual(position.Owner));
        var chosen = namesake ?? quaternions[0];

        var isInDoubt = namesake is null && position is not null && (quaternions.Count > 1 || hasAngles);
        var assumption =
            $"the header names several orientations, and the one at {names[chosen.FirstColumn].Quoted} is read. "
            + $"To choose, give {options.Spell("columns", "...")}.";
        return new Found(chosen.Columns("wxyz")!, isInDoubt ? assumption : null);
    }

    /// <summary>Letters may fit by chance, so the rows must bear them out.</summary>
    private Found? ByLetters()
    {
        if (QuaternionNames.Find(names) is not { } columns)
        {
            return null;
        }

        var layout = ColumnLayout
            .Of(TrajectoryFormat.Table, ColumnLayout.QuaternionRoles)
            .After(new Column[columns.Min()]);
        return sample.Fits(layout) is true ? new Found(columns, Assumption: null) : null;
    }

    /// <summary>
    /// Counted from 0, the scalar usually comes first, and counted from 1 last. A path that starts at the identity
    /// shows where it is.
    /// </summary>
    private Found? ByDigits()
    {
        foreach (var group in groups.Where(group => group.IsCalledRotation))
        {
            if ((group.Exactly("0123") ?? group.Exactly("1234")) is not { } counted)
            {
                continue;
            }

            var isWFirst = StartsWithIdentityWFirst(counted) ?? group.Columns("0") is not null;
            int[] columns = isWFirst ? counted : [counted[^1], .. counted[..^1]];
            var otherOrder = columns[0] < columns[1] ? "xyzw" : "wxyz";
            var assumption =
                $"{names[columns[0]].Quoted} is taken for the quaternion's w. "
                + $"If it is not, give {options.Spell("quaternion", otherOrder)}.";
            return new Found(columns, assumption);
        }

        return null;
    }

    /// <summary>Returns null if the first row has the identity in neither order.</summary>
    private bool? StartsWithIdentityWFirst(int[] columns)
    {
        var row = sample.Rows[0];
        return Array.ConvertAll(columns, column => column < row.Cells.Length ? row.TryReal(column) : null) switch
        {
            [1, 0, 0, 0] => true,
            [0, 0, 0, 1] => false,
            _ => null,
        };
    }

    /// <summary>The columns of w, x, y and z, and what the user should know of how they were chosen.</summary>
    public sealed record Found(int[] Columns, string? Assumption);
}
