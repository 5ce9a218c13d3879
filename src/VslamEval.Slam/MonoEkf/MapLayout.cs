namespace VslamEval.Slam;

/// <summary>Three entries of the state.</summary>
internal class Slot
{
    public int Index { get; set; }

    public int[] Columns => [Index, Index + 1, Index + 2];
}

/// <summary>
/// A landmark's entries. With an anchor c they are (α, β, ρ), for the point c + A (α, β, 1) / ρ: Civera's azimuth, elevation and inverse depth,
/// in fixed axes A whose z is the first ray, so that no direction is a pole. Without one they are the point's coordinates.
/// </summary>
internal sealed class PointSlot(Slot anchor, Rotation worldFromRay) : Slot
{
    /// <summary>The camera's centre at the first sight. Landmarks of one frame share it, since their copies of it would be equal.</summary>
    public Slot? Anchor { get; set; } = anchor;

    public Matrix3d Axes { get; } = worldFromRay.ToMatrix();
}

/// <summary>Where the map lies in the state. All filters of a bank share one, which is what lets their states be mixed entry by entry.</summary>
internal sealed class MapLayout
{
    private readonly List<Slot> _slots = [];

    public int Size => ConstantVelocity.Size + 3 * _slots.Count;

    public T Add<T>(T slot)
        where T : Slot
    {
        slot.Index = Size;
        _slots.Add(slot);
        return slot;
    }

    /// <summary>Drops points, and the anchors that none needs. Returns the old indices of the entries that stay, or null where all do.</summary>
    public int[]? Remove(IReadOnlyCollection<PointSlot> points)
    {
        var before = Size;
        _slots.RemoveAll(points.Contains);
        var needed = _slots.OfType<PointSlot>().Select(point => point.Anchor).ToHashSet();
        _slots.RemoveAll(slot => slot is not PointSlot && !needed.Contains(slot));
        int[] kept = [.. Enumerable.Range(0, ConstantVelocity.Size), .. _slots.SelectMany(slot => slot.Columns)];
        foreach (var (place, slot) in _slots.Index())
        {
            slot.Index = ConstantVelocity.Size + 3 * place;
        }

        return Size < before ? kept : null;
    }
}
