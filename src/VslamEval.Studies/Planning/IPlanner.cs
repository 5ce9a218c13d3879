using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Planning;

/// <summary>Chooses where the robot goes next, from the factor graph and the scans alone.</summary>
internal interface IPlanner
{
    /// <summary>The number of variables that its map has beyond those of the factor graph.</summary>
    long VariableCount { get; }

    /// <summary>The size of the numbers that it keeps from goal to goal.</summary>
    long StoredBytes { get; }

    /// <summary>The obstacles of its map, for drawing. One without a length is a single point or cell.</summary>
    IEnumerable<Segment> Obstacles { get; }

    /// <summary>The border between the free and the unknown space of its map, for drawing.</summary>
    IEnumerable<Point2> FrontierPoints { get; }

    /// <summary>Updates its map with the looks of the goal that the factor graph has just added.</summary>
    void Observe(IReadOnlyList<Look> looks);

    /// <summary>The route from that goal to the next, or null if the exploration is complete.</summary>
    Route? Plan();
}
