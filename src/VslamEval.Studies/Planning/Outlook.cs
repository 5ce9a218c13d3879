namespace VslamEval.Studies;

/// <summary>
/// The free space that a goal's scans showed, as a polygon about it in the frame of its first look.
/// The scans are segmented into flat surfaces. Every other side is a gap: a shadow's edge, or the end of the sensor's range.
/// </summary>
internal sealed class Outlook
{
    // Of the range, since a landmark right at its end may be missed.
    private const double UsableShare = 0.95;
    private const double MaxArc = 0.15;

    private readonly (Point2 At, double Bearing, bool IsSurface)[] _corners;

    public Outlook(Beam[] beams, Robot robot)
    {
        // Points nearer to each other than the robot is wide leave no way between them.
        var (range, corners) = (UsableShare * robot.Range, new List<(Point2, double, bool)>());
        var points = Array.ConvertAll(beams, beam => Point2.Polar(Math.Min(beam.Range, range), beam.Bearing));
        bool Joins(int i, int next) =>
            beams[i].Range < range
                ? beams[next].Range < range && (points[i] - points[next]).Length < 2 * robot.Radius
                : beams[next].Range >= range;
        for (var (first, last) = (0, 0); last < beams.Length; last++)
        {
            var isHit = beams[last].Range < range;
            if (
                last + 1 == beams.Length
                || !Joins(last, last + 1)
                || (!isHit && beams[last].Bearing - beams[first].Bearing > MaxArc)
            )
            {
                var (kept, offset) = (
                    isHit ? Segment.Simplify(points[first..(last + 1)], 0.02 + 5 * robot.ScanNoise) : [0, last - first],
                    first
                );
                kept.AddRange(kept.Count == 1 ? [0] : []);
                corners.AddRange(
                    kept.Select(
                        (i, place) =>
                            (
                                points[offset + i],
                                beams[offset + i].Bearing,
                                isHit && (place + 1 < kept.Count || (last + 1 == beams.Length && Joins(last, 0)))
                            )
                    )
                );
                first = last + 1;
            }
        }

        _corners = [.. corners];
    }

    public int Count => _corners.Length;

    /// <summary>Anticlockwise, so that the unknown lies on the right of each.</summary>
    public IEnumerable<(Segment Side, bool IsSurface)> Sides =>
        _corners.Select(
            (corner, i) => (new Segment(corner.At, _corners[(i + 1) % _corners.Length].At), corner.IsSurface)
        );

    /// <summary>The looks' scans as one, each direction from the look that faces it best, with bearings from the first look's heading.</summary>
    public static Beam[] Panorama(IReadOnlyList<Look> looks, GoalPose goal)
    {
        double[] facing = [.. goal.Headings.Select(heading => heading - goal.Headings[0])];
        double[] around = [facing[^1] - Math.Tau, .. facing, Math.Tau];
        return
        [
            .. looks.SelectMany(
                (look, i) =>
                    look
                        .Scan.Select(beam => beam with { Bearing = beam.Bearing + facing[i] })
                        .Where(beam =>
                            beam.Bearing >= (around[i] + facing[i]) / 2
                            && beam.Bearing < (facing[i] + around[i + 2]) / 2
                        )
            ),
        ];
    }

    public bool Contains(Point2 point)
    {
        var bearing = point.Angle is var angle && angle < _corners[0].Bearing ? angle + Math.Tau : angle;
        var (low, high) = (0, _corners.Length);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = _corners[middle].Bearing <= bearing ? (middle, high) : (low, middle);
        }

        return (_corners[high % _corners.Length].At - _corners[low].At).Cross(point - _corners[low].At) > 0;
    }
}
