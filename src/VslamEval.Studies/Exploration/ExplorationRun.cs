using VslamEval.Results.Exploration;
using VslamEval.Studies.FeaturePlanning;
using VslamEval.Studies.GridPlanning;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;
using VslamEval.Studies.Sampling;
using VslamEval.Studies.Worlds;

namespace VslamEval.Studies.Exploration;

/// <summary>
/// One planner with one seed in a simulated world, scored against the floor plan as it goes. Errors are in the frame of
/// the start, with no alignment.
/// </summary>
internal sealed class ExplorationRun
{
    public const string Tfg = "tfg";
    public const string Frontier = "frontier";

    /// <summary>The names of the planners.</summary>
    public static readonly string[] Planners = [Tfg, Frontier];

    // A goal that lies beyond a distance by no more than this many metres of rounding counts as within it.
    private const double DistanceTolerance = 1e-9;

    private readonly FloorPlan _plan;
    private readonly SimulatedRobot _robot;
    private readonly FactorGraph _graph;
    private readonly IPlanner _planner;
    private readonly List<GoalProgress> _goals = [];
    private readonly List<Pose2> _path = [];

    // These are sums over the ticks since the last goal.
    private double _positionErrorSum;
    private double _headingErrorSum;
    private int _ticks;

    public ExplorationRun(FloorPlan plan, string planner, long seed, bool recordsFilm)
    {
        Planner = planner;
        Seed = seed;
        Film = recordsFilm ? new FilmRecorder() : null;

        _plan = plan;
        _path.Add(plan.Start);
        _robot = new SimulatedRobot(plan, new Random(RandomDraws.SeedOf($"robot {seed}")));
        _graph = new FactorGraph(plan.Robot, plan.Start);
        if (planner == Tfg)
        {
            _planner = new TfgPlanner(_graph, plan.Robot, new Random(RandomDraws.SeedOf($"roadmap {seed}")));
        }
        else
        {
            _planner = new FrontierPlanner(_graph, plan.Robot);
        }
    }

    public string Planner { get; }

    public long Seed { get; }

    /// <summary>The map at each goal, if this run records it.</summary>
    public FilmRecorder? Film { get; }

    public ExplorationEnding Ending { get; private set; }

    /// <summary>Whether the map failed to fit its own measurements at any goal.</summary>
    public bool HadInconsistentMap { get; private set; }

    public IReadOnlyList<GoalProgress> Goals => _goals;

    /// <summary>The true pose at the start, and after each tick of motion.</summary>
    public IReadOnlyList<Pose2> Path => _path;

    /// <summary>
    /// Explores for at most the budget of metres, and reports the coverage at each goal. Call it once.
    /// </summary>
    public void Explore(double budget, Action<double> reportCoverage, CancellationToken cancellation)
    {
        var explorer = new Explorer(_robot, _plan.Start, _graph, _planner);
        explorer.OnMoved = () => ScoreTick(explorer.Estimate);
        explorer.OnDecided = decision =>
        {
            ScoreGoal(decision);
            reportCoverage(_goals[^1].Coverage);
        };
        Ending = explorer.Run(budget, cancellation);
    }

    /// <summary>The last goal that was reached within a path length.</summary>
    public GoalProgress LastGoalWithin(double distance) => GoalsWithin(distance)[^1];

    /// <summary>The mean error of the position, over the ticks up to the last goal within a path length.</summary>
    public double PositionErrorWithin(double distance) =>
        MeanOverTicks(GoalsWithin(distance), goal => goal.PositionError);

    public ExplorationRunResult ToResult()
    {
        var lastGoal = _goals[^1];
        return new ExplorationRunResult
        {
            Seed = Seed,
            Ending = Ending,
            PositionError = MeanOverTicks(_goals, goal => goal.PositionError),
            OrientationError = MeanOverTicks(_goals, goal => goal.OrientationError),
            Coverage = lastGoal.Coverage,
            Distance = _robot.PathLength,
            Collisions = _robot.Collisions,
            Variables = _graph.Landmarks.Count + _graph.PoseCount + _planner.VariableCount,
            MemoryBytes = sizeof(double) * _graph.StoredNumbers + _planner.StoredBytes,
            Landmarks = _graph.Landmarks.Count,
            Goals = _goals.Count,
            LandmarkError = lastGoal.LandmarkError,
            Entropy = lastGoal.Entropy,
            Clearance = _robot.LeastClearance,
            PlanSeconds = _goals.Average(goal => goal.PlanSeconds),
            LongestPlanSeconds = _goals.Max(goal => goal.PlanSeconds),
            MapSeconds = _goals.Average(goal => goal.MapSeconds),
        };
    }

    private List<GoalProgress> GoalsWithin(double distance) =>
        _goals.FindAll(goal => goal.Distance <= distance + DistanceTolerance);

    /// <summary>Combines the goals' mean errors, each weighted by the number of ticks that it is over.</summary>
    private static double MeanOverTicks(List<GoalProgress> goals, Func<GoalProgress, double> errorOf) =>
        goals.Sum(goal => goal.Ticks * errorOf(goal)) / goals.Sum(goal => goal.Ticks);

    private void ScoreTick(Pose2 estimate)
    {
        var truth = _robot.TruePose;
        _positionErrorSum += (estimate.Position - truth.Position).Length;
        _headingErrorSum += Math.Abs(Point2.WrapAngle(estimate.Heading - truth.Heading));
        _ticks++;
        _path.Add(truth);
    }

    private void ScoreGoal(GoalDecision decision)
    {
        var landmarkErrors = _plan
            .Tags.Where(tag => _graph.HasLandmark(tag.Id))
            .Select(tag => (_graph.PositionOf(tag.Id) - tag.Position).Length)
            .ToList();
        var unseenLandmarks = _plan.Tags.Count - landmarkErrors.Count;

        var progress = new GoalProgress(
            Distance: _robot.PathLength,
            Coverage: (double)landmarkErrors.Count / _plan.Tags.Count,
            Entropy: _graph.Entropy() + FactorGraph.PriorEntropy() * unseenLandmarks,
            LandmarkError: landmarkErrors.Count > 0 ? landmarkErrors.Average() : double.NaN,
            PositionError: _positionErrorSum / _ticks,
            OrientationError: double.RadiansToDegrees(_headingErrorSum / _ticks),
            Ticks: _ticks,
            MapSeconds: decision.MapSeconds,
            PlanSeconds: decision.PlanSeconds
        );
        _goals.Add(progress);
        Film?.Add(progress, _graph, _planner, decision.Route);
        if (!_graph.IsConsistent)
        {
            HadInconsistentMap = true;
        }

        _positionErrorSum = 0;
        _headingErrorSum = 0;
        _ticks = 0;
    }
}
