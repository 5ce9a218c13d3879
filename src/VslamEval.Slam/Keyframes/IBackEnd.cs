namespace VslamEval.Slam.Keyframes;

/// <summary>Estimates one map from the keyframes that <see cref="KeyframeSlam"/> adds to it.</summary>
internal interface IBackEnd
{
    /// <summary>Whether it can take back a point that was no longer tracked.</summary>
    bool RemembersPoints { get; }

    /// <summary>The covariance of the latest keyframe's pose in the form that logs have, if it is known.</summary>
    double[]? PoseCovariance { get; }

    /// <summary>Takes in the latest keyframe. Returns the points that it has moved or removed.</summary>
    List<MapPoint> Update();

    /// <summary>
    /// Returns every frame of the map as it is best known when the sequence has ended, or none if the live poses cannot
    /// be improved on.
    /// </summary>
    IEnumerable<MapFrame> Finish(CancellationToken cancellation);
}
