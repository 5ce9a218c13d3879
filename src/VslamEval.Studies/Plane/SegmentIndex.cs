using System.Runtime.CompilerServices;

namespace VslamEval.Studies.Plane;

/// <summary>
/// Segments sorted into square buckets, so that the cost of a ray or of a distance depends on the segments nearby, and
/// not on the size of the map.
/// </summary>
internal sealed class SegmentIndex
{
    // The side of a bucket in metres.
    private const double BucketSide = 1.5;

    // Half of a bucket's diagonal over its side, rounded up. A segment further from the centre misses the bucket.
    private const double HalfDiagonal = 0.71;

    // In metres. A segment on the border between two buckets goes into both, however it is rounded.
    private const double BorderTolerance = 1e-6;

    // The metres by which the buckets reach further than the longest ray needs.
    private const double ExtentMargin = 1;

    private readonly CellGrid _grid;
    private readonly Segment[][] _buckets;

    public SegmentIndex(IReadOnlyList<Segment> segments, double maxRayLength)
    {
        Segments = segments;

        // Every ray that is long enough to meet a segment starts inside the buckets.
        var ends = segments.SelectMany(segment => new[] { segment.From, segment.To });
        var extent = Box.Around(ends.DefaultIfEmpty()).Grown(maxRayLength + ExtentMargin);
        _grid = new CellGrid(extent, BucketSide);
        _buckets = SortIntoBuckets(segments, _grid);
    }

    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>
    /// The fraction of a ray at which it first meets a segment, or infinity if it gets to its end. The ray must be no
    /// longer than the index was built for.
    /// </summary>
    /// <remarks>
    /// The ray walks from bucket to bucket, each time over the border that it reaches first, and stops once that border
    /// lies beyond the nearest hit so far.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cast(Segment ray)
    {
        var along = ray.Along;
        var column = _grid.ColumnOf(ray.From.X);
        var row = _grid.RowOf(ray.From.Y);

        // All of these are fractions of the ray.
        var columnWidth = _grid.Side / Math.Abs(along.X);
        var rowHeight = _grid.Side / Math.Abs(along.Y);
        var nextColumnAt = FirstBorder(_grid.Origin.X, column, ray.From.X, along.X);
        var nextRowAt = FirstBorder(_grid.Origin.Y, row, ray.From.Y, along.Y);
        var nearestHit = double.PositiveInfinity;

        while ((uint)column < _grid.Columns && (uint)row < _grid.Rows)
        {
            foreach (var segment in _buckets[row * _grid.Columns + column])
            {
                var hit = ray.Crossing(segment);
                if (hit < nearestHit)
                {
                    nearestHit = hit;
                }
            }

            if (Math.Min(nextColumnAt, nextRowAt) >= Math.Min(nearestHit, 1))
            {
                break;
            }

            if (nextColumnAt < nextRowAt)
            {
                column += Math.Sign(along.X);
                nextColumnAt += columnWidth;
            }
            else
            {
                row += Math.Sign(along.Y);
                nextRowAt += rowHeight;
            }
        }

        return nearestHit <= 1 ? nearestHit : double.PositiveInfinity;
    }

    /// <summary>
    /// Whether no segment lies between two points. The last <paramref name="ignoredEnd"/> metres do not count.
    /// </summary>
    public bool IsClear(Point2 from, Point2 to, double ignoredEnd = 0)
    {
        var ray = new Segment(from, to);
        return Cast(ray) >= 1 - ignoredEnd / ray.Length;
    }

    /// <summary>The distance from a point to the nearest segment, or the limit if that is less.</summary>
    public double Clearance(Point2 point, double limit) => Clearance(new Segment(point, point), limit);

    /// <summary>The distance from a path to the nearest segment, or the limit if that is less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Clearance(Segment path, double limit)
    {
        var firstColumn = _grid.ColumnOf(Math.Min(path.From.X, path.To.X) - limit);
        var lastColumn = _grid.ColumnOf(Math.Max(path.From.X, path.To.X) + limit);
        var firstRow = _grid.RowOf(Math.Min(path.From.Y, path.To.Y) - limit);
        var lastRow = _grid.RowOf(Math.Max(path.From.Y, path.To.Y) + limit);

        var isPoint = path.From == path.To;
        var nearest = limit;
        for (var row = firstRow; row <= lastRow && nearest > 0; row++)
        {
            for (var column = firstColumn; column <= lastColumn; column++)
            {
                foreach (var segment in _buckets[row * _grid.Columns + column])
                {
                    var distance = isPoint ? segment.DistanceTo(path.From) : path.DistanceTo(segment);
                    nearest = Math.Min(nearest, distance);
                }
            }
        }

        return nearest;
    }

    private static Segment[][] SortIntoBuckets(IReadOnlyList<Segment> segments, CellGrid grid)
    {
        var buckets = new List<Segment>?[grid.Count];
        foreach (var segment in segments)
        {
            var bounds = Box.Around([segment.From, segment.To]).Grown(BorderTolerance);
            foreach (var cell in grid.CellsIn(bounds))
            {
                if (segment.DistanceTo(grid.CentreOf(cell)) < HalfDiagonal * grid.Side)
                {
                    buckets[cell] ??= [];
                    buckets[cell]!.Add(segment);
                }
            }
        }

        return Array.ConvertAll(buckets, bucket => bucket?.ToArray() ?? []);
    }

    /// <summary>Along one axis, the fraction of a ray at which it leaves the bucket that it starts in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FirstBorder(double gridOrigin, int bucket, double rayStart, double rayAlong)
    {
        if (rayAlong == 0)
        {
            return double.PositiveInfinity;
        }

        var border = rayAlong > 0 ? bucket + 1 : bucket;
        return (gridOrigin + border * _grid.Side - rayStart) / rayAlong;
    }
}
