namespace VslamEval.Rendering.Rays;

/// <summary>A ray in the world, with a direction of length one.</summary>
internal readonly record struct Ray(Vector3d Origin, Vector3d Direction)
{
    public Vector3d PointAt(double distance) => Origin + distance * Direction;
}
