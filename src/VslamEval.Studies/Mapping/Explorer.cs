namespace VslamEval.Studies;

internal enum Ending
{
    /// <summary>The planner has found nothing more that is worth a trip.</summary>
    Explored,
    Budget,

    /// <summary>Goal after goal, the way was blocked.</summary>
    Stuck,
}

/// <summary>
/// The loop that both planners share: turn on the spot and map, choose a goal, drive there.
/// On the way, landmarks place the robot and leave the map as it is, and the scan stops it short of anything that the map lacks.
/// </summary>
internal sealed class Explorer(IRobot robot, Pose2 start, FactorGraph graph, IPlanner planner)
{
    public const double BeamSpacing = Math.PI / 720;

    private const double GuardSpacing = Math.PI / 90;
    private const double GuardMargin = 0.05;

    // What a mapped landmark is trusted to, in metres, when it places the robot.
    private const double MapDeviation = 0.05;

    // Further off its course than this, the robot stops to turn.
    private const double MaxSteering = 0.25;
    private const int MaxBlocked = 20;

    private readonly Robot _specification = robot.Specification;
    private UncertainPose _pose = new(start, default);
    private UncertainPose _leg;
    private Fix? _fix;
    private double _travelled;

    public Pose2 Estimate => _pose.Mean;

    /// <summary>Follows each tick in which the robot moved.</summary>
    public Action Moved { get; set; } = () => { };

    /// <summary>Follows the choice at each goal, with the CPU seconds that mapping and planning took.</summary>
    public Action<Route?, double, double> Planned { get; set; } = (_, _, _) => { };

    public Ending Run(double budget, CancellationToken cancellation)
    {
        for (var blocked = 0; blocked < MaxBlocked; )
        {
            cancellation.ThrowIfCancellationRequested();
            var mapping = Survey();
            var canGoOn = _travelled < budget - Robot.Speed * Robot.Tick;
            var (route, planning) = ThreadClock.Time(() => canGoOn ? planner.Plan() : null);
            Planned(route, mapping, planning);
            if (route is null)
            {
                return canGoOn ? Ending.Explored : Ending.Budget;
            }

            var before = _travelled;
            _ = route.Waypoints.Skip(1).All(waypoint => DriveTo(waypoint, budget));
            blocked = _travelled - before < 0.1 ? blocked + 1 : 0;
        }

        return Ending.Stuck;
    }

    private double Survey()
    {
        var (arrival, leg, fix, looks) = (Estimate, _leg, _fix, new List<Look>());
        for (var look = 0; look < GoalPose.Looks; look++)
        {
            var (before, ticks) = (
                _leg.Mean.Heading,
                look == 0 ? 0 : (int)Math.Ceiling(Math.Tau / GoalPose.Looks / (Robot.TurnRate * Robot.Tick))
            );
            for (var tick = 0; tick < ticks; tick++)
            {
                Step(Math.Tau / GoalPose.Looks / ticks, 0);
            }

            var readings = Enumerable
                .Range(0, Look.Readings)
                .SelectMany(_ => robot.Landmarks())
                .GroupBy(reading => reading.Id)
                .Select(same => new Reading(
                    same.Key,
                    same.Average(reading => reading.Range),
                    same.Select(reading => Point2.Polar(1, reading.Bearing)).Aggregate((a, b) => a + b).Angle
                ));
            looks.Add(new(_leg.Mean.Heading - before, [.. readings], robot.Scan(BeamSpacing, _specification.Range)));
        }

        return ThreadClock
            .Time(() =>
            {
                graph.Add(arrival, leg, looks, fix);
                planner.Observe(looks);
                (_pose, _leg, _fix) = (
                    new(graph.Goals[^1][GoalPose.Looks - 1], UncertainPose.Diagonal(1e-4, 1e-4, 1e-5)),
                    default,
                    null
                );
                return 0;
            })
            .Seconds;
    }

    /// <summary>False where it had to stop before.</summary>
    private bool DriveTo(Point2 waypoint, double budget)
    {
        const double Stride = Robot.Speed * Robot.Tick;
        var (line, most) = (waypoint - Estimate.Position, Robot.TurnRate * Robot.Tick);
        for (
            var ticks = 200 + 10 * line.Length / Stride;
            (waypoint - Estimate.Position).Dot(line) > Stride * line.Length;
            ticks--
        )
        {
            // Aiming half a metre ahead on the line holds the robot to it, and keeps the last steps from circling the waypoint.
            var aim = waypoint + (0.5 - (waypoint - Estimate.Position).Dot(line.Normalized())) * line.Normalized();
            var off = Estimate.Local(aim).Angle;
            var (turn, forward) = Math.Abs(off) > MaxSteering ? (Math.Clamp(off, -most, most), 0) : (off / 4, Stride);
            if (ticks < 0 || (forward > 0 && (_travelled + forward > budget || IsBlocked(Point2.Polar(forward, turn)))))
            {
                return false;
            }

            Step(turn, forward);
        }

        return true;
    }

    private bool IsBlocked(Point2 step) =>
        robot
            .Scan(GuardSpacing, _specification.Radius + 0.25)
            .Any(beam =>
                double.IsFinite(beam.Range)
                && (Point2.Polar(beam.Range, beam.Bearing) - step).Length < _specification.Radius + GuardMargin
            );

    private void Step(double turn, double forward)
    {
        var odometry = robot.Move(turn, forward);
        (_pose, _leg, _travelled) = (
            _pose.After(odometry, _specification, forward, turn),
            _leg.After(odometry, _specification, forward, turn),
            _travelled + forward
        );
        var known = robot.Landmarks().FindAll(reading => graph.Has(reading.Id));
        known.ForEach(reading => _pose = _pose.Given(reading, graph[reading.Id], MapDeviation, _specification));
        _fix =
            known.Count >= Fix.MinLandmarks ? new(Estimate, known, _leg, default)
            : _fix is null ? null
            : _fix with { After = _fix.After.After(odometry, _specification, forward, turn) };
        Moved();
    }
}
