using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Stereo;

/// <summary>
/// What is known of a new point: its ray with z = 1, and its inverse depth with the standard deviation.
/// </summary>
internal readonly record struct PointPrior(Vector3d Ray, double InverseDepth, double StandardDeviation);

/// <summary>An extended Kalman filter over a moving camera and a map of Pietzsch's inverse depth bundles.</summary>
/// <remarks>
/// This is the filter that section 3 of Funke and Pietzsch describes, without equations. The landmarks that are first
/// seen in one frame form a bundle. Its anchor starts as a copy of the camera's pose, with all of that pose's
/// correlations. Each <see cref="AnchoredPoint"/> then adds an inverse depth, which comes from its disparity alone and
/// so starts independent of the rest. A bundle of n landmarks takes 6 + n entries.
/// </remarks>
internal sealed class BundleFilter(double linearSpeed, double angularSpeed) : CameraFilter(linearSpeed, angularSpeed)
{
    private readonly MapLayout _layout = new();

    /// <summary>Anchors new points, at least one, at the present pose.</summary>
    public List<AnchoredPoint> AddBundle(IReadOnlyList<PointPrior> priors)
    {
        var anchor = new AnchorPose(WorldFromCamera);
        _layout.Add(anchor);
        Covariance.AppendCopyOf(CameraLayout.Pose.Whole);

        var points = new List<AnchoredPoint>(priors.Count);
        foreach (var prior in priors)
        {
            var point = new AnchoredPoint(anchor, prior.Ray, prior.InverseDepth);
            _layout.Add(point);
            Covariance.Append(point.Block.Size, prior.StandardDeviation * prior.StandardDeviation);
            points.Add(point);
        }

        return points;
    }

    /// <summary>Marginalises points, and the anchors that they leave empty.</summary>
    public void Remove(IReadOnlyList<AnchoredPoint> points)
    {
        if (points.Count > 0 && _layout.Remove(points) is { } keptEntries)
        {
            Covariance.Keep(keptEntries);
        }
    }

    protected override void CorrectMap(double[] correction)
    {
        foreach (var variable in _layout.Variables)
        {
            if (variable is AnchoredPoint point)
            {
                point.Correct(correction);
            }
            else if (variable is AnchorPose anchor)
            {
                anchor.Correct(correction);
            }
        }
    }
}
