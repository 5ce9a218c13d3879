using OxyPlot;
using VslamEval.Reporting.Plots;

namespace VslamEval.Benchmarks.Papers;

/// <summary>
/// Figure 3 of Civera, Davison and Montiel: a log's map at one frame, from above its first camera. A landmark without a
/// depth is a ray, and any other a 95% ellipse.
/// </summary>
internal sealed class MapFromAbove
{
    /// <summary>The 95% quantile of chi-square with two degrees of freedom.</summary>
    private const double EllipseGate = 5.99;

    // A ray starts clear of the camera's path, and ends outside the plot.
    private const double RayStart = 0.3;
    private const double RayEnd = 9;

    /// <summary>Only one pose in this many is drawn, which keeps the file small.</summary>
    private const int PathStride = 3;

    private readonly Dictionary<long, Landmark> _placed = [];
    private readonly Dictionary<long, Vector3d> _rayDirections = [];
    private readonly Dictionary<long, Vector3d> _firstSeenFrom = [];
    private readonly List<Vector3d> _path = [];

    public static string Draw(string logFolder, int frameIndex)
    {
        using var log = LogReader.Open(logFolder);
        var map = new MapFromAbove();
        foreach (var frame in log.ReadFrames().Take(frameIndex + 1))
        {
            map.Apply(frame);
        }

        return map.ToSvg($"{log.System} at frame {frameIndex}");
    }

    /// <summary>The map's frame is that of its first camera, with x to the right and z ahead.</summary>
    private static DataPoint FromAbove(Vector3d point) => new(point.X, point.Z);

    /// <summary>An undefined point ends each outline, so that all can be drawn as one line with gaps.</summary>
    private static IEnumerable<DataPoint> EllipseOf(Landmark landmark)
    {
        var byRows = landmark.Covariance!;
        var outline = EllipseOutline.Of(
            FromAbove(landmark.Position),
            xx: byRows[0],
            xy: byRows[2],
            yy: byRows[8],
            EllipseGate
        );
        return outline.Append(DataPoint.Undefined);
    }

    /// <summary>A log holds only what has changed in each frame, so the map is built up from its start.</summary>
    private void Apply(LogFrame frame)
    {
        if (frame.WorldFromCamera is { } pose)
        {
            _path.Add(pose.Translation);
        }

        foreach (var feature in frame.Features)
        {
            _firstSeenFrom[feature.Id] = _path[^1];
        }

        var changed = frame
            .Landmarks.Select(landmark => landmark.Id)
            .Concat(frame.Unbounded.Select(landmark => landmark.Id));
        foreach (var id in frame.Removed.Concat(changed))
        {
            _placed.Remove(id);
            _rayDirections.Remove(id);
        }

        foreach (var landmark in frame.Landmarks)
        {
            _placed[landmark.Id] = landmark;
        }

        foreach (var landmark in frame.Unbounded)
        {
            _rayDirections[landmark.Id] = landmark.Direction;
        }
    }

    private string ToSvg(string subject)
    {
        var rays = new List<DataPoint>();
        foreach (var (id, direction) in _rayDirections)
        {
            rays.Add(FromAbove(_firstSeenFrom[id] + RayStart * direction));
            rays.Add(FromAbove(_firstSeenFrom[id] + RayEnd * direction));
            rays.Add(DataPoint.Undefined);
        }

        var ellipses = _placed.Values.SelectMany(EllipseOf).ToList();
        var centres = _placed.Values.Select(landmark => FromAbove(landmark.Position)).ToList();
        var path = _path.Where((_, index) => index % PathStride == 0).Select(FromAbove).ToList();

        var title = $"{subject}: {_placed.Count} depths, {_rayDirections.Count} unbounded";
        return new Plot(title, "right of the first camera", "ahead of it")
            .Plan(-2.2, -1, 2.2, 2.4)
            .Line("depth unbounded", rays, Plot.Colour(5), thickness: 0.6)
            .Line("95% ellipses", ellipses, Plot.Colour(0), thickness: 0.7)
            .Dots(null, centres, Plot.Colour(0), 1.5)
            .Line("camera", path, Plot.Colour(1))
            .Dots(null, [FromAbove(_path[^1])], Plot.Colour(1), 4)
            .ToSvg();
    }
}
