namespace VslamEval.Rendering.PovRay.Language;

/// <summary>
/// Converts to a scene's coordinates. Our world is right-handed with z up, and POV-Ray's is left-handed with y up.
/// Swapping y and z turns one into the other without mirroring pictures.
/// </summary>
internal readonly record struct PovAxes(double MetresPerUnit)
{
    /// <summary>A direction in the other axes. The swap is its own inverse.</summary>
    public static Vector3d Swap(Vector3d direction) => new(direction.X, direction.Z, direction.Y);

    /// <summary>A point of our world in the scene's axes and units.</summary>
    public Vector3d Point(Vector3d pointInWorld) => Swap(pointInWorld) / MetresPerUnit;
}
