using System.Diagnostics.CodeAnalysis;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// The monocular SLAM of Civera, Davison and Montiel: the shared loop with a <see cref="FilterBank"/> of one motion
/// model or of many, whose landmarks an <see cref="EllipseMatcher"/> measures as (u, v).
/// </summary>
internal sealed class MonoEkf : EkfTracker<MonoLandmark>
{
    // The standard deviation of the first velocities, in pixels a frame.
    private const double InitialSpeed = 3;

    // The search is repeated where it finds less than this part of the share that recent frames found.
    private const double PartOfUsualShareWithoutRetry = 0.6;

    // That usual share follows each frame's with this time constant, in frames.
    private const double UsualShareSmoothing = 5;

    private readonly MonoEkfOptions _options;
    private readonly ViewField _field;
    private readonly SmoothImage _image;
    private readonly EllipseMatcher _matcher;
    private FilterBank _bank;
    private MonoMap _map;
    private double _usualMatchShare = 1;

    public MonoEkf(Camera camera, MonoEkfOptions options, bool replay)
        : base(camera, PolicyFor(options), replay)
    {
        _options = options;
        _field = new ViewField(camera);
        _image = new SmoothImage(camera.Width, camera.Height);
        _matcher = new EllipseMatcher(_image, options.TemplateRadius);
        StartNewMap();
    }

    /// <summary>The last search for each candidate, for pictures of the ellipses.</summary>
    public IReadOnlyList<EllipseSearch> Searches { get; private set; } = [];

    protected override LandmarkMap<MonoLandmark> Map => _map;

    protected override Pose WorldFromCamera => _bank.WorldFromCamera;

    protected override Matrix PoseCovariance => _bank.Combined.ProjectCovariance(_bank.State.Motion.LoggedPoseJacobian);

    protected override double ShareWithoutRetry => PartOfUsualShareWithoutRetry * _usualMatchShare;

    protected override void LoadFrame(Frame frame) => _image.Load(frame.Left.Pixels);

    [MemberNotNull(nameof(_bank), nameof(_map))]
    protected override void StartNewMap()
    {
        _bank = new FilterBank(Camera, _options.Models, _options.NewChain(), InitialSpeed);
        _map = new MonoMap(_field, _options, _bank);
    }

    protected override void Predict(double seconds)
    {
        _bank.Predict(frames: seconds * Camera.FrameRate);
        _bank.AddProcessNoise(_map.TypicalInverseDepth);
    }

    protected override void WidenPrediction(double factor)
    {
        var largestAcceleration = _options.Models.Max(model => model.Acceleration);
        _bank.AddExtraProcessNoise(factor * largestAcceleration, _map.TypicalInverseDepth);
    }

    protected override SearchOutcome Search(List<Candidate<MonoLandmark>> candidates)
    {
        var searches = new List<EllipseSearch>(candidates.Count);
        var matches = new List<CandidateMatch>(candidates.Count);
        var bankMatches = new List<BankMatch>(candidates.Count);
        for (var index = 0; index < candidates.Count; index++)
        {
            var landmark = candidates[index].Landmark;
            var prediction = _bank.PredictPixel(landmark.Point, PixelNoise, _map.TypicalInverseDepth);
            var warp = landmark.PredictWarp(_field, _bank.State);
            var search = _matcher.Search(landmark.Patch, landmark.Aligner, warp, prediction.Ellipse.ForWholePixels);
            searches.Add(search);
            if (search.Found is { } found)
            {
                matches.Add(new CandidateMatch(index, found.Pixel, URight: null));
                bankMatches.Add(new BankMatch(prediction, found.Pixel));
            }
        }

        Searches = searches;
        var area = searches.Sum(search => (double)search.Area);
        return new SearchOutcome(matches, _bank.PrepareUpdate(bankMatches, PixelNoise), area);
    }

    protected override bool TryUpdate(bool[] accepted) => _bank.TryUpdate(accepted);

    protected override void OnUpdated(List<MonoLandmark> measured, MatchStatistics statistics)
    {
        var matchShare = (double)statistics.Compatible / statistics.Candidates;
        _usualMatchShare += (matchShare - _usualMatchShare) / UsualShareSmoothing;
        _map.Refine(measured);
    }

    protected override void AddReplayedLandmarks(Frame frame) => _map.AddLandmarks(frame.Features, _image, PixelNoise);

    protected override void AddDetectedLandmarks(List<Candidate<MonoLandmark>> searched, LogWriter log)
    {
        var features = new List<Feature>();
        foreach (var pixel in _map.Detect(_image, searched))
        {
            var id = RegisterFeature(pixel, log);
            features.Add(new Feature(id, pixel));
        }

        _map.AddLandmarks(features, _image, PixelNoise);
    }

    protected override void LogStatistics(MatchStatistics statistics, LogWriter log)
    {
        log.LogValue("searchArea", statistics.TotalSearchArea);
        log.LogValue("matches", statistics.Compatible);
        log.LogValue("incompatible", statistics.Incompatible);
        log.LogValue("retries", statistics.Retries);
        log.LogValue("pixelNoise", PixelNoise);
    }

    protected override void LogStateValues(LogWriter log)
    {
        foreach (var kind in Enum.GetValues<MotionKind>())
        {
            log.LogValue($"probability.{MotionModel.NameOf(kind)}", ProbabilityOf(kind));
        }

        foreach (var (model, probability) in _options.Models.Zip(_bank.Chain.Probabilities))
        {
            log.LogValue($"probability.model.{model.Name}", probability);
        }

        log.LogValue("cartesian", _map.CartesianCount);
    }

    private static TrackingPolicy PolicyFor(MonoEkfOptions options)
    {
        return new TrackingPolicy
        {
            MeasurementDimension = 2,
            MinMatches = 5,
            MinMatchShare = 0.15,
            RetryFactors = [1, 4, 16],
            MinPixelNoise = options.PixelNoise,
            InitialPixelNoise = options.PixelNoise,
        };
    }

    /// <summary>The probability of all the models of one kind together.</summary>
    private double ProbabilityOf(MotionKind kind)
    {
        var sum = 0.0;
        for (var i = 0; i < _options.Models.Length; i++)
        {
            if (_options.Models[i].Kind == kind)
            {
                sum += _bank.Chain.Probabilities[i];
            }
        }

        return sum;
    }
}
