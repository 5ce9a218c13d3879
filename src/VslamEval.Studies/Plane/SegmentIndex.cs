using System.Runtime.CompilerServices;

namespace VslamEval.Studies;

/// <summary>Segments sorted into square buckets, so that a ray or a distance costs what lies near it and not what there is.</summary>
internal sealed class SegmentIndex
{
    private readonly Cells _cells;
    private readonly Segment[][] _buckets;

    public SegmentIndex(IReadOnlyList<Segment> segments, double reach)
    {
        // Every ray up to the reach that can meet a segment starts inside the buckets.
        (Segments, _cells) = (
            segments,
            new(
                Box.Around(segments.SelectMany(segment => (Point2[])[segment.From, segment.To]).DefaultIfEmpty())
                    .Grown(reach + 1),
                1.5
            )
        );
        var buckets = new List<Segment>?[_cells.Count];
        foreach (var segment in segments)
        {
            foreach (
                var cell in _cells
                    .In(Box.Around([segment.From, segment.To]).Grown(1e-6))
                    .Where(cell => segment.DistanceTo(_cells.Centre(cell)) < 0.71 * _cells.Side)
            )
            {
                (buckets[cell] ??= []).Add(segment);
            }
        }

        _buckets = Array.ConvertAll(buckets, bucket => bucket?.ToArray() ?? []);
    }

    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>The share of a ray, no longer than the reach, at which it first meets a segment; infinite where it gets to its end. It walks from bucket to bucket.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cast(Segment ray)
    {
        var (column, row, along) = (_cells.ColumnOf(ray.From.X), _cells.RowOf(ray.From.Y), ray.Along);
        var (across, up) = (_cells.Side / Math.Abs(along.X), _cells.Side / Math.Abs(along.Y));
        var nextColumn =
            along.X == 0
                ? across
                : (_cells.Origin.X + (column + (along.X > 0 ? 1 : 0)) * _cells.Side - ray.From.X) / along.X;
        var nextRow =
            along.Y == 0 ? up : (_cells.Origin.Y + (row + (along.Y > 0 ? 1 : 0)) * _cells.Side - ray.From.Y) / along.Y;
        var first = double.PositiveInfinity;
        while ((uint)column < _cells.Columns && (uint)row < _cells.Rows)
        {
            foreach (var segment in _buckets[row * _cells.Columns + column])
            {
                first = ray.Crossing(segment) is var share && share < first ? share : first;
            }

            if (Math.Min(nextColumn, nextRow) >= Math.Min(first, 1))
            {
                break;
            }

            if (nextColumn < nextRow)
            {
                (column, nextColumn) = (column + Math.Sign(along.X), nextColumn + across);
            }
            else
            {
                (row, nextRow) = (row + Math.Sign(along.Y), nextRow + up);
            }
        }

        return first <= 1 ? first : double.PositiveInfinity;
    }

    /// <summary>Whether nothing lies between two points, but for the last stretch of the given length.</summary>
    public bool Sees(Point2 from, Point2 to, double spared = 0) =>
        new Segment(from, to) is var ray && Cast(ray) >= 1 - spared / ray.Length;

    public double Clearance(Point2 point, double most) => Clearance(new Segment(point, point), most);

    /// <summary>The distance to the nearest segment, or <paramref name="most"/> where that is less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Clearance(Segment path, double most)
    {
        var (left, right) = (
            _cells.ColumnOf(Math.Min(path.From.X, path.To.X) - most),
            _cells.ColumnOf(Math.Max(path.From.X, path.To.X) + most)
        );
        var (bottom, top) = (
            _cells.RowOf(Math.Min(path.From.Y, path.To.Y) - most),
            _cells.RowOf(Math.Max(path.From.Y, path.To.Y) + most)
        );
        for (var row = bottom; row <= top && most > 0; row++)
        {
            for (var column = left; column <= right; column++)
            {
                foreach (var segment in _buckets[row * _cells.Columns + column])
                {
                    most = Math.Min(
                        most,
                        path.From == path.To ? segment.DistanceTo(path.From) : path.DistanceTo(segment)
                    );
                }
            }
        }

        return most;
    }
}
