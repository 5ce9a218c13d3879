using VslamEval.Studies.Factors;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Planning;

/// <summary>Joins the overlapping scans of a goal's looks into one scan of the whole circle.</summary>
internal static class Panorama
{
    /// <summary>
    /// The fraction of the sensor's range that counts as explored. A landmark at its very end may be missed.
    /// </summary>
    public const double UsableRangeFraction = 0.95;

    /// <summary>
    /// Takes each direction from the look that faces it best. The beams have rising bearings, which count from the
    /// heading of the first look.
    /// </summary>
    public static Beam[] Of(IReadOnlyList<Look> looks, GoalPose goal)
    {
        var facing = Array.ConvertAll(goal.Headings, heading => heading - goal.Headings[0]);
        var beams = new List<Beam>();
        for (var look = 0; look < looks.Count; look++)
        {
            // A look's sector reaches half-way to its neighbours on the circle.
            var previous = look == 0 ? facing[^1] - Math.Tau : facing[look - 1];
            var next = look == facing.Length - 1 ? Math.Tau : facing[look + 1];
            var sectorStart = (previous + facing[look]) / 2;
            var sectorEnd = (facing[look] + next) / 2;

            foreach (var beam in looks[look].Scan)
            {
                var bearing = beam.Bearing + facing[look];
                if (bearing >= sectorStart && bearing < sectorEnd)
                {
                    beams.Add(new Beam(bearing, beam.Range));
                }
            }
        }

        return [.. beams];
    }
}
