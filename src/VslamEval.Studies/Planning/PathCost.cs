using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Planning;

/// <summary>The cost of a path. Both planners use it, so that they differ only in their maps and their goals.</summary>
/// <remarks>
/// Section III-E of Mu et al. gives a link the cost of its length plus a penalty for the risk of a collision. The
/// penalty that they print, the squared distance to the nearest obstacle, would draw paths towards obstacles. Ours
/// grows as the clearance c at the robot's rim falls below a comfortable c₀:
/// <code>
///     cost = length · (1 + w · max(0, c₀ / c - 1)²).
/// </code>
/// </remarks>
internal static class PathCost
{
    /// <summary>The clearance c₀ in metres, beyond which an obstacle costs nothing.</summary>
    public const double ComfortableClearance = 0.8;

    /// <summary>The least clearance of a path in metres. It allows for the errors of the map and of the pose.</summary>
    public const double SafetyMargin = 0.15;

    // The weight w.
    private const double PenaltyWeight = 0.1;

    // Less clearance than this many metres costs no more, so that the cost stays finite.
    private const double ClearanceFloor = 0.01;

    // A shortcut may cost this many times as much as the links that it replaces, so that rounding decides no tie.
    private const double ShortcutTolerance = 1.001;

    /// <summary>
    /// What a metre costs with this clearance: 1 in the open, and ever more as an obstacle gets nearer.
    /// </summary>
    public static double PerMetre(double clearance)
    {
        var closeness = Math.Max(0, ComfortableClearance / Math.Max(clearance, ClearanceFloor) - 1);
        return 1 + PenaltyWeight * Math.Pow(closeness, 2);
    }

    /// <summary>Leaves out each waypoint whose neighbours can be joined directly at no greater cost.</summary>
    public static List<Point2> Straighten(IReadOnlyList<Point2> path, Func<Segment, double> costOf)
    {
        List<Point2> kept = [path[0]];

        // This is the cost from the last waypoint that was kept to waypoint i.
        var costToHere = path.Count > 1 ? costOf(new Segment(path[0], path[1])) : 0;
        for (var i = 1; i < path.Count - 1; i++)
        {
            var shortcutCost = costOf(new Segment(kept[^1], path[i + 1]));
            var nextLinkCost = costOf(new Segment(path[i], path[i + 1]));
            if (double.IsFinite(shortcutCost) && shortcutCost <= ShortcutTolerance * (costToHere + nextLinkCost))
            {
                costToHere = shortcutCost;
            }
            else
            {
                kept.Add(path[i]);
                costToHere = nextLinkCost;
            }
        }

        kept.Add(path[^1]);
        return kept;
    }
}
