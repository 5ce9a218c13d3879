using VslamEval.Files;
using VslamEval.Results.Exploration;
using VslamEval.Steps;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;
using VslamEval.Studies.Worlds;

namespace VslamEval.Studies.Exploration;

/// <summary>Which runs an <see cref="ExplorationStudy"/> makes.</summary>
/// <param name="Planners">The names of the planners.</param>
/// <param name="FirstSeed">The seed of each planner's first run. The others count up from it.</param>
/// <param name="SeedCount">The number of runs of each planner.</param>
/// <param name="Budget">The most metres that a run may drive.</param>
internal sealed record ExplorationOptions(IReadOnlyList<string> Planners, long FirstSeed, int SeedCount, double Budget);

/// <summary>The runs of several planners over several seeds in one world, and their results side by side.</summary>
internal sealed class ExplorationStudy
{
    // Planners are compared at this many equal steps of the shortest of their mean path lengths.
    private const int ComparedDistances = 4;

    // The drawn path stays within this many metres of the true one.
    private const double DrawnPathTolerance = 0.05;

    // Angles go to radians and back, so they are rounded to this many decimals to read as they were written.
    private const int DegreeDecimals = 9;

    private readonly FloorPlan _plan;
    private readonly ExplorationOptions _options;
    private readonly List<IGrouping<string, ExplorationRun>> _runsByPlanner;

    private ExplorationStudy(FloorPlan plan, ExplorationOptions options, ExplorationRun[] runs)
    {
        _plan = plan;
        _options = options;
        _runsByPlanner = [.. runs.GroupBy(run => run.Planner)];
    }

    /// <summary>
    /// The first planner with the first seed. It stands for the study, and its path is the one written.
    /// </summary>
    public ExplorationRun FirstRun => _runsByPlanner[0].First();

    /// <summary>Makes all runs in parallel. Progress is their mean coverage, as a percentage out of 100.</summary>
    public static ExplorationStudy Run(
        FloorPlan plan,
        ExplorationOptions options,
        int threads,
        Action<long, long> reportProgress,
        CancellationToken cancellation
    )
    {
        var runs = new ExplorationRun[options.Planners.Count * options.SeedCount];
        var percentMapped = new int[runs.Length];

        void ReportCoverage(int runIndex, double coverage)
        {
            percentMapped[runIndex] = (int)(100 * coverage);
            reportProgress(percentMapped.Sum() / runs.Length, 100);
        }

        void MakeRun(int runIndex)
        {
            var planner = options.Planners[runIndex / options.SeedCount];
            var seedIndex = runIndex % options.SeedCount;
            var run = new ExplorationRun(plan, planner, options.FirstSeed + seedIndex, recordsFilm: seedIndex == 0);
            run.Explore(options.Budget, coverage => ReportCoverage(runIndex, coverage), cancellation);
            runs[runIndex] = run;
        }

        Workers.ForEach(Enumerable.Range(0, runs.Length), MakeRun, cancellation, threads);
        return new ExplorationStudy(plan, options, runs);
    }

    public ExplorationSummary Summarise()
    {
        var planners = _runsByPlanner.ConvertAll(ResultOfPlanner);
        var size = _plan.Extent.Size;
        return new ExplorationSummary(planners[0])
        {
            Seed = _options.FirstSeed,
            Seeds = planners[0].Runs.Count,
            Budget = _options.Budget,
            Planner = planners[0].Planner,
            World = new ExploredWorld(_plan.Name, size.X, size.Y, _plan.Tags.Count),
            Robot = Describe(_plan.Robot),
            Planners = planners,
            EqualDistance = CompareAtEqualDistances(),
            Warnings = [.. _plan.Warnings, .. ExplorationWarnings.Of(_runsByPlanner, _plan.Robot)],
        };
    }

    /// <summary>What the report draws: the floor plan, and each planner's first run.</summary>
    public ExplorationPictures Pictures()
    {
        var runs = _runsByPlanner.ConvertAll(ofPlanner => PicturesOf(ofPlanner.First()));
        return new ExplorationPictures(Centimetres.Of(_plan.Faces.Segments), runs);
    }

    /// <summary>Writes a data file with a row for each goal of each run.</summary>
    public void SaveProgress(string path)
    {
        using var file = new DataFile(
            path,
            "A row for each goal; planner is a position in the list `planners` of summary.json. "
                + "Metres, degrees and nats; the pose's errors are means since the goal before.",
            "planner",
            "seed",
            "goal",
            "distance",
            "coverage",
            "entropy",
            "landmarkError",
            "positionError",
            "orientationError",
            "mapSeconds",
            "planSeconds"
        );
        foreach (var (plannerIndex, runs) in _runsByPlanner.Index())
        {
            foreach (var run in runs)
            {
                AddRows(file, plannerIndex, run);
            }
        }
    }

    private static void AddRows(DataFile file, int plannerIndex, ExplorationRun run)
    {
        foreach (var (goalIndex, goal) in run.Goals.Index())
        {
            file.Add(
                plannerIndex,
                run.Seed,
                goalIndex + 1,
                goal.Distance,
                goal.Coverage,
                goal.Entropy,
                goal.LandmarkError,
                goal.PositionError,
                goal.OrientationError,
                goal.MapSeconds,
                goal.PlanSeconds
            );
        }
    }

    /// <summary>
    /// Takes each metric's mean over the seeds. For what must never happen, it takes the total or the worst.
    /// </summary>
    private static PlannerResult ResultOfPlanner(IGrouping<string, ExplorationRun> ofPlanner)
    {
        var runs = ofPlanner.Select(run => run.ToResult()).ToList();
        var overAllSeeds = new ExplorationMetrics
        {
            PositionError = runs.Average(run => run.PositionError),
            OrientationError = runs.Average(run => run.OrientationError),
            Coverage = runs.Average(run => run.Coverage),
            Distance = runs.Average(run => run.Distance),
            Collisions = runs.Sum(run => run.Collisions),
            Variables = runs.Average(run => run.Variables),
            MemoryBytes = runs.Average(run => run.MemoryBytes),
            Landmarks = runs.Average(run => run.Landmarks),
            Goals = runs.Average(run => run.Goals),
            LandmarkError = runs.Average(run => run.LandmarkError),
            Entropy = runs.Average(run => run.Entropy),
            Clearance = runs.Min(run => run.Clearance),
            PlanSeconds = runs.Average(run => run.PlanSeconds),
            LongestPlanSeconds = runs.Max(run => run.LongestPlanSeconds),
            MapSeconds = runs.Average(run => run.MapSeconds),
        };
        return new PlannerResult(overAllSeeds) { Runs = runs, Planner = ofPlanner.Key };
    }

    /// <summary>
    /// A planner that drives further ends with a better map, so this compares them for the same effort.
    /// </summary>
    private List<PlannerAtDistance> CompareAtEqualDistances()
    {
        var shortestDistance = _runsByPlanner.Min(runs => runs.Average(run => run.Goals[^1].Distance));
        var rows = new List<PlannerAtDistance>();
        for (var step = 1; step <= ComparedDistances; step++)
        {
            var distance = step * shortestDistance / ComparedDistances;
            rows.AddRange(_runsByPlanner.Select(runs => StandingAt(distance, runs)));
        }

        return rows;
    }

    private static PlannerAtDistance StandingAt(double distance, IGrouping<string, ExplorationRun> runs)
    {
        var goals = runs.Select(run => run.LastGoalWithin(distance)).ToList();
        return new PlannerAtDistance(
            distance,
            Planner: runs.Key,
            Coverage: goals.Average(goal => goal.Coverage),
            Entropy: goals.Average(goal => goal.Entropy),
            LandmarkError: goals.Average(goal => goal.LandmarkError),
            PositionError: runs.Average(run => run.PositionErrorWithin(distance))
        );
    }

    private static ExploringRobot Describe(RobotModel robot)
    {
        static double Degrees(double radians) => Math.Round(double.RadiansToDegrees(radians), DegreeDecimals);

        return new ExploringRobot(
            robot.Radius,
            robot.Range,
            Degrees(robot.FieldOfView),
            robot.DistanceNoise,
            Degrees(robot.HeadingNoise),
            robot.RangeNoise,
            Degrees(robot.BearingNoise),
            robot.ScanNoise
        );
    }

    private static ExplorationRunPictures PicturesOf(ExplorationRun run)
    {
        var positions = run.Path.Select(pose => pose.Position).ToList();
        var corners = Polyline.Simplify(positions, DrawnPathTolerance).Select(index => positions[index]);
        return new ExplorationRunPictures(run.Planner, run.Film!.ToFilm(), Centimetres.Of(corners));
    }
}
