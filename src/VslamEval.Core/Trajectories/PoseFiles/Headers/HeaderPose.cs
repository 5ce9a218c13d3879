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

    private bool TakeQuaternion()
    {
        var hasAngles = ColumnsCalled(["roll"], ["pitch"], ["yaw"]) is not null;
        if (new HeaderQuaternion(_names, _groups, _sample, _options).Find(hasAngles) is not { } quaternion)
        {
            return false;
        }

        if (quaternion.Assumption is { } assumption)
        {
            _layout = _layout.Assuming(assumption);
        }

        _groups.RemoveAll(group => quaternion.Columns.Contains(group.FirstColumn));
        return Take(quaternion.Columns, ColumnLayout.QuaternionRoles);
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

    private string Quoted(int column) => _names[column].Quoted;

    private readonly record struct MatrixEntry(int TableColumn, int Row, int Column);
}
