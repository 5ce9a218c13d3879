using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>A feature that may become a point.</summary>
/// <param name="ReplayedId">Its ID in the log that is replayed, or null for a corner that was detected.</param>
/// <param name="Observation">Where it lies in the present frame.</param>
internal readonly record struct FeatureCandidate(long? ReplayedId, FeatureObservation Observation);

/// <summary>Where new points come from: corners of the image, or the features of another system's log.</summary>
/// <param name="finder">Holds the present frame's images.</param>
/// <param name="featuresPerKeyframe">The number up to which a frame is filled with corners.</param>
/// <param name="isReplaying">Whether features are replayed. No others are used then.</param>
internal sealed class FeatureSource(FeatureFinder finder, int featuresPerKeyframe, bool isReplaying)
{
    private long _nextId;

    public bool IsReplaying => isReplaying;

    /// <summary>The features that can be added to those that a frame has already.</summary>
    public List<FeatureCandidate> Find(Frame input, MapFrame frame) => isReplaying ? Replay(input) : Detect(frame);

    /// <summary>
    /// Makes a point of a feature. A detected one gets an ID and is logged, as a replayed one has been.
    /// </summary>
    public MapPoint CreatePoint(FeatureCandidate feature, LogWriter log)
    {
        var pixel = feature.Observation.Pixel;
        if (feature.ReplayedId is { } replayedId)
        {
            return new MapPoint(replayedId, finder.PatchAt(pixel));
        }

        var point = new MapPoint(_nextId, finder.PatchAt(pixel));
        _nextId++;
        log.LogFeature(point.Id, pixel);
        return point;
    }

    private List<FeatureCandidate> Replay(Frame input)
    {
        var features = new List<FeatureCandidate>();
        foreach (var (id, pixel) in input.Features)
        {
            var observation = finder.WithRight(new FeatureObservation(pixel, Warp.Identity), unique: false);
            features.Add(new FeatureCandidate(id, observation));
        }

        return features;
    }

    private List<FeatureCandidate> Detect(MapFrame frame)
    {
        var wanted = featuresPerKeyframe - frame.Observations.Count;
        var corners = finder.Detect([.. frame.Pixels]).Take(wanted);
        return [.. corners.Select(corner => new FeatureCandidate(ReplayedId: null, corner))];
    }
}
