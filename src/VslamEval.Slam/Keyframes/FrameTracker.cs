using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Keyframes;

/// <summary>Follows a map's points into each new frame, and finds that frame's pose.</summary>
/// <remarks>
/// Optical flow, started from a predicted pose, gives the first matches and with them a coarse pose. With that, the
/// points that the flow missed are sought where they must be, and all are sought in the right image. A fine fit to all
/// these matches gives the result.
/// </remarks>
internal sealed class FrameTracker(ViewField field, FeatureFinder finder)
{
    /// <summary>A point that is blurred or briefly hidden gets this many more frames.</summary>
    private const int MaxMisses = 2;

    /// <summary>A frame is lost if less than this share of the points in view fit its pose.</summary>
    private const double MinInlierShare = 0.15;

    /// <summary>How much one frame counts in the running mean of the map's noise.</summary>
    private const double NoiseUpdateWeight = 0.3;

    // The velocity is in the camera's own frame, per second.
    private Vector3d _linearVelocity;
    private Vector3d _angularVelocity;

    public List<Track> Tracks { get; } = [];

    public void StartTrack(MapPoint point, MapFrame frame, FeatureObservation observation) =>
        Tracks.Add(new Track(point, finder.AlignerOf(point.Patch), frame, observation));

    /// <summary>Sets the velocity that is predicted from now on, from a motion and the time that it took.</summary>
    public void SetVelocity(Pose earlierFromLater, double seconds)
    {
        var (translation, rotation) = earlierFromLater.Log();
        _linearVelocity = translation / seconds;
        _angularVelocity = rotation / seconds;
    }

    /// <summary>
    /// Returns the new frame with its pose and its inliers. If it is lost, the result is null and nothing has changed.
    /// </summary>
    /// <param name="map">The map whose points are tracked.</param>
    /// <param name="last">The last frame that was located.</param>
    /// <param name="index">The new frame's position in the sequence.</param>
    /// <param name="seconds">The time between the two.</param>
    public MapFrame? Locate(KeyframeMap map, MapFrame last, int index, double seconds)
    {
        var frame = FollowFromBestPrediction(map, last, index, seconds);
        if (frame.Observations.Count < PoseFit.MinObservations)
        {
            return null;
        }

        var tracksInView = CompleteObservations(frame);
        if (!TryFitFinely(map, frame, tracksInView.Count))
        {
            return null;
        }

        frame.SceneInverseDepth = last.SceneInverseDepth;
        SetVelocity(last.WorldFromCamera.Inverse() * frame.WorldFromCamera, seconds);
        foreach (var track in Tracks)
        {
            track.Advance(frame);
        }

        // A point that has left the view gets no further chance.
        Tracks.RemoveAll(track => track.Misses > (tracksInView.Contains(track) ? MaxMisses : 0));
        return frame;
    }

    /// <summary>Refines the pose and updates the map's noise. Returns false if too few observations fit.</summary>
    private static bool TryFitFinely(KeyframeMap map, MapFrame frame, int pointsInView)
    {
        // The fit moves the points that have no depth yet. Only an inlier of a located frame may keep that change.
        var coordinatesBefore = frame
            .Observations.Keys.Where(point => !point.HasDepth)
            .ToDictionary(point => point, point => point.Coordinates);

        var noise = PoseFit.Fine(map, frame);
        var isLost = frame.Observations.Count < Math.Max(PoseFit.MinObservations, MinInlierShare * pointsInView);
        foreach (var (point, coordinates) in coordinatesBefore)
        {
            if (isLost || !frame.Observations.ContainsKey(point))
            {
                point.Coordinates = coordinates;
            }
        }

        if (isLost)
        {
            return false;
        }

        map.Noise = double.Lerp(map.Noise, noise, NoiseUpdateWeight);
        return true;
    }

    private static MapFrame WithMoreObservations(MapFrame best, MapFrame rival) =>
        rival.Observations.Count > best.Observations.Count ? rival : best;

    /// <summary>
    /// Predicts a constant velocity. While more than half the points are missed, it tries other poses.
    /// </summary>
    private MapFrame FollowFromBestPrediction(KeyframeMap map, MapFrame last, int index, double seconds)
    {
        var followedCount = Tracks.Count(track => track.LastFrame == last);
        bool MissesMost(MapFrame frame) => 2 * frame.Observations.Count < followedCount;

        var lastFromPredicted = Pose.Exp(seconds * _linearVelocity, seconds * _angularVelocity);
        var best = Follow(map, last, index, last.WorldFromCamera * lastFromPredicted);

        // The camera may have jerked. Most of a sudden motion in the image is rotation.
        if (MissesMost(best) && finder.ImageShift is { } imageShift)
        {
            var lastFromJerked = new Pose(RotationThatShiftsImage(imageShift), seconds * _linearVelocity);
            best = WithMoreObservations(best, Follow(map, last, index, last.WorldFromCamera * lastFromJerked));
        }

        // Or the velocity may be wrong, as after two frames whose timestamps are too close.
        if (MissesMost(best))
        {
            best = WithMoreObservations(best, Follow(map, last, index, last.WorldFromCamera));
        }

        return best;
    }

    private Rotation RotationThatShiftsImage(Pixel shift)
    {
        var aboutX = Math.Atan(shift.V / field.Camera.Fy);
        var aboutY = -Math.Atan(shift.U / field.Camera.Fx);
        return Rotation.Exp(new Vector3d(aboutX, aboutY, 0));
    }

    /// <summary>Follows the last frame's points from where a pose puts them, and fits the pose coarsely.</summary>
    private MapFrame Follow(KeyframeMap map, MapFrame last, int index, Pose worldFromPredicted)
    {
        var frame = new MapFrame(index, worldFromPredicted);
        foreach (var track in Tracks)
        {
            if (track.LastFrame != last || Predict(track, worldFromPredicted) is not { } predicted)
            {
                continue;
            }

            if (finder.Follow(track.Aligner, track.LastObservation.Pixel, predicted) is { } observation)
            {
                frame.Observations.Add(track.Point, observation);
            }
        }

        PoseFit.Coarse(map, frame);
        return frame;
    }

    /// <summary>
    /// With the pose nearly known, seeks the points that are still missing where they must be, and all points in the
    /// right image. Returns the tracks that are in view, whether they were found or not.
    /// </summary>
    private HashSet<Track> CompleteObservations(MapFrame frame)
    {
        var tracksInView = new HashSet<Track>();
        foreach (var track in Tracks)
        {
            if (frame.Observations.TryGetValue(track.Point, out var followed))
            {
                tracksInView.Add(track);
                ObserveInBothImages(frame, track.Point, followed);
            }
            else if (Predict(track, frame.WorldFromCamera) is { } predicted)
            {
                tracksInView.Add(track);
                if (finder.Align(track.Aligner, predicted) is { } recovered)
                {
                    ObserveInBothImages(frame, track.Point, recovered);
                }
            }
        }

        return tracksInView;
    }

    /// <summary>Sets a point's observation. The search in the right image needs a depth to start from.</summary>
    private void ObserveInBothImages(MapFrame frame, MapPoint point, FeatureObservation inLeft)
    {
        var canSearchRight = field.Camera.IsStereo && point.HasDepth;
        frame.Observations[point] = canSearchRight
            ? finder.WithRight(inLeft, point.InverseDepthIn(frame.WorldFromCamera))
            : inLeft;
    }

    private FeatureObservation? Predict(Track track, Pose worldFromCamera)
    {
        var worldFromLast = track.LastFrame.WorldFromCamera;
        return track.Point.Predict(field, worldFromCamera, worldFromLast, track.LastObservation, finder.Margin);
    }
}
