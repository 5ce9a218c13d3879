namespace VslamEval.Evaluation.Alignment;

/// <summary>An axis of the true world. Each value is the index of that coordinate in a position.</summary>
internal enum WorldAxis
{
    X,
    Y,
    Z,
}

internal static class WorldAxes
{
    public static string Name(this WorldAxis axis) => axis.ToString().ToLowerInvariant();

    public static Vector3d Direction(this WorldAxis axis) =>
        axis switch
        {
            WorldAxis.X => Vector3d.UnitX,
            WorldAxis.Y => Vector3d.UnitY,
            _ => Vector3d.UnitZ,
        };
}
