using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles.Tables;

/// <summary>Says what had to be assumed of a table's angles, which unlike a quaternion cannot be checked.</summary>
internal static class AngleAssumptions
{
    /// <summary>No angle in radians is larger, unless it counts whole turns. The margin allows for rounding.</summary>
    private const double FullTurn = 2 * Math.PI + 0.01;

    /// <summary>Whether angles that a header gives without a unit must be read again, as degrees.</summary>
    public static bool AreDegrees(ColumnLayout layout, double largestUnitlessAngle) =>
        !layout.IsStated && largestUnitlessAngle > FullTurn;

    public static ColumnLayout InDegrees(ColumnLayout layout, OptionNames options)
    {
        var inRadians = WithUnit(layout, ColumnUnit.Named("rad"));
        return WithUnit(layout, ColumnUnit.Degree)
            .Assuming(
                "the angles have no unit and pass 2π, so they are read as degrees. If they are radians, give "
                    + $"{options.Spell("columns", inRadians.ToString())}."
            );
    }

    public static void Warn(PoseFile file, ColumnLayout layout, double largestUnitlessAngle, OptionNames options)
    {
        if (file.Rows.Count == 0)
        {
            return;
        }

        var line = file.Rows[0].Line;
        var inDegrees = options.Spell("columns", WithUnit(layout, ColumnUnit.Degree).ToString());
        var doubtsUnit = largestUnitlessAngle > (layout.IsStated ? FullTurn : 0);
        if (doubtsUnit)
        {
            var order = layout.Has(ColumnRole.Roll) ? ", and the rotation is Rz(yaw) Ry(pitch) Rx(roll)" : "";
            file.Warn(
                ColumnLayout.AssumedColumnsCode,
                line,
                $"the angles reach {Number.Format(Math.Round(largestUnitlessAngle, digits: 2))} and are read as "
                    + $"radians{order}. If they are degrees, give {inDegrees}."
            );
        }

        var zeros = new List<string>();
        if (layout.PositionColumns()[2] < 0)
        {
            zeros.Add("height");
        }

        if (layout.Orientation == OrientationKind.EulerAngles && layout.Has(ColumnRole.Yaw))
        {
            ColumnRole[] tilts = [ColumnRole.Roll, ColumnRole.Pitch];
            zeros.AddRange(tilts.Where(role => !layout.Has(role)).Select(role => new Column(role).ToString()));
        }

        if (zeros.Count > 0)
        {
            file.Warn(
                "planar-poses",
                line,
                $"the poses are planar, and are read with 0 for what they lack: {string.Join(", ", zeros)}. "
                    + "Any such motion in the other file counts as error."
            );
        }
    }

    private static ColumnLayout WithUnit(ColumnLayout layout, ColumnUnit? unit)
    {
        foreach (var index in layout.OrientationColumns().Where(index => layout.Columns[index].Unit is null))
        {
            layout = layout.With(index, layout.Columns[index].In(unit));
        }

        return layout;
    }
}
