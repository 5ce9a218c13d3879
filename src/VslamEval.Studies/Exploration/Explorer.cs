using VslamEval.Results.Exploration;
using VslamEval.Studies.Factors;
using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Planning;
using VslamEval.Studies.Robots;
using VslamEval.Studies.Sampling;

namespace VslamEval.Studies.Exploration;

/// <summary>What was decided at one goal, and what it cost.</summary>
/// <param name="Route">The route to the next goal, or null if the exploration ends here.</param>
/// <param name="MapSeconds">The CPU time that it took to update the map.</param>
/// <param name="PlanSeconds">The CPU time that it took to choose the next goal and its route.</param>
internal sealed record GoalDecision(Route? Route, double MapSeconds, double PlanSeconds);

/// <summary>
/// The loop of active SLAM that both planners share: turn on the spot and update the map, choose a goal, drive there.
/// </summary>
/// <remarks>
/// Mu et al. ask for the controls that leave the map with the least entropy (equation 4, whose "max" is a misprint).
/// That cannot be solved in one go, so they choose one goal at a time (equation 5). The map changes only at goals
/// (section III-C). Between them, known landmarks localise the robot and leave the map as it is, and a short scan stops
/// the robot before anything that the map lacks.
/// </remarks>
internal sealed class Explorer(IRobot robot, Pose2 start, FactorGraph graph, IPlanner planner)
{
    // The scans for the map have four beams a degree.
    private const double MapBeamSpacing = Math.PI / 720;

    // The scan that guards against collisions has a beam every 2°. It reaches this many metres beyond the robot's rim,
    // and forbids a step that would bring the rim within the margin of anything.
    private const double GuardBeamSpacing = Math.PI / 90;
    private const double GuardRange = 0.25;
    private const double GuardMargin = 0.05;

    // The standard deviation in metres that a mapped landmark is given when it localises the robot.
    private const double MappedLandmarkNoise = 0.05;

    // The variances, in m² and rad², with which localisation starts from a goal that the graph has just estimated.
    private const double GoalPositionVariance = 1e-4;
    private const double GoalHeadingVariance = 1e-5;

    // The metres driven and the radians turned in one tick at full speed.
    private const double DriveStep = RobotModel.Speed * RobotModel.TickSeconds;
    private const double TurnStep = RobotModel.TurnRate * RobotModel.TickSeconds;

    // The robot aims this many metres ahead on the line to its waypoint. That holds it to the line, and keeps its last
    // steps from circling the waypoint.
    private const double LookAhead = 0.5;

    // While it drives, each tick corrects this fraction of its error in heading. With an error above the limit, in
    // radians, it stops to turn.
    private const double SteeringGain = 0.25;
    private const double MaxHeadingErrorWhileDriving = 0.25;

    // A waypoint is given up after this many times the ticks of a straight drive, plus the spare ticks.
    private const int DriveTimeFactor = 10;
    private const int SpareTicks = 200;

    // A drive of fewer metres than this counts as blocked. After so many of those in a row, the robot is stuck.
    private const double MinProgress = 0.1;
    private const int MaxBlockedDrives = 20;

    private readonly RobotModel _model = robot.Model;
    private UncertainPose _pose = new(start, Covariance: default);
    private UncertainPose _odometrySinceGoal;
    private PositionFix? _lastFix;
    private double _pathLength;

    /// <summary>The live estimate of the robot's pose.</summary>
    public Pose2 Estimate => _pose.Mean;

    /// <summary>Is called after each tick in which the robot moved.</summary>
    public Action? OnMoved { get; set; }

    /// <summary>Is called at each goal, once the map is updated and the next goal is chosen.</summary>
    public Action<GoalDecision>? OnDecided { get; set; }

    /// <summary>
    /// Explores until the planner is done, the robot is stuck, or it has driven the budget of metres.
    /// </summary>
    public ExplorationEnding Run(double budget, CancellationToken cancellation)
    {
        var blockedDrives = 0;
        while (blockedDrives < MaxBlockedDrives)
        {
            cancellation.ThrowIfCancellationRequested();
            var mapSeconds = MapGoal();

            var hasBudgetLeft = _pathLength < budget - DriveStep;
            var planTimer = ThreadStopwatch.StartNew();
            var route = hasBudgetLeft ? planner.Plan() : null;
            var planSeconds = planTimer.ElapsedSeconds();

            OnDecided?.Invoke(new GoalDecision(route, mapSeconds, planSeconds));
            if (route is null)
            {
                return hasBudgetLeft ? ExplorationEnding.Explored : ExplorationEnding.Budget;
            }

            var pathLengthBefore = _pathLength;
            Follow(route, budget);
            var wasBlocked = _pathLength - pathLengthBefore < MinProgress;
            blockedDrives = wasBlocked ? blockedDrives + 1 : 0;
        }

        return ExplorationEnding.Stuck;
    }

    /// <summary>
    /// Makes the present position a goal of the map, and returns the CPU seconds that the update took.
    /// </summary>
    private double MapGoal()
    {
        // The goal's first look is the pose on arrival, so these are taken before the robot turns.
        var arrival = Estimate;
        var odometry = _odometrySinceGoal;
        var fix = _lastFix;
        var looks = LookAround();

        var timer = ThreadStopwatch.StartNew();
        graph.AddGoal(arrival, odometry, looks, fix);
        planner.Observe(looks);

        var covariance = UncertainPose.Diagonal(GoalPositionVariance, GoalPositionVariance, GoalHeadingVariance);
        _pose = new UncertainPose(graph.Goals[^1].LastLook, covariance);
        _odometrySinceGoal = default;
        _lastFix = null;
        return timer.ElapsedSeconds();
    }

    private List<Look> LookAround()
    {
        var looks = new List<Look>();
        for (var look = 0; look < GoalPose.Looks; look++)
        {
            var headingBefore = _odometrySinceGoal.Mean.Heading;
            if (look > 0)
            {
                TurnOnTheSpot(Math.Tau / GoalPose.Looks);
            }

            var measuredTurn = _odometrySinceGoal.Mean.Heading - headingBefore;
            var landmarks = ReadLandmarksRepeatedly();
            var scan = robot.Scan(MapBeamSpacing, _model.Range);
            looks.Add(new Look(measuredTurn, landmarks, scan));
        }

        return looks;
    }

    private void TurnOnTheSpot(double angle)
    {
        var ticks = (int)Math.Ceiling(angle / TurnStep);
        for (var tick = 0; tick < ticks; tick++)
        {
            Move(new Motion(angle / ticks, Forward: 0));
        }
    }

    /// <summary>Takes all readings of a look, and returns the mean for each landmark.</summary>
    private List<LandmarkReading> ReadLandmarksRepeatedly()
    {
        var readings = new List<LandmarkReading>();
        for (var i = 0; i < Look.Readings; i++)
        {
            readings.AddRange(robot.ReadLandmarks());
        }

        return [.. readings.GroupBy(reading => reading.Id).Select(MeanOf)];
    }

    private static LandmarkReading MeanOf(IGrouping<long, LandmarkReading> readings)
    {
        // Bearings are averaged as unit vectors, since they may lie on both sides of ±π.
        var directionSum = default(Point2);
        foreach (var reading in readings)
        {
            directionSum += Point2.Polar(1, reading.Bearing);
        }

        var meanRange = readings.Average(reading => reading.Range);
        return new LandmarkReading(readings.Key, meanRange, directionSum.Angle);
    }

    /// <summary>Drives along a route as far as it can. Wherever the robot stops is its next goal.</summary>
    private void Follow(Route route, double budget)
    {
        foreach (var waypoint in route.Waypoints.Skip(1))
        {
            if (!TryDriveTo(waypoint, budget))
            {
                return;
            }
        }
    }

    /// <summary>
    /// Drives along the line to a waypoint. It fails if the time or the budget runs out, or at an obstacle.
    /// </summary>
    private bool TryDriveTo(Point2 waypoint, double budget)
    {
        var line = waypoint - Estimate.Position;
        var ticksLeft = SpareTicks + DriveTimeFactor * line.Length / DriveStep;

        // The robot has arrived once no more than one step is left along the line.
        while ((waypoint - Estimate.Position).Dot(line) > DriveStep * line.Length)
        {
            if (ticksLeft < 0)
            {
                return false;
            }

            var motion = Steer(waypoint, line.Normalized());
            if (motion.Forward > 0 && (_pathLength + motion.Forward > budget || IsBlocked(motion)))
            {
                return false;
            }

            Move(motion);
            ticksLeft--;
        }

        return true;
    }

    /// <summary>The motion for the next tick towards a waypoint, on the line with the given direction.</summary>
    private Motion Steer(Point2 waypoint, Point2 direction)
    {
        var distanceLeft = (waypoint - Estimate.Position).Dot(direction);
        var aim = waypoint + (LookAhead - distanceLeft) * direction;
        var headingError = Estimate.ToLocal(aim).Angle;
        if (Math.Abs(headingError) > MaxHeadingErrorWhileDriving)
        {
            return new Motion(Math.Clamp(headingError, -TurnStep, TurnStep), Forward: 0);
        }

        return new Motion(SteeringGain * headingError, DriveStep);
    }

    /// <summary>Scans, and tells whether a motion would take the robot too near to anything in the scan.</summary>
    private bool IsBlocked(Motion motion)
    {
        var destination = motion.Step.Position;
        var beams = robot.Scan(GuardBeamSpacing, _model.Radius + GuardRange);
        return beams.Any(beam =>
            double.IsFinite(beam.Range)
            && (Point2.Polar(beam.Range, beam.Bearing) - destination).Length < _model.Radius + GuardMargin
        );
    }

    /// <summary>Moves for one tick, and localises the robot by its odometry and the known landmarks in view.</summary>
    private void Move(Motion motion)
    {
        var odometry = robot.Move(motion);
        _pose = _pose.Predict(odometry, motion, _model);
        _odometrySinceGoal = _odometrySinceGoal.Predict(odometry, motion, _model);
        _pathLength += motion.Forward;

        var knownLandmarks = robot.ReadLandmarks().FindAll(reading => graph.HasLandmark(reading.Id));
        foreach (var reading in knownLandmarks)
        {
            _pose = _pose.Update(reading, graph.PositionOf(reading.Id), MappedLandmarkNoise, _model);
        }

        if (knownLandmarks.Count >= PositionFix.MinLandmarks)
        {
            _lastFix = new PositionFix(Estimate, knownLandmarks, _odometrySinceGoal, OdometryAfter: default);
        }
        else if (_lastFix is not null)
        {
            _lastFix = _lastFix with { OdometryAfter = _lastFix.OdometryAfter.Predict(odometry, motion, _model) };
        }

        OnMoved?.Invoke();
    }
}
