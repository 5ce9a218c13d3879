namespace VslamEval.Rendering.Rays;

/// <summary>The straight line between two points of the world.</summary>
internal readonly record struct LineOfSight(Vector3d From, Vector3d To)
{
    public double Length => (To - From).Length;

    public Ray Ray => new(From, (To - From).Normalized());
}
