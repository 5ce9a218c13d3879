using VslamEval.Trajectories.PoseFiles.Headers;

namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>
/// Finds the <see cref="ColumnLayout"/> of a trajectory table. What the user states comes first, then the names in the
/// header, and last what the rows look like.
/// </summary>
internal static class LayoutDetection
{
    /// <summary>Chooses the layout, and refuses a table whose rows contradict it.</summary>
    /// <returns>A layout with exactly one entry for each column of the table.</returns>
    public static ColumnLayout Detect(IReadOnlyList<string> header, TableSample sample, PoseSource source)
    {
        var named = HeaderLayout.Find(header, sample, source.Options);
        if (named is not null)
        {
            // The header also counts the columns at the end that most rows leave empty.
            sample = new TableSample(sample.AllRows, named.Columns.Length);
        }

        var layout = source.Columns ?? Choose(named, sample, source);
        if (sample.Fits(layout) is false || sample.HasTextForTime(layout))
        {
            throw LayoutRefusal.Of(layout, sample, source.Options);
        }

        var ignored = new Column[Math.Max(0, sample.ColumnCount - layout.Columns.Length)];
        layout = layout with { Columns = [.. layout.Columns.Take(sample.ColumnCount), .. ignored] };
        layout = named is null ? layout : WithUnitsOf(named, layout);
        layout = HeaderNotes.AddTo(layout, header);
        return source.Correction.LengthUnit is null ? layout : WithoutUnitsOfLength(layout);
    }

    private static ColumnLayout Choose(ColumnLayout? named, TableSample sample, PoseSource source)
    {
        if (source.Format is { } format and not TrajectoryFormat.Table)
        {
            return RowShapes.Of(format, sample);
        }

        if (named is { Orientation: not OrientationKind.None })
        {
            return named;
        }

        var shaped = RowShapes.Find(sample, source.Options);
        if (named is null)
        {
            return shaped ?? RowShapes.Default(sample, source.Options);
        }

        // Behind a position with known names there may be an orientation with unknown ones.
        var hasSamePosition = shaped is not null && shaped.PositionColumns().SequenceEqual(named.PositionColumns());
        return hasSamePosition ? WithOrientationOf(shaped!, named) : named;
    }

    private static ColumnLayout WithOrientationOf(ColumnLayout shaped, ColumnLayout named)
    {
        var layout = named with { Format = shaped.Format };
        foreach (var column in shaped.OrientationColumns())
        {
            layout = layout.With(column, shaped.Columns[column]);
        }

        return layout;
    }

    /// <summary>A unit of length that the user gives as a correction takes the place of the columns' own.</summary>
    private static ColumnLayout WithoutUnitsOfLength(ColumnLayout layout)
    {
        var columns = layout.Columns.Select(column =>
            column.Quantity == Quantity.Length ? column with { Unit = null } : column
        );
        return layout with { Columns = [.. columns] };
    }

    /// <summary>The header's units also hold for a layout that came from elsewhere, where that states none.</summary>
    private static ColumnLayout WithUnitsOf(ColumnLayout named, ColumnLayout layout)
    {
        var columns = layout.Columns.Zip(named.Columns, (column, byName) =>
            column.Unit is null ? column.In(byName.Unit) : column
        );
        return layout with { Columns = [.. columns] };
    }
}
