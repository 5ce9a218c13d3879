using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles.Columns;
using static VslamEval.Trajectories.PoseFiles.Columns.ColumnRole;

namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>Finds the columns of the position and the orientation among a header's names.</summary>
internal sealed class HeaderPose
{
    /// <summary>Where TUM and EuRoC have their position. The quaternion follows it.</summary>
    private static readonly int[] UsualPositionColumns = [1, 2, 3];

    private readonly ColumnName[] _names;
    private readonly TableSample _sample;
    private readonly OptionNames _options;
    private readonly List<AxisGroup> _groups;
    private ColumnLayout _layout;

    private HeaderPose(ColumnName[] names, TableSample sample, OptionNames options)
    {
        _names = names;
        _sample = sample;
        _options = options;
        _groups = AxisGroup.In(names);
        _layout = new ColumnLayout(TrajectoryFormat.Table, new Column[names.Length]);
    }

    /// <summary>Returns a layout without a stamp, or null if the names have no position.</summary>
    public static ColumnLayout? Find(ColumnName[] names, TableSample sample, OptionNames options)
    {
        var pose = new HeaderPose(names, sample, options);
        var hasOrientation = pose.TakeQuaternion() || pose.TakeMatrix();
        if (!pose._layout.HasPosition && !pose.TakePosition())
        {
            return null;
        }

        if (!hasOrientation && !pose.TakeRollPitchYaw())
        {
            pose.TakeThreeAngles();
        }

        var layout = ColumnLayout.Named(pose._layout.Columns) with { Assumptions = pose._layout.Assumptions };
        var hasEurocNames = layout.Has(Qw) && names[layout.IndexOf(Qw)].Words is ["q", "rs", ..];
        return hasEurocNames ? layout with { Format = TrajectoryFormat.Euroc } : layout;
    }

    private bool TakeQuaternion() => TakeQuaternionByAxes() || TakeQuaternionByLetters() || TakeQuaternionByDigits();

    /// <summary>Of several quaternions, the one that is named like the position belongs to it.</summary>
    private bool TakeQuaternionByAxes()
    {
        var quaternions = _groups.FindAll(group => group.Columns("wxyz") is not null);
        if (quaternions.Count == 0)
        {
            return false;
        }

        var positions = _groups.FindAll(group => !group.IsCalledRotation && group.Exactly("xyz") is not null);
        var position = positions.Find(group => group.IsCalledPosition) ?? positions.FirstOrDefault();
        var namesake = quaternions.Find(group => position is not null && group.Owner.SequenceEqual(position.Owner));
        var chosen = namesake ?? quaternions[0];
        var hasOtherOrientation = quaternions.Count > 1 || ColumnsCalled(["roll"], ["pitch"], ["yaw"]) is not null;
        if (namesake is null && position is not null && hasOtherOrientation)
        {
            _layout = _layout.Assuming(
                $"the header names several orientations, and the one at {Quoted(chosen.FirstColumn)} is read. "
                    + $"To choose, give {_options.Spell("columns", "...")}."
            );
        }

        _groups.Remove(chosen);
        return Take(chosen.Columns("wxyz"), ColumnLayout.QuaternionRoles);
    }

    /// <summary>Letters may fit by chance, so the rows must bear them out.</summary>
    private bool TakeQuaternionByLetters()
    {
        var layoutBefore = _layout;
        var columns = QuaternionNames.Find(_names);
        if (!Take(columns, ColumnLayout.QuaternionRoles) || _sample.Fits(_layout) is not true)
        {
            _layout = layoutBefore;
            return false;
        }

        _groups.RemoveAll(group => columns!.Contains(group.FirstColumn));
        return true;
    }

    /// <summary>
    /// Counted from 0, the scalar usually comes first, and counted from 1 last. A path that starts at the identity
    /// shows where it is.
    /// </summary>
    private bool TakeQuaternionByDigits()
    {
        foreach (var group in _groups.Where(group => group.IsCalledRotation))
        {
            if ((group.Exactly("0123") ?? group.Exactly("1234")) is not { } columns)
            {
                continue;
            }

            var isWFirst = StartsWithIdentityWFirst(columns) ?? group.Columns("0") is not null;
            Take(isWFirst ? columns : [columns[^1], .. columns[..^1]], ColumnLayout.QuaternionRoles);
            var otherOrder = _layout.IsWFirst is true ? "xyzw" : "wxyz";
            _layout = _layout.Assuming(
                $"{Quoted(_layout.IndexOf(Qw))} is taken for the quaternion's w. "
                    + $"If it is not, give {_options.Spell("quaternion", otherOrder)}."
            );
            return true;
        }

        return false;
    }

    /// <summary>Returns null if the first row has the identity in neither order.</summary>
    private bool? StartsWithIdentityWFirst(int[] columns)
    {
        var row = _sample.Rows[0];
        return Array.ConvertAll(columns, column => column < row.Cells.Length ? row.TryReal(column) : null) switch
        {
            [1, 0, 0, 0] => true,
            [0, 0, 0, 1] => false,
            _ => null,
        };
    }

    /// <summary>Reads names such as "r11" or "m00", whose two digits are a row and a column.</summary>
    private bool TakeMatrix()
    {
        var entries = new List<MatrixEntry>();
        foreach (var (column, name) in _names.Index().Where(entry => !entry.Item.IsOtherQuantity))
        {
            var digits = string.Concat(name.Words.Skip(1).Where(word => word.All(char.IsAsciiDigit)));
            if (digits is [>= '0' and <= '4', >= '0' and <= '4'])
            {
                entries.Add(new MatrixEntry(column, digits[0] - '0', digits[1] - '0'));
            }
        }

        var firstIndex = entries.Exists(entry => entry.Row == 0 || entry.Column == 0) ? 0 : 1;
        var layoutBefore = _layout;
        foreach (var entry in entries.Where(entry => Math.Max(entry.Row, entry.Column) - firstIndex < 4))
        {
            var role = ColumnLayout.MatrixEntry(entry.Row - firstIndex, entry.Column - firstIndex);
            if (!_layout.Has(role))
            {
                Take([entry.TableColumn], [role]);
            }
        }

        if (_layout.Orientation != OrientationKind.Matrix)
        {
            _layout = layoutBefore;
        }

        return _layout.Orientation == OrientationKind.Matrix;
    }

    /// <summary>Known names come before unknown ones such as "cam_x", and three coordinates before two.</summary>
    private bool TakePosition()
    {
        var known = _groups.FindAll(group => group.IsCalledPosition);
        var unknown = _groups.FindAll(group => !group.IsCalledPosition && !group.IsCalledRotation);
        return TakeFirstPosition(known, "xyz")
            || TakeFirstPosition(unknown, "xyz")
            || TakeFirstPosition(known, "012")
            || TakeFirstPosition(known, "123")
            || Take(ColumnsCalled(["north", "northing"], ["east", "easting"], ["down"]), [X, Y, Z])
            || TakeWithHeight(ColumnsCalled(["east", "easting"], ["north", "northing"]), [X, Y], height: Z)
            || TakeWithHeight(
                ColumnsCalled(["lat", "latitude"], ["lon", "long", "lng", "longitude"]),
                [Lat, Lon],
                height: Alt
            )
            || TakeFirstPosition([.. known, .. unknown], "xy")
            || TakeUsualPosition();
    }

    /// <summary>A position with unknown names must not cost the quaternion behind it its order.</summary>
    private bool TakeUsualPosition()
    {
        var isQuaternionBehind =
            _layout.Orientation == OrientationKind.Quaternion
            && _layout.OrientationColumns().Min() == UsualPositionColumns[^1] + 1;
        return isQuaternionBehind && Take(UsualPositionColumns, [X, Y, Z]);
    }

    private bool TakeFirstPosition(List<AxisGroup> candidates, string axes)
    {
        var positions = candidates.FindAll(group => group.Exactly(axes) is not null);
        if (positions is [var first, var second, ..])
        {
            _layout = _layout.Assuming(
                $"the header names several positions. The one at {Quoted(first.FirstColumn)} is read, and not that at "
                    + $"{Quoted(second.FirstColumn)}. To choose, give {_options.Spell("columns", "...")}."
            );
        }

        return positions.Count > 0 && Take(positions[0].Exactly(axes), [X, Y, Z]);
    }

    private bool TakeWithHeight(int[]? columns, ColumnRole[] roles, ColumnRole height)
    {
        if (!Take(columns, roles))
        {
            return false;
        }

        Take(ColumnsCalled(["alt", "altitude", "height", "h", "elevation", "ele", "up", "z"]), [height]);
        return true;
    }

    private bool TakeRollPitchYaw() =>
        Take(ColumnsCalled(["roll"], ["pitch"], ["yaw"]), [Roll, Pitch, Yaw])
        || Take(ColumnsCalled(["phi"], ["theta"], ["psi"]), [Roll, Pitch, Yaw])
        || Take(ColumnsCalled(["yaw", "theta"]), [Yaw]);

    /// <summary>
    /// Names such as "rx ry rz" stand for a rotation vector as often as for Euler angles, and are left.
    /// </summary>
    private void TakeThreeAngles()
    {
        if (_groups.Find(group => group.IsCalledRotation && group.Exactly("xyz") is not null) is not { } angles)
        {
            return;
        }

        if (angles.Stem.HasAny("rotvec", "rvec", "rodrigues", "vec", "vector", "axis"))
        {
            Take(angles.Exactly("xyz"), ColumnLayout.VectorRoles);
        }
        else if (angles.Stem.HasAny("euler", "rpy"))
        {
            Take(angles.Exactly("xyz"), [Roll, Pitch, Yaw]);
        }
        else
        {
            _layout = _layout.Assuming(
                $"the three columns from {Quoted(angles.FirstColumn)} are not read, since they may be Euler angles "
                    + "or a rotation vector. Name them roll pitch yaw or rx ry rz in "
                    + $"{_options.Spell("columns", "...")}."
            );
        }
    }

    /// <summary>The first free column for each list of synonyms, or null if one is missing.</summary>
    private int[]? ColumnsCalled(params string[][] synonymLists)
    {
        bool IsFree(int column) => _layout.Columns[column].Role == Ignored && !_names[column].IsOtherQuantity;

        var free = Enumerable.Range(0, _names.Length).Where(IsFree);
        var columns = Array.ConvertAll(synonymLists, synonyms =>
            free.FirstOrDefault(column => _names[column].HasAny(synonyms), -1)
        );
        return columns.Contains(-1) ? null : columns;
    }

    /// <summary>Gives columns their roles and their names' units, and returns whether there were any.</summary>
    private bool Take(int[]? columns, ColumnRole[] roles)
    {
        foreach (var (column, role) in (columns ?? []).Zip(roles))
        {
            _layout = _layout.With(column, new Column(role).In(_names[column].Unit));
        }

        return columns is not null;
    }

    private string Quoted(int column) => $"\"{Excerpt.Of(_names[column].Text)}\"";

    private readonly record struct MatrixEntry(int TableColumn, int Row, int Column);
}
