namespace VslamEval.Rendering.Rays;

/// <summary>Where a ray first meets a surface.</summary>
/// <param name="Point">The point of the surface, in the world.</param>
/// <param name="Normal">The unit normal there, on the side that faces the ray's origin.</param>
/// <param name="Distance">The distance from the ray's origin, in metres.</param>
internal readonly record struct Hit(Vector3d Point, Vector3d Normal, double Distance);
