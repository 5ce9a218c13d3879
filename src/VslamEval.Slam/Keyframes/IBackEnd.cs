namespace VslamEval.Slam;

/// <summary>What estimates one map from its keyframes.</summary>
internal interface IBackEnd
{
    /// <summary>Whether it can take back a point that was no longer tracked.</summary>
    bool RemembersPoints { get; }

    /// <summary>Of the latest keyframe's pose, as logs have it, if that is known.</summary>
    double[]? PoseCovariance { get; }

    /// <summary>Takes in the latest keyframe. Returns the points that it has moved or removed.</summary>
    List<MapPoint> Update();

    /// <summary>Every frame as it is best known after the last; none where nothing more is known.</summary>
    IEnumerable<MapFrame> Finish(CancellationToken cancellation);
}
