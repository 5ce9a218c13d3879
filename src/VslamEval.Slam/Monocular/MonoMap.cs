using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// The map of a bank of monocular filters. Its landmarks start with no depth, settle the map's scale as they get one,
/// and are converted to Cartesian points once it is well known (Civera, Davison and Montiel, section IV).
/// </summary>
internal sealed class MonoMap(ViewField field, MonoEkfOptions options, FilterBank bank)
    : LandmarkMap<MonoLandmark>(field, PolicyFor(options))
{
    // The scale is fixed once this many of a frame's measured landmarks, and this share of them, have a depth.
    private const int MinLandmarksWithDepth = 5;
    private const double ShareWithDepthToFixScale = 0.7;

    // The typical inverse depth follows each frame's median with this time constant, in frames.
    private const double InverseDepthSmoothing = 10;

    // Civera's threshold on the linearity index.
    private const double MaxLinearityIndex = 0.1;

    // For a conversion, these shares of the inverse depth bound its standard deviation and each filter's offset.
    private const double MaxRelativeUncertainty = 1.0 / 8;
    private const double MaxRelativeDisagreement = 1.0 / 4;

    // A landmark's record is its matches over its misses, each counted on from these.
    private const double PriorMatches = 1;
    private const int PriorMisses = 10;

    private bool _hasScale;

    /// <summary>
    /// The typical inverse distance of what is in view. It is 1 by definition, until depths are known.
    /// </summary>
    public double TypicalInverseDepth { get; private set; } = 1;

    public int CartesianCount => Landmarks.Count(landmark => landmark.Point.IsCartesian);

    /// <summary>New corners that have a ray.</summary>
    public List<Pixel> Detect(SmoothImage image, List<Candidate<MonoLandmark>> searched) =>
        DetectFeatures<Pixel>(image, searched, pixel => Field.HasRay(pixel) ? pixel : null);

    /// <summary>
    /// Makes landmarks of the features that have a ray. Their inverse depth is the typical one, give or take as much,
    /// so that infinity is well inside its interval.
    /// </summary>
    public void AddLandmarks(IEnumerable<Feature> features, SmoothImage image, double pixelNoise)
    {
        var usable = features.Where(feature => Field.HasRay(feature.Pixel)).ToList();
        if (usable.Count == 0)
        {
            return;
        }

        var worldFromCamera = bank.WorldFromCamera;
        var rays = usable.ConvertAll(feature => Field.Camera.Unproject(feature.Pixel).Normalized());
        var prior = new InverseDepthEstimate(Mean: TypicalInverseDepth, StandardDeviation: TypicalInverseDepth);
        var points = bank.AddPoints(rays, pixelNoise, prior);

        var radius = Policy.TemplateRadius;
        for (var i = 0; i < usable.Count; i++)
        {
            var (id, pixel) = usable[i];
            var patch = new Patch(image, pixel, Patch.RadiusForWarping(radius));
            var aligner = new AffineAligner(radius);
            aligner.Load(new Patch(image, pixel, radius + 1));
            Add(new MonoLandmark(id, points[i], worldFromCamera, rays[i], patch, aligner));
        }
    }

    /// <summary>
    /// Follows an update with these landmarks. It settles the scale, and converts those that are linear enough.
    /// </summary>
    public void Refine(List<MonoLandmark> measured)
    {
        var withDepth = measured.Select(landmark => landmark.Point).Where(HasDepth).ToList();
        if (withDepth.Count < MinLandmarksWithDepth)
        {
            return;
        }

        if (!_hasScale && withDepth.Count >= ShareWithDepthToFixScale * measured.Count)
        {
            // Images say nothing of the scale. Left open, it would follow the priors of later landmarks, and no depth
            // would ever look certain.
            bank.FixScale(withDepth);
            _hasScale = true;
        }

        if (!_hasScale)
        {
            return;
        }

        FollowTypicalInverseDepth(withDepth);
        var convertible = withDepth.FindAll(CanBecomeCartesian);
        foreach (var point in convertible)
        {
            bank.MakeCartesian(point);
        }
    }

    protected override Pixel? PredictPixel(MonoLandmark landmark) =>
        landmark.PredictPixel(Field, bank.State, Policy.SearchMargin);

    protected override bool IsImpossible(MonoLandmark landmark) =>
        !landmark.Point.IsCartesian && bank.Combined.InverseDepth(landmark.Point).IsBeyondInfinity;

    protected override IEnumerable<MonoLandmark> LeastValuableFirst(IEnumerable<MonoLandmark> outOfView) =>
        outOfView.OrderBy(ValueOf);

    protected override void Marginalise(List<MonoLandmark> landmarks) =>
        bank.Remove(landmarks.Select(landmark => landmark.Point));

    protected override void LogLandmark(MonoLandmark landmark, LogWriter log)
    {
        var point = landmark.Point;
        if (!HasDepth(point))
        {
            landmark.LogUnbounded(log, bank.State.Ray(point).Normalized());
            return;
        }

        var covariance = bank.Combined.ProjectCovariance(bank.State.PositionJacobian(point));
        landmark.LogPoint(log, bank.State.Position(point), covariance);
    }

    private static MapPolicy PolicyFor(MonoEkfOptions options)
    {
        var searchMargin = options.TemplateRadius + 2;
        return new MapPolicy
        {
            MaxCandidates = options.Features,
            MaxLandmarks = options.MaxLandmarks,
            TemplateRadius = options.TemplateRadius,
            SearchMargin = searchMargin,
            DetectionMargin = searchMargin + 4,
            MinNewFeatures = 3,
        };
    }

    /// <summary>
    /// A landmark's value fades while it is out of view, but a long record is worth keeping, for a loop to close on.
    /// </summary>
    private static double ValueOf(MonoLandmark landmark)
    {
        var record = (landmark.Matches + PriorMatches) / (landmark.Misses + PriorMisses);
        return record / Math.Sqrt(landmark.FramesUnseen);
    }

    /// <summary>Whether the 95% interval of a landmark's depth leaves out infinity.</summary>
    private bool HasDepth(MonoPoint point) => point.IsCartesian || bank.Combined.InverseDepth(point).IsBounded;

    private void FollowTypicalInverseDepth(List<MonoPoint> withDepth)
    {
        var inverseDistances = withDepth.ConvertAll(InverseDistanceFromCamera);
        inverseDistances.Sort();
        var median = inverseDistances[inverseDistances.Count / 2];
        TypicalInverseDepth += (median - TypicalInverseDepth) / InverseDepthSmoothing;
    }

    private double InverseDistanceFromCamera(MonoPoint point)
    {
        var inCamera = bank.State.InCamera(point, bank.WorldFromCamera);
        return inCamera.Weight / inCamera.Scaled.Length;
    }

    private bool CanBecomeCartesian(MonoPoint point)
    {
        if (point.IsCartesian)
        {
            return false;
        }

        // Every filter converts its own estimate, so each must be near the mean.
        var estimate = bank.Combined.InverseDepth(point);
        var maxOffset = MaxRelativeDisagreement * estimate.Mean;
        var filtersAgree = bank.Filters.All(filter =>
            Math.Abs(filter.State.InverseDepth(point) - estimate.Mean) < maxOffset
        );
        var isCertain = estimate.StandardDeviation < MaxRelativeUncertainty * estimate.Mean;
        return filtersAgree && isCertain && LinearityIndex(point, estimate) < MaxLinearityIndex;
    }

    /// <summary>
    /// Civera's index 4 σ |cos α| / d, for the depth's standard deviation σ, the parallax α and the distance d from the
    /// camera. It tells how much the slope of the measurement changes over the 95% interval of a Cartesian point.
    /// </summary>
    private double LinearityIndex(MonoPoint point, InverseDepthEstimate estimate)
    {
        var fromCamera = bank.State.Position(point) - bank.State.Centre;
        var fromAnchor = bank.State.Ray(point);
        var parallaxCosine = Math.Abs(fromCamera.Normalized().Dot(fromAnchor.Normalized()));
        var depthInterval = 4 * estimate.StandardDeviation / (estimate.Mean * estimate.Mean);
        return depthInterval * parallaxCosine / fromCamera.Length;
    }
}
