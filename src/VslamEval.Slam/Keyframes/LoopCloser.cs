using VslamEval.Slam.Estimation;
using VslamEval.Slam.TwoViews;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>
/// Measures how far the latest keyframe has drifted from old points that it sees, and takes that out.
/// </summary>
/// <remarks>
/// The old points alone give the keyframe a second pose. The drift is the similarity between the two: a rotation about
/// the camera's centre, a shift, and in a monocular map a change of scale. Each keyframe since the old points were last
/// seen gets a share of it that grows evenly to the whole, so that no pair of neighbours is torn apart. Bundle
/// adjustment does the rest.
/// </remarks>
internal sealed class LoopCloser(ViewField field, FeatureFinder finder, KeyframeMap map)
{
    /// <summary>The drift in the image that a loop may have, as a share of the focal length.</summary>
    private const double MaxDrift = 0.06;

    /// <summary>The same for an old point that is predicted from the latest keyframe into the one before.</summary>
    private const double MaxDriftBetweenKeyframes = MaxDrift / 4;

    // A loop needs this many matches, and one for every so many points of a full keyframe.
    private const int MinMatches = 2 * PoseFit.MinObservations;
    private const int KeyframePointsPerMatch = 6;

    // A wide search is costly. It tries at most this many candidates for each match that is needed. It gives up sooner
    // when it has used its free tries, and those that its matches have earned.
    private const int CandidatesPerNeededMatch = 3;
    private const int FreeTries = 20;
    private const int TriesPerMatch = 5;

    // The matches agree on a pose if this share of them fit it, with less than this many times the map's noise.
    private const double MinInlierShare = 0.6;
    private const double MaxNoiseFactor = 3;

    /// <summary>The parallax, in radians, that the last two keyframes need to tell the drift in scale.</summary>
    private const double MinParallaxForScale = 0.01;

    /// <summary>A drift in scale by this factor or more, either way, is not believed.</summary>
    private const double MaxScaleDrift = 2;

    /// <summary>The keyframe at which the last loop was closed. Later loops leave the map up to there alone.</summary>
    private int _lastClosedKeyframe;

    /// <summary>
    /// Returns the latest keyframe as the old points alone would place it, with their observations. The result is null
    /// if too few are found, or if they do not agree.
    /// </summary>
    /// <param name="candidates">The old points, in the order in which to try them.</param>
    /// <param name="fullKeyframeSize">How many points a keyframe usually has.</param>
    public MapFrame? Find(IEnumerable<RevisitCandidate> candidates, int fullKeyframeSize)
    {
        var neededCount = Math.Max(MinMatches, fullKeyframeSize / KeyframePointsPerMatch);
        List<RevisitCandidate> chosen = [.. candidates.Take(CandidatesPerNeededMatch * neededCount)];
        if (chosen.Count < neededCount)
        {
            return null;
        }

        var loop = SearchWidely(chosen);
        var matchCount = loop.Observations.Count;
        if (matchCount < neededCount)
        {
            return null;
        }

        PoseFit.Coarse(map, loop);
        foreach (var (point, inLeft) in loop.Observations.ToList())
        {
            loop.Observations[point] = finder.WithRight(inLeft, point.InverseDepthIn(loop.WorldFromCamera));
        }

        var noise = PoseFit.Fine(map, loop);
        var hasEnoughInliers = loop.Observations.Count >= Math.Max(neededCount, MinInlierShare * matchCount);
        return hasEnoughInliers && noise < MaxNoiseFactor * map.Noise ? loop : null;
    }

    /// <summary>
    /// Moves the latest keyframe to the pose that <see cref="Find"/> gave. Returns all that it moves.
    /// </summary>
    public List<MapFrame> Close(MapFrame loop)
    {
        var lastSeenIn = UpperMedian.Of(loop.Observations.Keys.Select(point => point.Keyframes[^1].KeyframeNumber));
        var lastFixed = Math.Max(_lastClosedKeyframe, lastSeenIn);

        var drifted = map.Latest.WorldFromCamera;
        var correction = new Correction(
            Centre: drifted.Translation,
            RotationVector: (loop.WorldFromCamera.Rotation * drifted.Rotation.Inverse()).Log(),
            Shift: loop.WorldFromCamera.Translation - drifted.Translation,
            Scale: map.Camera.IsStereo ? 1 : ScaleCorrection(loop)
        );

        var movedKeyframes = map.Keyframes[(lastFixed + 1)..];
        foreach (var keyframe in movedKeyframes)
        {
            var share = (double)(keyframe.KeyframeNumber - lastFixed) / movedKeyframes.Count;
            Apply(correction, share, keyframe);
        }

        _lastClosedKeyframe = map.Latest.KeyframeNumber;
        return movedKeyframes;
    }

    /// <summary>The points that a keyframe anchors move with it, so only their depths need scaling.</summary>
    private static void Apply(Correction correction, double share, MapFrame keyframe)
    {
        var rotation = Rotation.Exp(share * correction.RotationVector);
        var scale = Math.Pow(correction.Scale, share);

        var fromCentre = keyframe.WorldFromCamera.Translation - correction.Centre;
        var position = correction.Centre + share * correction.Shift + scale * (rotation * fromCentre);
        keyframe.WorldFromCamera = new Pose(rotation * keyframe.WorldFromCamera.Rotation, position);

        keyframe.SceneInverseDepth /= scale;
        foreach (var point in keyframe.AnchoredPoints)
        {
            point.Coordinates = point.Coordinates with { Z = point.InverseDepth / scale };
        }
    }

    /// <summary>
    /// Returns a copy of the latest keyframe that observes the candidates that were found, and no others.
    /// </summary>
    private MapFrame SearchWidely(List<RevisitCandidate> candidates)
    {
        var frame = new MapFrame(map.Latest.Index, map.Latest.WorldFromCamera);
        foreach (var (tries, candidate) in candidates.Index())
        {
            if (tries >= FreeTries + TriesPerMatch * frame.Observations.Count)
            {
                break;
            }

            if (finder.Search(candidate.Point.Patch, candidate.Predicted, MaxDrift * map.Camera.Fx) is { } observation)
            {
                frame.Observations.Add(candidate.Point, observation);
            }
        }

        return frame;
    }

    /// <summary>
    /// The median ratio of the old points' depths to those that the last two keyframes would give them, or 1 if that
    /// cannot be told.
    /// </summary>
    private double ScaleCorrection(MapFrame loop)
    {
        var previousFromLatest = map.Previous.WorldFromCamera.Inverse() * map.Latest.WorldFromCamera;
        var parallax = previousFromLatest.Translation.Length * map.Latest.SceneInverseDepth;
        if (!(parallax > MinParallaxForScale))
        {
            return 1;
        }

        var ratios = new List<double>();
        foreach (var point in loop.Observations.Keys)
        {
            if (TriangulateWithPreviousKeyframe(point, loop, previousFromLatest) is { } newInverseDepth)
            {
                ratios.Add(newInverseDepth * point.ScaledPositionIn(loop.WorldFromCamera).Z / point.InverseDepth);
            }
        }

        var median = UpperMedian.Of(ratios);
        var isCredible = ratios.Count >= MinMatches && median is > 1 / MaxScaleDrift and < MaxScaleDrift;
        return isCredible ? median : 1;
    }

    /// <summary>
    /// Seeks an old point in the previous keyframe's image too. Returns its inverse depth in the latest keyframe at the
    /// drifted scale, or null if it is not found.
    /// </summary>
    private double? TriangulateWithPreviousKeyframe(MapPoint point, MapFrame loop, Pose previousFromLatest)
    {
        var inLatest = loop.Observations[point];
        var worldFromPrevious = loop.WorldFromCamera * previousFromLatest.Inverse();
        if (point.Predict(field, worldFromPrevious, loop.WorldFromCamera, inLatest, finder.Margin) is not { } predicted)
        {
            return null;
        }

        var reach = MaxDriftBetweenKeyframes * map.Camera.Fx;
        if (finder.Search(point.Patch, predicted, reach, inKeyframe: true) is not { } inPrevious)
        {
            return null;
        }

        var rays = new Correspondence(map.Camera.Unproject(inLatest.Pixel), map.Camera.Unproject(inPrevious.Pixel));
        return Motions.InverseDepth(previousFromLatest, rays);
    }

    /// <summary>A similarity that rotates and scales about a centre, and then shifts.</summary>
    private readonly record struct Correction(Vector3d Centre, Vector3d RotationVector, Vector3d Shift, double Scale);
}
