using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>A feature as it is expected in this frame, at (u, v, d).</summary>
internal readonly record struct Candidate(MapFeature Feature, Vector3d Predicted)
{
    public Pixel Pixel => new(Predicted.X, Predicted.Y);
}

/// <summary>Map management: which landmarks to look for, which to add and which to give up.</summary>
internal sealed class FeatureMap(Camera camera, StereoEkfOptions options, BundleFilter filter)
{
    // Fewer would not pay for their anchor's six entries.
    private const int MinBundle = 6;

    private readonly List<MapFeature> _features = [];
    private readonly ViewField _field = new(camera);
    private readonly CornerGrid _grid = new(camera, options.Features, options.TemplateRadius);

    public IReadOnlyList<MapFeature> Features => _features;

    private int Margin => options.TemplateRadius + 3;

    /// <summary>Spread over the image, the oldest first: finding them again is what closes a loop.</summary>
    public List<Candidate> Candidates(Func<MapFeature, bool> wanted)
    {
        var cameraFromWorld = filter.WorldFromCamera.Inverse();
        var visible = _features
            .Where(wanted)
            .SelectMany(feature =>
                feature.Predict(_field, cameraFromWorld, Margin) is { } at
                    ? [new Candidate(feature, at)]
                    : (Candidate[])[]
            );
        return [.. _grid.Spread(visible.ToList(), candidate => candidate.Pixel).Take(options.Features)];
    }

    /// <summary>Corners in the cells that have no working landmark, once a good part of the view has none.</summary>
    public List<NewFeature> Detect(SmoothImage left, EpipolarMatcher matcher, IReadOnlyList<Candidate> searched)
    {
        var working = searched.Where(candidate => candidate.Feature.MissesInARow < 2).ToList();
        if (working.Count > 0.8 * options.Features)
        {
            return [];
        }

        var found = _grid.Pick(
            left,
            2 * Margin,
            working.Select(candidate => candidate.Pixel),
            searched.Select(candidate => candidate.Pixel),
            options.Features - working.Count,
            pixel =>
                _field.HasRay(pixel)
                && Triangulate(left, matcher, pixel, unique: true) is { } feature
                && camera.Contains(new(pixel.U - feature.Disparity, pixel.V), Margin)
                    ? feature
                    : (NewFeature?)null
        );
        return found.Count >= Math.Min(MinBundle, options.Features / 5) || working.Count < 2 * MinBundle ? found : [];
    }

    public NewFeature? Triangulate(
        SmoothImage left,
        EpipolarMatcher matcher,
        Pixel pixel,
        bool unique,
        double? knownDisparity = null
    )
    {
        // Room for the template at any rotation and at the furthest zoom.
        var patch = new Patch(left, pixel, 5 * options.TemplateRadius / 2 + 2);
        return (knownDisparity ?? matcher.FindDisparity(patch, pixel, unique)) is { } disparity
            ? new(pixel, disparity, patch)
            : null;
    }

    public void Add(IReadOnlyList<(long Id, NewFeature Feature)> bundle, double pixelNoise)
    {
        if (bundle.Count > 0)
        {
            (Vector3d, double, double) Start(NewFeature feature) =>
                (camera.Unproject(feature.Pixel), feature.Pixel.U - feature.Disparity) is var (ray, uRight)
                    ? (
                        ray,
                        _field.InverseDepthAt(ray, uRight),
                        pixelNoise / (camera.Baseline * camera.ProjectionRows(ray).U.X)
                    )
                    : default;
            var points = filter.AddBundle(bundle.Select(entry => Start(entry.Feature)));
            _features.AddRange(
                bundle.Zip(points, (entry, point) =>
                    new MapFeature(entry.Id, point, entry.Feature.Patch, entry.Feature.Normal)
                )
            );
        }
    }

    /// <summary>Drops the unreliable, and thins what is out of view until the map fits. Returns what went.</summary>
    public List<MapFeature> Prune()
    {
        var doomed = _features.Where(feature => feature.IsUnreliable).ToList();
        var excess = _features.Count - doomed.Count - Math.Max(options.MaxLandmarks, options.Features);
        if (excess > 0)
        {
            // Every bundle keeps its best few for a loop to close on; where that is still too many, the longest unseen go whole.
            doomed.AddRange(
                _features
                    .Where(feature => feature.FramesUnseen > 0 && !feature.IsUnreliable)
                    .GroupBy(feature => feature.Point.Anchor)
                    .SelectMany(bundle =>
                        bundle.OrderByDescending(feature => feature.Matches - 3 * feature.Misses).Index()
                    )
                    .OrderByDescending(entry => Math.Max(entry.Index, MinBundle - 1))
                    .ThenByDescending(entry => entry.Item.FramesUnseen)
                    .Take(excess)
                    .Select(entry => entry.Item)
            );
        }

        var points = doomed.Select(feature => feature.Point).ToHashSet();
        filter.Remove(points);
        _features.RemoveAll(feature => points.Contains(feature.Point));
        return doomed;
    }
}

/// <summary>A feature that has been found in both eyes for the first time.</summary>
internal readonly record struct NewFeature(Pixel Pixel, double Disparity, Patch Patch, Vector3d? Normal = null);
