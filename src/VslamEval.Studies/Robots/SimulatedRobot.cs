using VslamEval.Studies.Plane;
using VslamEval.Studies.Sampling;
using VslamEval.Studies.Worlds;

namespace VslamEval.Studies.Robots;

/// <summary>
/// A robot in a floor plan. It moves exactly as it is told unless a wall stops it, and all that it senses is noisy.
/// </summary>
internal sealed class SimulatedRobot : IRobot
{
    // The list of landmarks that may be in range is renewed after this many metres.
    private const double RelistingDistance = 2;

    // The clearance at the robot's rim is measured up to this many metres.
    private const double MaxClearance = 1;

    private readonly FloorPlan _plan;
    private readonly Random _random;
    private Tag[]? _nearbyTags;
    private Point2 _nearbyTagsListedAt;
    private bool _isTouchingWall;

    public SimulatedRobot(FloorPlan plan, Random random)
    {
        _plan = plan;
        _random = random;
        TruePose = plan.Start;
        LeastClearance = ClearanceAlong(new Segment(plan.Start.Position, plan.Start.Position));
    }

    public RobotModel Model => _plan.Robot;

    public Pose2 TruePose { get; private set; }

    /// <summary>The metres that it has driven.</summary>
    public double PathLength { get; private set; }

    /// <summary>How often it has run into a wall. Pushing on against the wall does not count again.</summary>
    public int Collisions { get; private set; }

    /// <summary>The least distance that its rim has had from any wall, up to a metre.</summary>
    public double LeastClearance { get; private set; }

    public Pose2 Move(Motion motion)
    {
        var trueMotion = StopAtWalls(motion);
        var step = trueMotion.Step;
        TruePose *= step;
        PathLength += Math.Abs(trueMotion.Forward);

        var unitNoiseX = _random.NextGaussian(standardDeviation: 1);
        var unitNoiseY = _random.NextGaussian(standardDeviation: 1);
        var positionError = Math.Sqrt(Model.PositionVariance(trueMotion)) * new Point2(unitNoiseX, unitNoiseY);
        var headingError = _random.NextGaussian(Math.Sqrt(Model.HeadingVariance(trueMotion)));
        return new Pose2(step.Position + positionError, step.Heading + headingError);
    }

    public List<LandmarkReading> ReadLandmarks()
    {
        var position = TruePose.Position;
        var forward = TruePose.Forward;
        var leastCosine = Math.Cos(Model.FieldOfView / 2);

        var readings = new List<LandmarkReading>();
        foreach (var tag in TagsNear(position))
        {
            var offset = tag.Position - position;
            var isInFieldOfView = offset.Dot(forward) >= leastCosine * offset.Length;
            if (!isInFieldOfView || !tag.IsVisibleFrom(position, Model.Range, _plan.Faces))
            {
                continue;
            }

            var noise = Model.ReadingNoiseAt(offset.Length);
            var range = offset.Length + _random.NextGaussian(noise.Range);
            var bearing = offset.Angle - TruePose.Heading + _random.NextGaussian(noise.Bearing);
            readings.Add(new LandmarkReading(tag.Id, range, Point2.WrapAngle(bearing)));
        }

        return readings;
    }

    public Beam[] Scan(double beamSpacing, double maxRange)
    {
        var beamsToEachSide = (int)(Model.FieldOfView / 2 / beamSpacing);
        var rayLength = Math.Min(maxRange, Model.Range);

        var beams = new Beam[2 * beamsToEachSide + 1];
        for (var i = 0; i < beams.Length; i++)
        {
            var bearing = (i - beamsToEachSide) * beamSpacing;
            beams[i] = new Beam(bearing, MeasureRange(bearing, rayLength));
        }

        return beams;
    }

    private double MeasureRange(double bearing, double rayLength)
    {
        var rayEnd = TruePose.Position + Point2.Polar(rayLength, TruePose.Heading + bearing);
        var hitFraction = _plan.Faces.Cast(new Segment(TruePose.Position, rayEnd));
        if (!double.IsFinite(hitFraction))
        {
            return double.PositiveInfinity;
        }

        return hitFraction * rayLength + _random.NextGaussian(Model.ScanNoise);
    }

    /// <summary>
    /// Records how near a motion comes to the walls, and returns what is left of it. A robot that would touch a wall
    /// turns, but does not drive.
    /// </summary>
    private Motion StopAtWalls(Motion motion)
    {
        if (motion.Forward == 0)
        {
            return motion;
        }

        var destination = TruePose * motion.Step.Position;
        var clearance = ClearanceAlong(new Segment(TruePose.Position, destination));
        LeastClearance = Math.Clamp(clearance, 0, LeastClearance);

        var touchesWall = clearance < 0;
        if (touchesWall && !_isTouchingWall)
        {
            Collisions++;
        }

        _isTouchingWall = touchesWall;
        return touchesWall ? motion with { Forward = 0 } : motion;
    }

    private double ClearanceAlong(Segment path) =>
        _plan.Faces.Clearance(path, Model.Radius + MaxClearance) - Model.Radius;

    /// <summary>
    /// A list that holds every landmark in range, so that a reading need not go through the whole plan.
    /// </summary>
    private Tag[] TagsNear(Point2 position)
    {
        if (_nearbyTags is null || (_nearbyTagsListedAt - position).Length > RelistingDistance)
        {
            var radius = Model.Range + RelistingDistance;
            _nearbyTags = ListTagsWithin(radius, position);
            _nearbyTagsListedAt = position;
        }

        return _nearbyTags;
    }

    private Tag[] ListTagsWithin(double radius, Point2 centre) =>
        [.. _plan.Tags.Where(tag => (tag.Position - centre).Length <= radius)];
}
