namespace VslamEval.Studies;

/// <summary>A place that was weighed as a goal, with what it would tell of known and of new landmarks, in nats.</summary>
internal readonly record struct GoalSample(Point2 At, double Exploitation, double Exploration)
{
    public double Gain => Exploitation + Exploration;
}

/// <summary>The way from the robot to its next goal, and the places that were weighed for it.</summary>
internal sealed record Route(IReadOnlyList<Point2> Waypoints, IReadOnlyList<GoalSample> Samples)
{
    // Beyond this much room at the robot's rim, an obstacle costs nothing.
    public const double Comfort = 0.8;

    /// <summary>The least room that a path leaves there, for the errors of the map and of the pose.</summary>
    public const double Margin = 0.15;

    /// <summary>What a metre costs with this much room: 1 in the open, and ever more as an obstacle gets nearer.</summary>
    public static double CostPerMetre(double room) =>
        1 + 0.1 * Math.Pow(Math.Max(0, Comfort / Math.Max(room, 0.01) - 1), 2);

    /// <summary>Leaves out each waypoint whose neighbours are joined at no greater cost.</summary>
    public static List<Point2> Straighten(IReadOnlyList<Point2> path, Func<Segment, double> cost)
    {
        List<Point2> kept = [path[0]];
        var reached = path.Count > 1 ? cost(new(path[0], path[1])) : 0;
        for (var i = 1; i < path.Count - 1; i++)
        {
            var (direct, next) = (cost(new(kept[^1], path[i + 1])), cost(new(path[i], path[i + 1])));
            var skips = double.IsFinite(direct) && direct <= 1.001 * (reached + next);
            kept.AddRange(skips ? [] : [path[i]]);
            reached = skips ? direct : next;
        }

        return [.. kept, path[^1]];
    }
}

/// <summary>Chooses where to go, from the factor graph and the scans alone.</summary>
internal interface IPlanner
{
    /// <summary>The variables of its map beyond the factor graph's.</summary>
    long Variables { get; }

    /// <summary>What it keeps from goal to goal.</summary>
    long Bytes { get; }

    /// <summary>Its map, for drawing.</summary>
    (IEnumerable<Segment> Obstacles, IEnumerable<Point2> Frontier) Picture { get; }

    /// <summary>Takes the looks of the goal that the graph has just added.</summary>
    void Observe(IReadOnlyList<Look> looks);

    /// <summary>From that goal on; null where exploration is complete.</summary>
    Route? Plan();
}
