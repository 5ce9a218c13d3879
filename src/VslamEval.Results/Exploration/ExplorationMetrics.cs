namespace VslamEval.Results.Exploration;

/// <summary>
/// How well a floor plan was explored. The same metrics describe one run, and a planner's runs over several seeds,
/// where each is the mean unless it says otherwise. Errors are in the frame of the start, with no alignment.
/// </summary>
/// <remarks>In JSON, these keys follow those of the record that derives from this one.</remarks>
internal record ExplorationMetrics
{
    /// <summary>The error of the live estimate of the position in metres, as a mean over all ticks of motion.</summary>
    public double PositionError { get; init; }

    /// <summary>The error of the live estimate of the heading in degrees, as a mean over all ticks of motion.</summary>
    public double OrientationError { get; init; }

    /// <summary>The fraction of the reachable landmarks that is in the last map.</summary>
    public double Coverage { get; init; }

    /// <summary>The path length in metres.</summary>
    public double Distance { get; init; }

    /// <summary>How often the robot ran into a wall. Over several seeds, this is the total.</summary>
    public double Collisions { get; init; }

    /// <summary>The number of poses and landmarks, plus the planner's bare wall ends or grid cells.</summary>
    public double Variables { get; init; }

    /// <summary>The size of the numbers that are kept from goal to goal, without the runtime's overhead.</summary>
    public double MemoryBytes { get; init; }

    /// <summary>The number of landmarks in the last map.</summary>
    public double Landmarks { get; init; }

    /// <summary>The number of positions at which the robot looked round.</summary>
    public double Goals { get; init; }

    /// <summary>The mean error of the last map's landmarks in metres, or NaN if it has none.</summary>
    public double LandmarkError { get; init; }

    /// <summary>The entropy of all landmarks in nats. One that was not seen counts with its prior.</summary>
    public double Entropy { get; init; }

    /// <summary>
    /// The least distance of the robot's rim from a wall, up to a metre. Over several seeds, the least.
    /// </summary>
    public double Clearance { get; init; }

    /// <summary>The mean CPU time of choosing a goal and its path.</summary>
    public double PlanSeconds { get; init; }

    /// <summary>The CPU time of the slowest such choice. Over several seeds, this is the slowest of all.</summary>
    public double LongestPlanSeconds { get; init; }

    /// <summary>The mean CPU time of updating the map at a goal.</summary>
    public double MapSeconds { get; init; }
}
