namespace VslamEval.Slam;

/// <summary>Follows a map's points into each new frame, and finds its pose.</summary>
internal sealed class FrameTracker(ViewField field, FeatureFinder finder)
{
    // A blurred or briefly hidden point gets this many more frames.
    private const int MaxMisses = 2;

    private (Vector3d Linear, Vector3d Angular) _velocity;

    public List<Track> Tracks { get; } = [];

    public void Begin(MapPoint point, MapFrame frame, Sight sight) =>
        Tracks.Add(new(point, finder.AlignerOf(point.Patch), frame, sight));

    /// <summary>The camera is expected to go on as it went.</summary>
    public void SetMotion(Pose step, double seconds) =>
        _velocity = step.Log() is var (linear, angular) ? (linear / seconds, angular / seconds) : default;

    /// <summary>The new frame with its inliers; null where it is lost, and then nothing has changed.</summary>
    public MapFrame? Locate(KeyframeMap map, MapFrame last, int index, double seconds)
    {
        var (linear, angular) = _velocity;
        var (frame, followed) = (
            Follow(map, last, index, last.WorldFromCamera * Pose.Exp(seconds * linear, seconds * angular)),
            Tracks.Count(track => track.Last.Frame == last)
        );
        if (2 * frame.Sights.Count < followed && finder.Shift is { } shift)
        {
            // The camera has jerked. Most of a sudden motion in the image is rotation.
            var turn = Rotation.Exp(
                new(Math.Atan(shift.V / field.Camera.Fy), -Math.Atan(shift.U / field.Camera.Fx), 0)
            );
            frame =
                Follow(map, last, index, last.WorldFromCamera * new Pose(turn, seconds * linear)) is var other
                && other.Sights.Count > frame.Sights.Count
                    ? other
                    : frame;
        }

        if (2 * frame.Sights.Count < followed)
        {
            // Or the velocity is wrong, as after two frames whose stamps are too close.
            frame =
                Follow(map, last, index, last.WorldFromCamera) is var still && still.Sights.Count > frame.Sights.Count
                    ? still
                    : frame;
        }

        if (frame.Sights.Count < PoseFit.MinSights)
        {
            return null;
        }

        var inView = Complete(frame);
        var guesses = frame
            .Sights.Keys.Where(point => !point.HasDepth)
            .Select(point => (point, point.Coordinates))
            .ToList();
        var noise = PoseFit.Closely(map, frame);
        var isLost = frame.Sights.Count < Math.Max(PoseFit.MinSights, 0.15 * inView.Count);
        foreach (var (point, coordinates) in guesses.Where(guess => isLost || !frame.Sights.ContainsKey(guess.point)))
        {
            point.Coordinates = coordinates;
        }

        if (isLost)
        {
            return null;
        }

        (map.Noise, frame.SceneInverseDepth) = (double.Lerp(map.Noise, noise, 0.3), last.SceneInverseDepth);
        SetMotion(last.WorldFromCamera.Inverse() * frame.WorldFromCamera, seconds);
        foreach (var track in Tracks)
        {
            (track.Last, track.Misses) = frame.Sights.TryGetValue(track.Point, out var sight)
                ? ((frame, sight), 0)
                : (track.Last, track.Misses + 1);
        }

        Tracks.RemoveAll(track => track.Misses > (inView.Contains(track) ? MaxMisses : 0));
        return frame;
    }

    private Sight? Expected(Track track, Pose worldFromCamera) =>
        track.Point.Expected(field, worldFromCamera, track.Last.Frame.WorldFromCamera, track.Last.Sight, finder.Margin);

    private MapFrame Follow(KeyframeMap map, MapFrame last, int index, Pose predicted)
    {
        var frame = new MapFrame(index, predicted);
        foreach (var track in Tracks)
        {
            if (
                track.Last.Frame == last
                && Expected(track, predicted) is { } expected
                && finder.Follow(track.Aligner, track.Last.Sight.Pixel, expected) is { } sight
            )
            {
                frame.Sights.Add(track.Point, sight);
            }
        }

        PoseFit.Roughly(map, frame);
        return frame;
    }

    /// <summary>With the pose nearly known, the flow's misses are sought where they must be, and all in the right image. Returns the tracks in view.</summary>
    private HashSet<Track> Complete(MapFrame frame)
    {
        var inView = new HashSet<Track>();
        foreach (var track in Tracks)
        {
            var (point, isFound) = (track.Point, frame.Sights.TryGetValue(track.Point, out var found));
            var expected = isFound ? found : Expected(track, frame.WorldFromCamera);
            if (
                expected is not null
                && inView.Add(track)
                && (isFound ? found : finder.Align(track.Aligner, expected.Value)) is { } sight
            )
            {
                frame.Sights[point] =
                    field.Camera.IsStereo && point.HasDepth
                        ? finder.WithRight(sight, point.InverseDepth / point.In(frame.WorldFromCamera).Z)
                        : sight;
            }
        }

        return inView;
    }
}
