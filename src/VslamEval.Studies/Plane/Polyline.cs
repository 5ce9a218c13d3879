namespace VslamEval.Studies.Plane;

/// <summary>Operations on a line through a list of points.</summary>
internal static class Polyline
{
    /// <summary>
    /// Simplifies a line by the method of Douglas and Peucker: a chord is split at the point that lies furthest from
    /// it, until every point is within the tolerance of its chord.
    /// </summary>
    /// <returns>The indices of the points that are kept, in rising order, with the first and the last.</returns>
    public static List<int> Simplify(IReadOnlyList<Point2> points, double tolerance)
    {
        List<int> kept = [0];
        var pendingEnds = new Stack<int>();
        if (points.Count > 1)
        {
            pendingEnds.Push(points.Count - 1);
        }

        while (pendingEnds.TryPeek(out var end))
        {
            var start = kept[^1];
            var chord = new Segment(points[start], points[end]);
            var furthest = Enumerable.Range(start, end - start).MaxBy(index => chord.DistanceTo(points[index]));
            if (chord.DistanceTo(points[furthest]) > tolerance)
            {
                pendingEnds.Push(furthest);
            }
            else
            {
                kept.Add(pendingEnds.Pop());
            }
        }

        return kept;
    }
}
