using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>What a search for old points has done to the map.</summary>
/// <param name="FoundPoints">The points that it has added to the latest keyframe.</param>
/// <param name="MovedKeyframes">The keyframes that a closed loop has moved.</param>
internal sealed record RevisitResult(List<MapPoint> FoundPoints, List<MapFrame> MovedKeyframes);

/// <summary>A point that is not tracked, with how it should appear in the latest keyframe.</summary>
internal readonly record struct RevisitCandidate(MapPoint Point, FeatureObservation Predicted);

/// <summary>Brings points that are no longer tracked back into a new keyframe.</summary>
/// <remarks>
/// The points come from the keyframes just before it, and from old keyframes that the map puts nearby. Where the new
/// keyframe already shares points with such a one, the map is consistent between them, and its other points lie within
/// a pixel or so of their prediction. Where it shares next to none, the camera has come round a loop and has drifted
/// meanwhile, and <see cref="LoopCloser"/> must deal with that first. There is no place recognition.
/// </remarks>
internal sealed class Revisits(ViewField field, FeatureFinder finder, KeyframeOptions options, KeyframeMap map)
{
    /// <summary>A keyframe that is at least this many keyframes back is old.</summary>
    private const int OldAge = 8;

    // The most old keyframes that are searched, and how many of those just before the latest.
    private const int MaxOldKeyframes = 3;
    private const int RecentKeyframes = 2;

    // An old keyframe is near if it lies within this parallax, in radians, and within this difference of view.
    private const double MaxParallax = 0.5;
    private const double MaxViewDifference = 1.5;

    /// <summary>Keyframes are connected if they share at least one in this many of a full keyframe's points.</summary>
    private const double ConnectionDivisor = 20;

    /// <summary>
    /// An old point is worth more than a new one, so old ones may overfill a keyframe by this factor.
    /// </summary>
    private const double MaxOverfill = 1.25;

    /// <summary>A point that was missed this many times in a row is not sought again.</summary>
    private const int MaxFailedSearches = 2;

    // These are in pixels: how far from its prediction a point is sought, and how much further from the border of the
    // image it must lie than a tracked one.
    private const double SearchReach = 1;
    private const int ExtraMargin = 2;

    private readonly LoopCloser _loopCloser = new(field, finder, map);
    private int _mostObservations;

    /// <summary>A replayed log brings as many features as it likes, which may be fewer than the options say.</summary>
    private int FullKeyframeSize => Math.Min(options.Features, _mostObservations);

    /// <summary>Whether the last keyframe that saw a point, before the one that has just found it, is old.</summary>
    public static bool WasLongUnseen(MapPoint point) =>
        point.Keyframes[^1].KeyframeNumber - point.Keyframes[^2].KeyframeNumber >= OldAge;

    /// <summary>Searches the present images, and adds what it finds to the latest keyframe.</summary>
    public RevisitResult Search()
    {
        _mostObservations = Math.Max(_mostObservations, map.Previous.Observations.Count);
        var oldKeyframes = NearestOldKeyframes();
        var unconnected = oldKeyframes.FindAll(keyframe => !IsConnectedToLatest(keyframe));

        var foundPoints = new List<MapPoint>();
        var movedKeyframes = new List<MapFrame>();
        if (FindLoop(unconnected) is { } loop)
        {
            movedKeyframes = _loopCloser.Close(loop);
            foreach (var (point, observation) in loop.Observations)
            {
                map.AddObservation(point, observation);
                foundPoints.Add(point);
            }
        }
        else
        {
            // The drift is unknown, so a narrow search for their points would be in vain.
            oldKeyframes.RemoveAll(unconnected.Contains);
        }

        var recentKeyframes = map.Keyframes.SkipLast(1).TakeLast(RecentKeyframes).Reverse();
        foundPoints.AddRange(SearchNearPredictions([.. oldKeyframes, .. recentKeyframes]));
        return new RevisitResult(foundPoints, movedKeyframes);
    }

    /// <summary>The old keyframes that look at the same place from the same side, the most alike first.</summary>
    private List<MapFrame> NearestOldKeyframes()
    {
        return map
            .Keyframes.SkipLast(OldAge)
            .Where(keyframe => keyframe.ParallaxTo(map.Latest) < MaxParallax)
            .Where(keyframe => ViewDifference(keyframe) < MaxViewDifference)
            .OrderBy(ViewDifference)
            .Take(MaxOldKeyframes)
            .ToList();
    }

    /// <summary>
    /// How unlike a keyframe's view is to the latest. A move by the largest parallax counts as 1, and so does a turn by
    /// half the field of view.
    /// </summary>
    private double ViewDifference(MapFrame keyframe)
    {
        var halfFieldOfView = Math.Atan(map.Camera.Width / 2.0 / map.Camera.Fx);
        var turn = (keyframe.Forward - map.Latest.Forward).Length;
        return keyframe.ParallaxTo(map.Latest) / MaxParallax + turn / halfFieldOfView;
    }

    private bool IsConnectedToLatest(MapFrame keyframe)
    {
        var sharedCount = map.Latest.Observations.Keys.Count(keyframe.Observations.ContainsKey);
        return sharedCount >= FullKeyframeSize / ConnectionDivisor;
    }

    private MapFrame? FindLoop(List<MapFrame> unconnected)
    {
        if (unconnected.Count == 0)
        {
            return null;
        }

        // These points must fix a pose on their own, so they are spread without regard to the tracked ones.
        var candidates = CandidatesOf(unconnected, occupied: []);
        return _loopCloser.Find(candidates, FullKeyframeSize);
    }

    /// <summary>Adds the points of some keyframes that are found where the map puts them, and returns them.</summary>
    private List<MapPoint> SearchNearPredictions(List<MapFrame> keyframes)
    {
        var foundPoints = new List<MapPoint>();
        foreach (var (point, predicted) in CandidatesOf(keyframes, occupied: map.Latest.Pixels))
        {
            if (map.Latest.Observations.Count >= MaxOverfill * options.Features)
            {
                break;
            }

            if (FindNearPrediction(point, predicted) is not { } observation)
            {
                point.FailedSearches++;
                continue;
            }

            map.AddObservation(point, observation);
            point.FailedSearches = 0;
            foundPoints.Add(point);
        }

        return foundPoints;
    }

    private FeatureObservation? FindNearPrediction(MapPoint point, FeatureObservation predicted)
    {
        if (finder.Search(point.Patch, predicted, SearchReach) is not { } inLeft)
        {
            return null;
        }

        // A point that comes back gets twice the gate of a tracked one.
        var worldFromCamera = map.Latest.WorldFromCamera;
        var fits = point.ErrorOf(map.Camera, worldFromCamera, inLeft).Left < 2 * map.Gate;
        return fits ? finder.WithRight(inLeft, point.InverseDepthIn(worldFromCamera)) : null;
    }

    /// <summary>
    /// The points of some keyframes that the latest lacks and should be able to see. Those come first that lie where
    /// the image has the fewest <paramref name="occupied"/> pixels and earlier candidates.
    /// </summary>
    private IEnumerable<RevisitCandidate> CandidatesOf(List<MapFrame> keyframes, IEnumerable<Pixel> occupied)
    {
        var worldFromLatest = map.Latest.WorldFromCamera;
        var margin = finder.Margin + ExtraMargin;
        var considered = map.Latest.Observations.Keys.ToHashSet();
        var candidates = new List<RevisitCandidate>();
        foreach (var keyframe in keyframes)
        {
            foreach (var (point, observation) in keyframe.Observations)
            {
                var isWorthSeeking = point.HasDepth && point.FailedSearches < MaxFailedSearches;
                if (!isWorthSeeking || !considered.Add(point))
                {
                    continue;
                }

                if (
                    point.Predict(field, worldFromLatest, keyframe.WorldFromCamera, observation, margin) is
                    { } predicted
                )
                {
                    candidates.Add(new RevisitCandidate(point, predicted));
                }
            }
        }

        return Quadtree.Spread(map.Camera, occupied, candidates, candidate => candidate.Predicted.Pixel);
    }
}
