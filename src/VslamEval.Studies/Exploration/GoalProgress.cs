namespace VslamEval.Studies.Exploration;

/// <summary>How an exploration stood at one goal.</summary>
/// <param name="Distance">The path length so far in metres.</param>
/// <param name="Coverage">The fraction of the reachable landmarks that is mapped.</param>
/// <param name="Entropy">The entropy of all landmarks in nats. One that was not seen counts with its prior.</param>
/// <param name="LandmarkError">The mean error of the mapped landmarks in metres, or NaN if there are none.</param>
/// <param name="PositionError">The mean error of the position in metres, since the goal before.</param>
/// <param name="OrientationError">The mean error of the heading in degrees, since the goal before.</param>
/// <param name="Ticks">The number of ticks that those two means are over.</param>
/// <param name="MapSeconds">The CPU time that it took to update the map.</param>
/// <param name="PlanSeconds">The CPU time that it took to choose the next goal and its route.</param>
internal readonly record struct GoalProgress(
    double Distance,
    double Coverage,
    double Entropy,
    double LandmarkError,
    double PositionError,
    double OrientationError,
    int Ticks,
    double MapSeconds,
    double PlanSeconds
);
