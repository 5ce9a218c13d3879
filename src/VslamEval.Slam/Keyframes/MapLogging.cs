namespace VslamEval.Slam.Keyframes;

/// <summary>Writes the frames and points of a keyframe map to a log.</summary>
internal static class MapLogging
{
    /// <summary>
    /// Beyond this many times the scene's depth, a point is a direction, with no position worth telling.
    /// </summary>
    private const double MaxDepthOverSceneDepth = 200;

    /// <summary>A landmark is logged again once it has moved by this share of its depth.</summary>
    private const double MinRelativeMove = 1e-4;

    public static void LogObservations(this LogWriter log, MapFrame frame)
    {
        foreach (var (point, observation) in frame.Observations)
        {
            log.LogMeasurement(point.Id, observation.Pixel, observation.IsStereo ? observation.URight : null);
        }

        log.LogValue("matches", frame.Observations.Count);
    }

    /// <summary>Logs those of the points that have been removed, or whose position is new or has moved.</summary>
    public static void LogChangedPoints(this LogWriter log, IEnumerable<MapPoint> points)
    {
        foreach (var point in points)
        {
            if (!point.IsInMap)
            {
                log.LogRemoved(point.Id);
            }
            else if (PositionOf(point) is { } position && !IsAlreadyLogged(point, position))
            {
                log.LogLandmark(point.Id, position);
                point.LoggedPosition = position;
            }
        }
    }

    public static void LogFinalPoints(this LogWriter log, KeyframeMap map)
    {
        foreach (var point in map.Points)
        {
            if (PositionOf(point) is { } position)
            {
                log.LogFinalLandmark(point.Id, position);
            }
        }
    }

    /// <summary>The position in the world of a point of the map, or null if it has none worth telling.</summary>
    private static Vector3d? PositionOf(MapPoint point)
    {
        var isNearEnough = point.InverseDepth > point.Anchor.SceneInverseDepth / MaxDepthOverSceneDepth;
        if (!point.HasDepth || !isNearEnough)
        {
            return null;
        }

        return point.Anchor.WorldFromCamera * (point.Ray / point.InverseDepth);
    }

    private static bool IsAlreadyLogged(MapPoint point, Vector3d position) =>
        point.LoggedPosition is { } logged && (position - logged).Length * point.InverseDepth < MinRelativeMove;
}
