namespace VslamEval.Slam;

/// <summary>An extended Kalman filter over a moving camera and a map of inverse depth bundles, after Pietzsch. It knows nothing of images.</summary>
internal sealed class BundleFilter(double linearSpeed, double angularSpeed) : CameraFilter(linearSpeed, angularSpeed)
{
    private readonly List<AnchoredPoint> _points = [];

    /// <summary>Anchors new points, at least one, at the present pose.</summary>
    public List<AnchoredPoint> AddBundle(IEnumerable<(Vector3d Ray, double InverseDepth, double Deviation)> points)
    {
        var anchor = new Anchor(WorldFromCamera, Joint.AppendCopyOfFirst(6));
        var added = points
            .Select(point => new AnchoredPoint(
                anchor,
                point.Ray,
                point.InverseDepth,
                Joint.Append(point.Deviation * point.Deviation)
            ))
            .ToList();
        _points.AddRange(added);
        return added;
    }

    /// <summary>Marginalises points, and the anchors that they leave empty.</summary>
    public void Remove(IReadOnlySet<AnchoredPoint> points)
    {
        if (_points.RemoveAll(points.Contains) == 0)
        {
            return;
        }

        // Points are in the state's order, each bundle right after its anchor.
        var kept = Enumerable.Range(0, ConstantVelocity.Size).ToList();
        foreach (var bundle in _points.GroupBy(point => point.Anchor))
        {
            kept.AddRange(Enumerable.Range(bundle.Key.Index, 6));
            bundle.Key.Index = kept.Count - 6;
            foreach (var point in bundle)
            {
                kept.Add(point.Index);
                point.Index = kept.Count - 1;
            }
        }

        Joint.Keep([.. kept]);
    }

    protected override void CorrectMap(double[] correction)
    {
        _points.ForEach(point => point.InverseDepth += correction[point.Index]);
        foreach (var anchor in _points.Select(point => point.Anchor).Distinct())
        {
            anchor.WorldFromAnchor = ConstantVelocity.Corrected(
                anchor.WorldFromAnchor,
                correction.AsSpan(anchor.Index)
            );
        }
    }
}
