using VslamEval.Rendering.Rays;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>Splits probes into waves that can share a scene, in which no ray ends at another's bead.</summary>
/// <remarks>
/// Beads are so small that this matters only for rays on one straight line, as those of a camera that moves along its
/// axis are. The first bead of each line goes into the first wave, the second into the second, and so on. Beads that
/// lie within the tolerance of each other mark the same surface, and count as one.
/// </remarks>
internal static class ProbeWaves
{
    /// <summary>Rays whose direction and place agree to this, in radians and metres, are on one line.</summary>
    private const double LineResolution = 1e-4;

    /// <summary>The indices of the probes in each wave. Nearly always there is only one.</summary>
    public static List<List<int>> Of(IReadOnlyList<Probe> probes)
    {
        var waves = new List<List<int>>();
        var lines = Enumerable.Range(0, probes.Count).GroupBy(index => LineOf(probes[index].Ray, probes[0].Ray.Origin));
        foreach (var line in lines)
        {
            var direction = probes[line.First()].Ray.Direction;
            double PlaceOnLine(int index) => probes[index].Ray.PointAt(probes[index].BeadDistance).Dot(direction);

            var wave = -1;
            var endOfWave = double.NegativeInfinity;
            foreach (var index in line.OrderBy(PlaceOnLine))
            {
                if (PlaceOnLine(index) > endOfWave)
                {
                    wave++;
                    endOfWave = PlaceOnLine(index) + SurfaceTolerance.At(probes[index].BeadDistance);
                }

                if (wave == waves.Count)
                {
                    waves.Add([]);
                }

                waves[wave].Add(index);
            }
        }

        return waves;
    }

    /// <summary>
    /// The rounded Plücker coordinates of a ray's line: its direction, and its moment about a point. A ray in the
    /// opposite direction could end at the same beads, so it gets the same coordinates.
    /// </summary>
    private static Line LineOf(Ray ray, Vector3d about)
    {
        var isReversed = ray.Direction.Dot(new Vector3d(Math.E, Math.PI, 1)) < 0;
        var direction = isReversed ? -ray.Direction : ray.Direction;
        var moment = (ray.Origin - about).Cross(direction);
        return new Line(Rounded(direction), Rounded(moment));
    }

    private static Vector3d Rounded(Vector3d vector)
    {
        var (x, y, z) = vector / LineResolution;
        return new Vector3d(Math.Round(x), Math.Round(y), Math.Round(z));
    }

    private readonly record struct Line(Vector3d Direction, Vector3d Moment);
}
