using System.Text.Json.Nodes;

namespace VslamEval.Studies;

/// <summary>How an exploration stood at one goal. The pose's errors are means over the ticks since the goal before.</summary>
internal readonly record struct Progress(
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

/// <summary>One planner with one seed, scored against the floor plan. Errors are in the frame of the start, with no alignment.</summary>
internal sealed class ExplorationRun
{
    public static readonly string[] Planners = ["tfg", "frontier"];

    private readonly SimulatedRobot _robot;
    private readonly FactorGraph _graph;
    private readonly IPlanner _planner;
    private readonly List<Progress> _goals = [];
    private readonly List<Pose2> _path = [];

    /// <summary>Explores. With <paramref name="film"/>, it records the map at each goal.</summary>
    public ExplorationRun(
        FloorPlan plan,
        string planner,
        long seed,
        double budget,
        ExplorationFilm? film,
        Action<double> covered,
        CancellationToken cancellation
    )
    {
        (Planner, Seed, Film) = (planner, seed, film);
        (_robot, _graph) = (new(plan, new(Draws.Seed($"robot {seed}"))), new(plan.Robot, plan.Start));
        _planner =
            planner == Planners[0]
                ? new TfgPlanner(_graph, plan.Robot, new(Draws.Seed($"roadmap {seed}")))
                : new FrontierPlanner(_graph, plan.Robot);
        var (explorer, position, orientation, ticks) = (
            new Explorer(_robot, plan.Start, _graph, _planner),
            0.0,
            0.0,
            0
        );
        _path.Add(plan.Start);
        explorer.Moved = () =>
        {
            position += (explorer.Estimate.Position - _robot.Truth.Position).Length;
            (orientation, ticks) = (
                orientation + Math.Abs(Point2.Wrap(explorer.Estimate.Heading - _robot.Truth.Heading)),
                ticks + 1
            );
            _path.Add(_robot.Truth);
        };
        explorer.Planned = (route, mapSeconds, planSeconds) =>
        {
            var errors = plan
                .Tags.Where(tag => _graph.Has(tag.Id))
                .Select(tag => (_graph[tag.Id] - tag.Position).Length)
                .ToList();
            var unseen =
                FactorGraph.EntropyOf(2, -4 * Math.Log(FactorGraph.PriorDeviation)) * (plan.Tags.Count - errors.Count);
            _goals.Add(
                new(
                    _robot.Distance,
                    (double)errors.Count / plan.Tags.Count,
                    _graph.Entropy() + unseen,
                    errors.DefaultIfEmpty(double.NaN).Average(),
                    position / ticks,
                    double.RadiansToDegrees(orientation / ticks),
                    ticks,
                    mapSeconds,
                    planSeconds
                )
            );
            (position, orientation, ticks) = (0, 0, 0);
            InconsistentGoals += _graph.IsConsistent ? 0 : 1;
            film?.Add(_goals[^1], _graph, _planner, route);
            covered(_goals[^1].Coverage);
        };
        Ending = explorer.Run(budget, cancellation);
    }

    public string Planner { get; }

    public long Seed { get; }

    public Ending Ending { get; }

    public int InconsistentGoals { get; private set; }

    public ExplorationFilm? Film { get; }

    public IReadOnlyList<Progress> Goals => _goals;

    /// <summary>The true pose at each tick of motion.</summary>
    public IReadOnlyList<Pose2> Path => _path;

    public double Distance => _robot.Distance;

    public double PositionError => MeanUpTo(double.MaxValue, goal => goal.PositionError);

    /// <summary>The last goal within a distance.</summary>
    public Progress At(double distance) => _goals.FindLast(goal => goal.Distance <= distance + 1e-9);

    /// <summary>Over the ticks up to that goal.</summary>
    public double MeanUpTo(double distance, Func<Progress, double> error) =>
        _goals.FindAll(goal => goal.Distance <= distance + 1e-9) is var goals
            ? goals.Sum(goal => goal.Ticks * error(goal)) / goals.Sum(goal => goal.Ticks)
            : 0;

    public JsonObject ToJson() =>
        new()
        {
            ["seed"] = Seed,
            ["ending"] = Ending.ToString().ToLowerInvariant(),
            ["positionError"] = PositionError,
            ["orientationError"] = MeanUpTo(double.MaxValue, goal => goal.OrientationError),
            ["coverage"] = _goals[^1].Coverage,
            ["distance"] = Distance,
            ["collisions"] = _robot.Collisions,
            ["variables"] = _graph.Landmarks.Count + _graph.Poses + _planner.Variables,
            ["memoryBytes"] = sizeof(double) * _graph.Numbers + _planner.Bytes,
            ["landmarks"] = _graph.Landmarks.Count,
            ["goals"] = _goals.Count,
            ["landmarkError"] = _graph.Landmarks.Count > 0 ? _goals[^1].LandmarkError : null,
            ["entropy"] = _goals[^1].Entropy,
            ["clearance"] = _robot.LeastClearance,
            ["planSeconds"] = _goals.Average(goal => goal.PlanSeconds),
            ["longestPlanSeconds"] = _goals.Max(goal => goal.PlanSeconds),
            ["mapSeconds"] = _goals.Average(goal => goal.MapSeconds),
        };
}
