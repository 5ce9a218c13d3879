using VslamEval.Cameras;

namespace VslamEval.Rendering.PovRay.Cameras;

/// <summary>
/// The points at which the rays of a mesh camera may start. A float has 24 bits, so a lattice is either wide or fine.
/// A path through a building gets one lattice. A longer one would need steps that show in the images, so there each
/// mesh gets a lattice around its own views.
/// </summary>
/// <param name="Centre">The point from which the steps are counted.</param>
/// <param name="Step">The distance between neighbouring points, in metres.</param>
internal sealed record Lattice(Vector3d Centre, double Step)
{
    /// <summary>The most metres from a lattice's centre to its views. Its step is then 8 micrometres.</summary>
    public const double MaxReach = 32;

    /// <summary>The steps from the centre to the furthest view. A float holds four times as many exactly.</summary>
    private const int Steps = 1 << 22;

    /// <summary>The lattice of a path reaches this many metres beyond the keyframes.</summary>
    private const double Margin = 0.1;

    /// <summary>The finest lattice that holds a whole path, or null if that reaches too far.</summary>
    public static Lattice? TryAroundPath(MovingCamera camera)
    {
        var positions = camera.Trajectory.Keyframes.Select(keyframe => keyframe.WorldFromCamera.Translation).ToList();
        var centre = MeanOf(positions);
        var pathRadius = positions.Max(position => (position - centre).Length);
        var reach = pathRadius + camera.Camera.Baseline + camera.Camera.Aperture + Margin;
        return reach <= MaxReach ? new Lattice(centre, reach / Steps) : null;
    }

    /// <summary>
    /// A lattice around a position. Its centre is at whole metres, so all such lattices have the same points, and a
    /// view's rays do not depend on which views share its mesh.
    /// </summary>
    public static Lattice Near(Vector3d position) => new(Round(position), MaxReach / Steps);

    /// <summary>The nearest point of the lattice, in steps from its centre.</summary>
    public Vector3d NearestPoint(Vector3d pointInWorld) => Round((pointInWorld - Centre) / Step);

    private static Vector3d Round(Vector3d vector) =>
        new(Math.Round(vector.X), Math.Round(vector.Y), Math.Round(vector.Z));

    private static Vector3d MeanOf(List<Vector3d> positions)
    {
        var sum = positions[0];
        foreach (var position in positions.Skip(1))
        {
            sum += position;
        }

        return sum / positions.Count;
    }
}
