namespace VslamEval.Studies;

/// <summary>A robot in a floor plan. It moves as it is told unless a wall is in the way, and all that it senses is noisy.</summary>
internal sealed class SimulatedRobot(FloorPlan plan, Random random) : IRobot
{
    // The landmarks that may be in range are listed anew after this far.
    private const double Stride = 2;

    private (Point2 At, Tag[] Tags)? _near;
    private bool _isTouching;

    public Robot Specification => plan.Robot;

    public Pose2 Truth { get; private set; } = plan.Start;

    public double Distance { get; private set; }

    /// <summary>The times that it ran into a wall.</summary>
    public int Collisions { get; private set; }

    /// <summary>The least room that its rim has had, up to a metre.</summary>
    public double LeastClearance { get; private set; } =
        plan.Faces.Clearance(plan.Start.Position, plan.Robot.Radius + 1) - plan.Robot.Radius;

    public Pose2 Move(double turn, double forward)
    {
        var next = Truth * new Pose2(Point2.Polar(forward, turn), turn);
        if (forward != 0)
        {
            var clearance =
                plan.Faces.Clearance(new Segment(Truth.Position, next.Position), plan.Robot.Radius + 1)
                - plan.Robot.Radius;
            Collisions += clearance < 0 && !_isTouching ? 1 : 0;
            (_isTouching, LeastClearance, forward) = (
                clearance < 0,
                Math.Clamp(clearance, 0, LeastClearance),
                clearance < 0 ? 0 : forward
            );
        }

        var (step, (position, heading)) = (
            new Pose2(Point2.Polar(forward, turn), turn),
            plan.Robot.Variances(forward, turn)
        );
        (Truth, Distance) = (Truth * step, Distance + Math.Abs(forward));
        return new(
            step.Position + Math.Sqrt(position) * new Point2(random.Normal(1), random.Normal(1)),
            turn + random.Normal(Math.Sqrt(heading))
        );
    }

    public List<Reading> Landmarks()
    {
        var (robot, place, forward, readings) = (plan.Robot, Truth.Position, Truth.Forward, new List<Reading>());
        if (_near is not var (at, tags) || (at - place).Length > Stride)
        {
            _near = (place, tags = [.. plan.Tags.Where(tag => (tag.Position - place).Length <= robot.Range + Stride)]);
        }

        var least = Math.Cos(robot.FieldOfView / 2);
        foreach (var tag in tags)
        {
            var sight = tag.Position - place;
            if (sight.Dot(forward) >= least * sight.Length && tag.IsSeenFrom(place, robot.Range, plan.Faces))
            {
                readings.Add(
                    new(
                        tag.Id,
                        sight.Length + random.Normal(robot.RangeDeviation(sight.Length)),
                        Point2.Wrap(sight.Angle - Truth.Heading + random.Normal(robot.BearingNoise))
                    )
                );
            }
        }

        return readings;
    }

    public Beam[] Scan(double spacing, double range)
    {
        var (half, reach) = ((int)(plan.Robot.FieldOfView / 2 / spacing), Math.Min(range, plan.Robot.Range));
        var beams = new Beam[2 * half + 1];
        for (var i = 0; i < beams.Length; i++)
        {
            var bearing = (i - half) * spacing;
            var share = plan.Faces.Cast(
                new(Truth.Position, Truth.Position + Point2.Polar(reach, Truth.Heading + bearing))
            );
            beams[i] = new(
                bearing,
                double.IsFinite(share) ? share * reach + random.Normal(plan.Robot.ScanNoise) : share
            );
        }

        return beams;
    }
}
