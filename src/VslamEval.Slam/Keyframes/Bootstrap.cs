using VslamEval.Slam.Estimation;
using VslamEval.Slam.TwoViews;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>Follows features while there is no map, and starts a monocular map from them.</summary>
/// <remarks>
/// Each new frame is related to the earliest one that still shares enough of its features. The two views may allow
/// several motions, and each of these is refined as a <see cref="MotionHypothesis"/>. The map starts once the best has
/// enough parallax, and no different motion explains the frames nearly as well.
/// </remarks>
/// <param name="camera">The calibration.</param>
/// <param name="finder">Holds the present frame's images.</param>
/// <param name="tracks">The frame tracker's own list, so that it can carry on with the same features.</param>
internal sealed class Bootstrap(Camera camera, FeatureFinder finder, List<Track> tracks)
{
    /// <summary>The largest error of an inlier between the two views, in pixels.</summary>
    private const double InlierTolerance = 1;

    /// <summary>The most frames that are kept. Beyond that, the oldest after the first gives way.</summary>
    private const int MaxFrames = 90;

    // The two views must share this many points, and this share of the later view's.
    private const int MinPoints = 12;
    private const double MinSharedShare = 0.4;

    /// <summary>The median angle between a point's two rays that a map needs, in radians.</summary>
    private const double MinParallax = Math.PI / 180;

    /// <summary>If a rival motion still fits at this parallax, waiting longer is not going to rule it out.</summary>
    private const double AmpleParallax = 10 * Math.PI / 180;

    // A motion is a rival if its cost is within this factor of the best, and the cosine between their directions of
    // travel is below this, which is at about 11 degrees.
    private const double RivalCostFactor = 1.5;
    private const double SameDirectionCosine = 0.98;

    private readonly List<MapFrame> _frames = [];

    /// <summary>How the two views related at the last attempt to start.</summary>
    public TwoViewKind Kind { get; private set; }

    /// <summary>
    /// Follows the tracks into a new frame, and ends those that are not found. The frame has no pose.
    /// </summary>
    public MapFrame Follow(int index)
    {
        var frame = FollowWithShifts(index, LastShiftOf);

        // If more than half are missed, the camera may have jerked, and the whole image tells by how much.
        if (2 * frame.Observations.Count < tracks.Count && finder.ImageShift is { } imageShift)
        {
            var secondTry = FollowWithShifts(index, _ => imageShift);
            if (secondTry.Observations.Count > frame.Observations.Count)
            {
                frame = secondTry;
            }
        }

        tracks.RemoveAll(track => !frame.Observations.ContainsKey(track.Point));
        foreach (var track in tracks)
        {
            track.Advance(frame);
        }

        if (_frames.Count == MaxFrames)
        {
            _frames.RemoveAt(1);
        }

        _frames.Add(frame);
        return frame;
    }

    /// <summary>
    /// If the frames so far determine the motion, fills an empty map with the first and the latest as its keyframes.
    /// The scale is chosen so that the points have a median depth of 1.
    /// </summary>
    public bool TryStartMonocular(KeyframeMap map)
    {
        DropFramesThatShareTooLittle();
        var first = _frames[0];
        var last = _frames[^1];
        var shared = PointsInFirstAndLast();
        var pixels = shared.ConvertAll(point => (first.Observations[point].Pixel, last.Observations[point].Pixel));

        var geometry = TwoViewGeometry.Of(camera, pixels, InlierTolerance);
        Kind = geometry.Kind;
        if (Kind is TwoViewKind.Unrelated or TwoViewKind.Rotation || geometry.Inliers.Length < MinPoints)
        {
            return false;
        }

        var points = Array.ConvertAll(geometry.Inliers, i => shared[i]);
        var hypotheses = geometry
            .Motions.Select(motion => MotionHypothesis.Refine(camera, _frames, points, motion, InlierTolerance))
            .OrderBy(hypothesis => hypothesis.Cost)
            .ToList();
        if (hypotheses.Count == 0 || !IsConvincing(hypotheses[0], hypotheses))
        {
            return false;
        }

        FillMap(map, points, hypotheses[0]);
        return true;
    }

    private static bool IsConvincing(MotionHypothesis best, List<MotionHypothesis> all)
    {
        bool IsRival(MotionHypothesis other) =>
            other.Cost < RivalCostFactor * best.Cost && other.Direction.Dot(best.Direction) < SameDirectionCosine;

        if (best.Parallax >= AmpleParallax)
        {
            return true;
        }

        return best.Parallax >= MinParallax && !all.Exists(IsRival);
    }

    /// <summary>How far a feature moved between the last two frames, or zero if it is not in both.</summary>
    private Pixel LastShiftOf(Track track)
    {
        if (_frames.Count < 2 || !_frames[^2].Observations.TryGetValue(track.Point, out var before))
        {
            return default;
        }

        var (u, v) = track.LastObservation.Pixel;
        return new Pixel(u - before.Pixel.U, v - before.Pixel.V);
    }

    private MapFrame FollowWithShifts(int index, Func<Track, Pixel> predictedShiftOf)
    {
        var frame = new MapFrame(index, Pose.Identity);
        foreach (var track in tracks)
        {
            var last = track.LastObservation;
            var shift = predictedShiftOf(track);
            var predicted = last with { Pixel = new Pixel(last.Pixel.U + shift.U, last.Pixel.V + shift.V) };
            if (finder.Follow(track.Aligner, last.Pixel, predicted) is { } observation)
            {
                frame.Observations.Add(track.Point, observation);
            }
        }

        return frame;
    }

    private List<MapPoint> PointsInFirstAndLast() =>
        [.. _frames[^1].Observations.Keys.Where(_frames[0].Observations.ContainsKey)];

    private void DropFramesThatShareTooLittle()
    {
        var neededCount = Math.Max(MinPoints, MinSharedShare * _frames[^1].Observations.Count);
        while (_frames.Count > 1 && PointsInFirstAndLast().Count < neededCount)
        {
            _frames.RemoveAt(0);
        }
    }

    private void FillMap(KeyframeMap map, MapPoint[] points, MotionHypothesis solution)
    {
        // The first keyframe anchors the inliers alone. The other points of the last frame are anchored there.
        var first = _frames[0];
        foreach (var point in first.Observations.Keys.Except(points).ToList())
        {
            first.Observations.Remove(point);
        }

        map.AddKeyframe(first);

        var medianInverseDepth = UpperMedian.Of(solution.Coordinates.Select(coordinates => coordinates.Z));
        foreach (var (point, coordinates) in points.Zip(solution.Coordinates))
        {
            point.Coordinates = coordinates with { Z = coordinates.Z / medianInverseDepth };
        }

        var last = _frames[^1];
        var firstFromLast = solution.LastFromFirst.Inverse();
        last.WorldFromCamera = new Pose(firstFromLast.Rotation, medianInverseDepth * firstFromLast.Translation);
        foreach (var frame in _frames[1..^1])
        {
            frame.WorldFromCamera = MotionHypothesis.MotionUntil(frame, _frames, last.WorldFromCamera);
            map.AddIntermediateFrame(frame);
        }

        map.AddKeyframe(last);
    }
}
