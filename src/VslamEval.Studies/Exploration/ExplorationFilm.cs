using System.Text.Json;
using System.Text.Json.Nodes;

namespace VslamEval.Studies;

/// <summary>A run's map goal by goal, for its report. Places are whole centimetres, x and y in turn. Goals are dropped evenly to stay within a budget.</summary>
internal sealed class ExplorationFilm
{
    private const int MaxNumbers = 600_000;

    private readonly List<Still> _stills = [];
    private Still? _last;
    private (Still Still, IReadOnlyList<GoalSample> Samples)? _gains;
    private int _stride = 1;

    public static int[] Centimetres(IEnumerable<Point2> points) =>
        [.. points.SelectMany(point => (int[])[(int)Math.Round(100 * point.X), (int)Math.Round(100 * point.Y)])];

    public static int[] Centimetres(IEnumerable<Segment> segments) =>
        Centimetres(segments.SelectMany(segment => (Point2[])[segment.From, segment.To]));

    /// <summary>Parsed text stays packed, where a node for each number would not.</summary>
    public static JsonNode Packed<T>(T value) =>
        JsonNode.Parse(JsonSerializer.SerializeToUtf8Bytes(value, JsonSerializerOptions.Web))!;

    public void Add(Progress progress, FactorGraph graph, IPlanner planner, Route? route)
    {
        var (obstacles, frontier) = planner.Picture;
        _last = new(
            graph.Goals.Count,
            progress.Distance,
            progress.Coverage,
            Centimetres(graph.Landmarks.Select(id => graph[id])),
            Centimetres(obstacles),
            Centimetres(frontier),
            Centimetres(graph.Goals.Select(goal => goal.Position)),
            Centimetres(route?.Waypoints ?? [])
        );
        _stills.AddRange((_last.Goal - 1) % _stride == 0 ? [_last] : []);
        while (
            _stills.Count > 2
            && _stills.Sum(still =>
                still.Landmarks.Length + still.Obstacles.Length + still.Frontier.Length + still.Goals.Length
            ) > MaxNumbers
        )
        {
            _stride *= 2;
            _stills.RemoveAll(still => (still.Goal - 1) % _stride != 0);
        }

        // The gains are shown for the last choice with less than half of the landmarks known, or else for the first.
        _gains =
            route is { Samples.Count: > 0 } && (_gains is null || progress.Coverage < 0.5)
                ? (_last, route.Samples)
                : _gains;
    }

    public JsonNode ToJson() =>
        Packed(
            new
            {
                Stills = _stills.Append(_last).Distinct(),
                Gains = _gains is var (still, samples)
                    ? new
                    {
                        Still = still,
                        Places = Centimetres(samples.Select(sample => sample.At)),
                        Exploitation = samples.Select(sample => Math.Round(sample.Exploitation, 2)),
                        Exploration = samples.Select(sample => Math.Round(sample.Exploration, 2)),
                    }
                    : null,
            }
        );

    private sealed record Still(
        int Goal,
        double Distance,
        double Coverage,
        int[] Landmarks,
        int[] Obstacles,
        int[] Frontier,
        int[] Goals,
        int[] Route
    );
}
