using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Geometry;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>Turns the cells of a row into a position and a rotation.</summary>
/// <remarks>
/// Either is null for what systems write when they are lost: empty cells, numbers that are not finite, or zeros for a
/// quaternion or a matrix.
/// </remarks>
internal sealed class PoseCells(ColumnLayout layout)
{
    /// <summary>How far a matrix's scale may be from 1 before an error calls it scaled.</summary>
    private const double ScaleTolerance = 0.005;

    private readonly OrientationKind _kind = layout.Orientation;
    private readonly int[] _positionColumns = layout.PositionColumns();
    private readonly int[] _orientationColumns = layout.OrientationColumns();
    private readonly double[] _factors = Array.ConvertAll(layout.Columns, column => column.Factor);

    /// <summary>The largest magnitude so far of an angle whose unit is not stated.</summary>
    public double LargestUnitlessAngle { get; private set; }

    /// <summary>Whether all cells of the pose are empty.</summary>
    public bool AreEmpty(TextRow row) =>
        _positionColumns.Concat(_orientationColumns).All(column => column < 0 || row.Cells[column].Length == 0);

    /// <summary>The position in metres, or the latitude and the longitude in radians and the height.</summary>
    public Vector3d? Position(TextRow row)
    {
        Span<double> values = stackalloc double[3];
        return TryRead(row, _positionColumns, values) ? new Vector3d(values[0], values[1], values[2]) : null;
    }

    public Rotation? Orientation(TextRow row)
    {
        Span<double> values = stackalloc double[_orientationColumns.Length];
        if (!TryRead(row, _orientationColumns, values))
        {
            return null;
        }

        var isZero = !values.ContainsAnyExcept(0);
        return _kind switch
        {
            OrientationKind.Quaternion when !isZero => GeometryXml.UnitQuaternion(
                values[0],
                values[1],
                values[2],
                values[3],
                row.Place
            ),
            OrientationKind.Matrix when !isZero => FromMatrix(values, row.Place),
            OrientationKind.RotationVector => FromVector(values),
            OrientationKind.EulerAngles => FromEulerAngles(values),
            _ => null,
        };
    }

    private static Rotation FromMatrix(ReadOnlySpan<double> entries, Place place)
    {
        var matrix = new Matrix3d(
            new Vector3d(entries[0], entries[1], entries[2]),
            new Vector3d(entries[3], entries[4], entries[5]),
            new Vector3d(entries[6], entries[7], entries[8])
        );
        try
        {
            return Rotation.FromMatrix(matrix);
        }
        catch (ArgumentException)
        {
            throw place.Error($"the matrix holds no rotation: {FaultOf(matrix, TableSample.ScaleOfRotation(entries))}");
        }
    }

    private static string FaultOf(Matrix3d matrix, double? scale)
    {
        if (scale is { } factor && matrix.Determinant > 0 && Math.Abs(factor - 1) > ScaleTolerance)
        {
            return $"it is scaled by {Number.Format(Math.Round(factor, digits: 4))}, as a similarity is. "
                + "Divide the rotation's nine entries by that.";
        }

        if (scale is not null && matrix.Determinant < 0)
        {
            return "it is mirrored, so one of its two frames is left-handed. Negate one axis of that frame.";
        }

        return "it is scaled, sheared or mirrored. KITTI has the 3x4 matrix [R t] by rows.";
    }

    private static Vector3d AxisOf(ColumnRole role) =>
        role switch
        {
            ColumnRole.Roll or ColumnRole.EulerX => Vector3d.UnitX,
            ColumnRole.Pitch or ColumnRole.EulerY => Vector3d.UnitY,
            _ => Vector3d.UnitZ,
        };

    private bool TryRead(TextRow row, int[] columns, Span<double> values)
    {
        var areAllInRange = true;
        for (var i = 0; i < columns.Length; i++)
        {
            values[i] = columns[i] switch
            {
                < 0 => 0,
                var column when row.Cells[column].Length == 0 => double.NaN,
                var column => row.Real(column) * _factors[column],
            };
            areAllInRange &= GeometryXml.Coordinate.Contains(values[i]);
        }

        return areAllInRange;
    }

    private Rotation FromVector(ReadOnlySpan<double> values)
    {
        NoteAngles(values);
        return Rotation.Exp(new Vector3d(values[0], values[1], values[2]));
    }

    private Rotation FromEulerAngles(ReadOnlySpan<double> angles)
    {
        NoteAngles(angles);
        var rotation = Rotation.Identity;
        for (var i = 0; i < angles.Length; i++)
        {
            var axis = AxisOf(layout.Columns[_orientationColumns[i]].Role);
            rotation *= Rotation.Exp(angles[i] * axis);
        }

        return rotation;
    }

    private void NoteAngles(ReadOnlySpan<double> angles)
    {
        for (var i = 0; i < angles.Length; i++)
        {
            if (layout.Columns[_orientationColumns[i]].Unit is null)
            {
                LargestUnitlessAngle = Math.Max(LargestUnitlessAngle, Math.Abs(angles[i]));
            }
        }
    }
}
