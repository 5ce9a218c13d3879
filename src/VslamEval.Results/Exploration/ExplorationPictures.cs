namespace VslamEval.Results.Exploration;

/// <summary>
/// What the report of <c>explore</c> draws, both in its plots and in its script. To keep the page small, a list of
/// points is a flat array of whole centimetres, with x and y in turn. A list of segments has both ends of each in turn.
/// </summary>
/// <param name="Walls">The segments of the true walls' faces.</param>
/// <param name="Runs">The first run of each planner.</param>
internal sealed record ExplorationPictures(int[] Walls, IReadOnlyList<ExplorationRunPictures> Runs);

/// <summary>The pictures of one run.</summary>
/// <param name="Planner">The planner's name.</param>
/// <param name="Film">The map, goal by goal.</param>
/// <param name="Path">The points of the true path, simplified.</param>
internal sealed record ExplorationRunPictures(string Planner, MapFilm Film, int[] Path);

/// <summary>How a map grew.</summary>
/// <param name="Stills">The map at evenly spaced goals, among which are the first and the last.</param>
/// <param name="Gains">The samples that were weighed at one goal, or null if the planner weighed none.</param>
internal sealed record MapFilm(IReadOnlyList<MapStill> Stills, GainSamples? Gains);

/// <summary>The map at one goal.</summary>
/// <param name="Goal">The goal's number, counted from 1.</param>
/// <param name="Distance">The path length so far in metres.</param>
/// <param name="Coverage">The fraction of the reachable landmarks that is mapped.</param>
/// <param name="Landmarks">The points of the mapped landmarks.</param>
/// <param name="Obstacles">The segments of the obstacles. One without a length is a grid's cell or a lone hit.</param>
/// <param name="Frontier">The points of the frontier.</param>
/// <param name="Goals">The points of the goals so far.</param>
/// <param name="Route">The waypoints to the next goal, of which there are none at the end.</param>
internal sealed record MapStill(
    int Goal,
    double Distance,
    double Coverage,
    int[] Landmarks,
    int[] Obstacles,
    int[] Frontier,
    int[] Goals,
    int[] Route
);

/// <summary>The information gains of the samples from which one goal was chosen.</summary>
/// <param name="Still">The map at the time of the choice.</param>
/// <param name="Places">The points of the samples.</param>
/// <param name="Exploitation">Each sample's gain on known landmarks, in nats.</param>
/// <param name="Exploration">Each sample's expected gain on new landmarks, in nats.</param>
internal sealed record GainSamples(MapStill Still, int[] Places, double[] Exploitation, double[] Exploration);
