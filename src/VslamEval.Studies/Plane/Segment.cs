namespace VslamEval.Studies.Plane;

/// <summary>
/// A straight piece of a surface or of a path, whose ends may coincide. A position on it is given as a fraction,
/// which is 0 at <paramref name="From"/> and 1 at <paramref name="To"/>.
/// </summary>
internal readonly record struct Segment(Point2 From, Point2 To)
{
    // A ray that misses a segment by this fraction of its length still hits it, so that rounding lets no ray slip
    // through the corner between two segments.
    private const double EndTolerance = 1e-9;

    /// <summary>The vector from its start to its end.</summary>
    public Point2 Along => To - From;

    public double Length => Along.Length;

    /// <summary>
    /// The unit normal on its right. A wall's face has the open space there, and a side of a visibility polygon has
    /// the unknown space there.
    /// </summary>
    public Point2 Normal => -1 * Along.Normalized().Left;

    public Point2 At(double fraction) => From + fraction * Along;

    /// <summary>The fraction at which the segment comes nearest to a point.</summary>
    public double FractionNearest(Point2 point)
    {
        var squaredLength = Along.Dot(Along);
        if (squaredLength > 0)
        {
            return Math.Clamp((point - From).Dot(Along) / squaredLength, 0, 1);
        }

        return 0;
    }

    public Point2 PointNearest(Point2 point) => At(FractionNearest(point));

    public double DistanceTo(Point2 point) => (PointNearest(point) - point).Length;

    public double DistanceTo(Segment other)
    {
        if (Crossing(other) <= 1)
        {
            return 0;
        }

        // Segments that do not cross are nearest at an end of one of them.
        var toOtherEnds = Math.Min(DistanceTo(other.From), DistanceTo(other.To));
        var fromOwnEnds = Math.Min(other.DistanceTo(From), other.DistanceTo(To));
        return Math.Min(toOtherEnds, fromOwnEnds);
    }

    /// <summary>
    /// The fraction at which the ray along this segment meets another segment. It may exceed 1, and is infinite if the
    /// ray misses.
    /// </summary>
    public double Crossing(Segment other)
    {
        // Cramer's rule solves From + s · Along = other.From + t · other.Along. For parallel segments t is infinite or
        // NaN, and fails the comparisons.
        var betweenStarts = other.From - From;
        var inverseDeterminant = 1 / Along.Cross(other.Along);
        var s = betweenStarts.Cross(other.Along) * inverseDeterminant;
        var t = betweenStarts.Cross(Along) * inverseDeterminant;

        var isHit = s >= 0 && t >= -EndTolerance && t <= 1 + EndTolerance;
        return isHit ? s : double.PositiveInfinity;
    }

    /// <summary>
    /// Divides the segment into equal parts no longer than the spacing, and gives the middle of each.
    /// </summary>
    public IEnumerable<Point2> SampleEvery(double spacing)
    {
        var parts = Math.Max(1, (int)Math.Ceiling(Length / spacing));
        for (var part = 0; part < parts; part++)
        {
            yield return At((part + 0.5) / parts);
        }
    }
}
