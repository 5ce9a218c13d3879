using VslamEval.Numerics.Cameras;
using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Stereo;

/// <summary>The map of the stereo filter, whose landmarks start from a disparity and come in bundles.</summary>
internal sealed class StereoMap : LandmarkMap<StereoLandmark>
{
    // Fewer landmarks would not pay for their anchor's six entries.
    private const int MinBundleSize = 6;

    // Where few candidates are wanted, a bundle needs only one landmark for this many of them.
    private const int CandidatesPerNewFeature = 5;

    // In a landmark's record, a miss undoes this many matches.
    private const int MissPenalty = 3;

    // In 1/m. A landmark at infinity or beyond has no position to log.
    private const double MinLoggedInverseDepth = 1e-9;

    private readonly BundleFilter _filter;
    private readonly SmoothImage _left;
    private readonly EpipolarMatcher _matcher;

    /// <param name="field">What the camera sees.</param>
    /// <param name="options">The system's parameters.</param>
    /// <param name="filter">The filter that holds the landmarks' estimates.</param>
    /// <param name="left">The left image of whichever frame is being tracked.</param>
    /// <param name="right">Its right image.</param>
    public StereoMap(
        ViewField field,
        StereoEkfOptions options,
        BundleFilter filter,
        SmoothImage left,
        SmoothImage right
    )
        : base(field, PolicyFor(options))
    {
        _filter = filter;
        _left = left;
        _matcher = new EpipolarMatcher(field, right, options.TemplateRadius, options.IsSubpixel);
    }

    /// <summary>New corners that have a unique match, well inside the right image.</summary>
    public List<StereoFeature> Detect(List<Candidate<StereoLandmark>> searched) =>
        DetectFeatures(_left, searched, MatchCorner);

    /// <summary>The feature at a left pixel, or null where it has no match in the right image.</summary>
    /// <param name="pixel">Its position in the left image.</param>
    /// <param name="unique">Whether a rival match refuses it.</param>
    public StereoFeature? MatchInRight(Pixel pixel, bool unique)
    {
        var patch = PatchAt(pixel);
        if (_matcher.FindDisparity(patch, pixel, unique) is not { } disparity)
        {
            return null;
        }

        return new StereoFeature(pixel, disparity, patch);
    }

    /// <summary>Cuts a new landmark's patch from the left image.</summary>
    public Patch PatchAt(Pixel pixel) => new(_left, pixel, Patch.RadiusForWarping(Policy.TemplateRadius));

    /// <summary>Makes one bundle of a frame's new features, if it has any.</summary>
    public void AddBundle(List<StereoFeature> features, double pixelNoise)
    {
        if (features.Count == 0)
        {
            return;
        }

        var priors = features.ConvertAll(feature => PriorOf(feature, pixelNoise));
        var points = _filter.AddBundle(priors);
        foreach (var (feature, point) in features.Zip(points))
        {
            Add(new StereoLandmark(feature.Id, point, feature.Patch, feature.Normal));
        }
    }

    protected override Pixel? PredictPixel(StereoLandmark landmark) =>
        landmark.PredictPixel(Field, _filter.WorldFromCamera, Policy.SearchMargin);

    /// <summary>
    /// Bundles are thinned from their worst landmark on, but each keeps its best few for a loop to close on. Where that
    /// is still too many, those that have been unseen longest go whole.
    /// </summary>
    protected override IEnumerable<StereoLandmark> LeastValuableFirst(IEnumerable<StereoLandmark> outOfView)
    {
        const int LastProtectedRank = MinBundleSize - 1;
        var bundles = outOfView.GroupBy(landmark => landmark.Point.Anchor);
        var rankedInBundle = bundles.SelectMany(bundle => bundle.OrderByDescending(RecordOf).Index());
        return rankedInBundle
            .OrderByDescending(ranked => Math.Max(ranked.Index, LastProtectedRank))
            .ThenByDescending(ranked => ranked.Item.FramesUnseen)
            .Select(ranked => ranked.Item);
    }

    protected override void Marginalise(List<StereoLandmark> landmarks) =>
        _filter.Remove(landmarks.ConvertAll(landmark => landmark.Point));

    protected override void LogLandmark(StereoLandmark landmark, LogWriter log)
    {
        var point = landmark.Point;
        if (point.InverseDepth > MinLoggedInverseDepth)
        {
            var covariance = _filter.Covariance.Project(point.PositionJacobian());
            landmark.LogPoint(log, point.Position, covariance);
        }
    }

    private static MapPolicy PolicyFor(StereoEkfOptions options)
    {
        var searchMargin = options.TemplateRadius + 3;
        return new MapPolicy
        {
            MaxCandidates = options.Features,
            MaxLandmarks = options.MaxLandmarks,
            TemplateRadius = options.TemplateRadius,
            SearchMargin = searchMargin,
            DetectionMargin = 2 * searchMargin,
            MinNewFeatures = Math.Min(MinBundleSize, options.Features / CandidatesPerNewFeature),
        };
    }

    private static int RecordOf(StereoLandmark landmark) => landmark.Matches - MissPenalty * landmark.Misses;

    private StereoFeature? MatchCorner(Pixel pixel)
    {
        if (!Field.HasRay(pixel) || MatchInRight(pixel, unique: true) is not { } feature)
        {
            return null;
        }

        var inRight = new Pixel(feature.URight, pixel.V);
        return Field.Camera.Contains(inRight, Policy.SearchMargin) ? feature : null;
    }

    /// <summary>The inverse depth that a feature's disparity gives, with the pixel noise carried over to it.</summary>
    private PointPrior PriorOf(StereoFeature feature, double pixelNoise)
    {
        var camera = Field.Camera;
        var ray = camera.Unproject(feature.Pixel);
        var inverseDepth = Field.InverseDepthAt(ray, feature.URight);
        var disparityByInverseDepth = camera.Baseline * camera.ProjectionJacobian(ray).U.X;
        return new PointPrior(ray, inverseDepth, pixelNoise / disparityByInverseDepth);
    }
}
