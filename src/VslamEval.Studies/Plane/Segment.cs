namespace VslamEval.Studies;

/// <summary>A straight piece of a surface or a path. Its ends may be the same.</summary>
internal readonly record struct Segment(Point2 From, Point2 To)
{
    public Point2 Along => To - From;

    public double Length => Along.Length;

    /// <summary>The unit normal on its right, where a wall's face has the open space and an outlook's side the unknown.</summary>
    public Point2 Normal => -1 * Along.Normalized().Left;

    /// <summary>The indices of the points that keep a line within a tolerance of all of them, by Douglas and Peucker's splitting.</summary>
    public static List<int> Simplify(IReadOnlyList<Point2> points, double tolerance)
    {
        var (kept, open) = ((List<int>)[0], new Stack<int>(points.Count > 1 ? [points.Count - 1] : []));
        while (open.TryPeek(out var last))
        {
            var chord = new Segment(points[kept[^1]], points[last]);
            var worst = Enumerable.Range(kept[^1], last - kept[^1]).MaxBy(i => chord.DistanceTo(points[i]));
            if (chord.DistanceTo(points[worst]) > tolerance)
            {
                open.Push(worst);
            }
            else
            {
                kept.Add(open.Pop());
            }
        }

        return kept;
    }

    public Point2 At(double share) => From + share * Along;

    /// <summary>The share of the way at which it comes nearest to a point.</summary>
    public double ShareNearest(Point2 point) =>
        Along.Dot(Along) is > 0 and var square ? Math.Clamp((point - From).Dot(Along) / square, 0, 1) : 0;

    public double DistanceTo(Point2 point) => (At(ShareNearest(point)) - point).Length;

    /// <summary>Segments that do not cross are nearest at an end of one of them.</summary>
    public double DistanceTo(Segment other) =>
        Crossing(other) <= 1
            ? 0
            : Math.Min(
                Math.Min(DistanceTo(other.From), DistanceTo(other.To)),
                Math.Min(other.DistanceTo(From), other.DistanceTo(To))
            );

    /// <summary>The share of the way, which may exceed 1, at which the ray along it meets another; infinite where it does not.</summary>
    public double Crossing(Segment other)
    {
        var (between, inverse) = (other.From - From, 1 / Along.Cross(other.Along));
        var (own, theirs) = (between.Cross(other.Along) * inverse, between.Cross(Along) * inverse);
        return own >= 0 && theirs >= -1e-9 && theirs <= 1 + 1e-9 ? own : double.PositiveInfinity;
    }

    /// <summary>The middles of equal parts, none longer than the spacing.</summary>
    public IEnumerable<Point2> Every(double spacing) =>
        (this, Math.Max(1, (int)Math.Ceiling(Length / spacing))) is var (self, count)
            ? Enumerable.Range(0, count).Select(i => self.At((i + 0.5) / count))
            : [];
}
