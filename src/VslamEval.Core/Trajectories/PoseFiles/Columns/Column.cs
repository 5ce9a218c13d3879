namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>A column of a trajectory table.</summary>
/// <param name="Role">What it holds.</param>
/// <param name="Unit">The unit that its header or its user states, if any.</param>
internal readonly record struct Column(ColumnRole Role, ColumnUnit? Unit = null)
{
    /// <summary>What the column measures, or null if it can have no unit.</summary>
    public Quantity? Quantity =>
        Role switch
        {
            ColumnRole.Time or ColumnRole.Nsec => Columns.Quantity.Time,
            ColumnRole.X or ColumnRole.Y or ColumnRole.Z or ColumnRole.Alt => Columns.Quantity.Length,
            ColumnRole.Lat or ColumnRole.Lon => Columns.Quantity.Angle,
            >= ColumnRole.Roll and <= ColumnRole.Rz => Columns.Quantity.Angle,
            _ => null,
        };

    /// <summary>The factor from the column's numbers to seconds, metres or radians.</summary>
    public double Factor => Unit?.Factor ?? (Role is ColumnRole.Lat or ColumnRole.Lon ? ColumnUnit.Degree.Factor : 1);

    /// <summary>Gives the column a unit, unless that measures something else.</summary>
    public Column In(ColumnUnit? unit) =>
        unit is not null && unit.Quantity == Quantity ? this with { Unit = unit } : this;

    /// <summary>The column as <c>--columns</c> names it.</summary>
    public override string ToString()
    {
        var name = Role == ColumnRole.Ignored ? "_" : Role.ToString().ToLowerInvariant();
        return Unit is null ? name : $"{name}[{Unit.Name}]";
    }
}
