using VslamEval.Results.Exploration;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Planning;

namespace VslamEval.Studies.Exploration;

/// <summary>
/// Records a run's map goal by goal, for its report. So that the report of a long run stays small, every second still
/// is dropped whenever they have grown too large together.
/// </summary>
internal sealed class FilmRecorder
{
    private const int MaxCoordinates = 600_000;
    private const int MinStills = 2;

    // The gains are shown for the last choice that was made below this coverage, or else for the first choice.
    private const double MaxCoverageForGains = 0.5;
    private const int GainDecimals = 2;

    private readonly List<MapStill> _stills = [];
    private int _goalsPerStill = 1;
    private MapStill? _lastStill;
    private GainSamples? _gains;

    /// <summary>Records the map at the last goal, with the route that was chosen there.</summary>
    public void Add(GoalProgress progress, FactorGraph graph, IPlanner planner, Route? route)
    {
        var still = new MapStill(
            Goal: graph.Goals.Count,
            Distance: progress.Distance,
            Coverage: progress.Coverage,
            Landmarks: Centimetres.Of(graph.Landmarks.Select(graph.PositionOf)),
            Obstacles: Centimetres.Of(planner.Obstacles),
            Frontier: Centimetres.Of(planner.FrontierPoints),
            Goals: Centimetres.Of(graph.Goals.Select(goal => goal.Position)),
            Route: route is null ? [] : Centimetres.Of(route.Waypoints)
        );
        _lastStill = still;
        if (IsKept(still))
        {
            _stills.Add(still);
        }

        while (_stills.Count > MinStills && _stills.Sum(CoordinateCount) > MaxCoordinates)
        {
            _goalsPerStill *= 2;
            _stills.RemoveAll(earlier => !IsKept(earlier));
        }

        var hasSamples = route is { Samples.Count: > 0 };
        if (hasSamples && (_gains is null || progress.Coverage < MaxCoverageForGains))
        {
            _gains = GainsOf(still, route!.Samples);
        }
    }

    /// <summary>The film, which always ends with the last map.</summary>
    public MapFilm ToFilm()
    {
        List<MapStill> stills = [.. _stills];
        if (_lastStill is not null && !IsKept(_lastStill))
        {
            stills.Add(_lastStill);
        }

        return new MapFilm(stills, _gains);
    }

    private bool IsKept(MapStill still) => (still.Goal - 1) % _goalsPerStill == 0;

    private static int CoordinateCount(MapStill still) =>
        still.Landmarks.Length + still.Obstacles.Length + still.Frontier.Length + still.Goals.Length;

    private static GainSamples GainsOf(MapStill still, IReadOnlyList<GoalSample> samples)
    {
        return new GainSamples(
            still,
            Places: Centimetres.Of(samples.Select(sample => sample.Position)),
            Exploitation: [.. samples.Select(sample => Math.Round(sample.Exploitation, GainDecimals))],
            Exploration: [.. samples.Select(sample => Math.Round(sample.Exploration, GainDecimals))]
        );
    }
}
