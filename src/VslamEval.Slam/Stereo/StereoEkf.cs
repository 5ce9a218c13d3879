using System.Diagnostics.CodeAnalysis;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Stereo;

/// <summary>
/// The stereo EKF of Funke and Pietzsch's experiments: the shared loop with a <see cref="BundleFilter"/>, whose
/// landmarks a <see cref="StereoMatcher"/> measures as (u, v, d).
/// </summary>
internal sealed class StereoEkf : EkfTracker<StereoLandmark>
{
    // The standard deviation of the first velocities, in m/s and rad/s. It is wide enough for a walk, and faster
    // starts are caught by the wider searches.
    private const double InitialSpeed = 1;

    private readonly StereoEkfOptions _options;
    private readonly ViewField _field;
    private readonly SmoothImage _left;
    private readonly SmoothImage _right;
    private readonly StereoMatcher _matcher;
    private BundleFilter _filter;
    private StereoMap _map;
    private double _stepSeconds;

    // The oracle's (u, v, d) of each feature in this frame. It is null where the images are matched instead.
    private Dictionary<long, Vector3d>? _idealMeasurements;

    public StereoEkf(Camera camera, StereoEkfOptions options, bool replay)
        : base(camera, PolicyFor(options), replay)
    {
        if (!camera.IsStereo)
        {
            throw new InputException(
                "stereo-ekf needs a stereo camera, and this sequence is monocular. "
                    + "Use keyframe-ba, or render it with <camera source=\"bumblebee\"/>."
            );
        }

        _options = options;
        _field = new ViewField(camera);
        _left = new SmoothImage(camera.Width, camera.Height);
        _right = new SmoothImage(camera.Width, camera.Height);
        _matcher = new StereoMatcher(_field, _left, _right, options.TemplateRadius, options.IsSubpixel);
        StartNewMap();
    }

    protected override LandmarkMap<StereoLandmark> Map => _map;

    protected override Pose WorldFromCamera => _filter.WorldFromCamera;

    protected override Matrix PoseCovariance => _filter.PoseCovariance;

    protected override double ShareWithoutRetry => 0.4;

    protected override void LoadFrame(Frame frame)
    {
        _left.Load(frame.Left.Pixels);
        _right.Load(frame.Right!.Pixels);
        if (_options.Oracle.HasFlag(Oracle.Measurements))
        {
            _idealMeasurements = frame.IdealMeasurements.ToDictionary(ideal => ideal.Id, WithDisparity);
        }
    }

    [MemberNotNull(nameof(_filter), nameof(_map))]
    protected override void StartNewMap()
    {
        _filter = new BundleFilter(linearSpeed: InitialSpeed, angularSpeed: InitialSpeed);
        _map = new StereoMap(_field, _options, _filter, _left, _right);
    }

    protected override void Predict(double seconds)
    {
        _stepSeconds = seconds;
        _filter.Predict(seconds);
        WidenPrediction(factor: 1);
    }

    protected override void WidenPrediction(double factor)
    {
        var linearJump = factor * _options.LinearAcceleration * _stepSeconds;
        var angularJump = factor * _options.AngularAcceleration * _stepSeconds;
        _filter.AddProcessNoise(linearJump, angularJump);
    }

    protected override bool CanMeasure(StereoLandmark landmark) =>
        _idealMeasurements is null || _idealMeasurements.ContainsKey(landmark.Id);

    protected override SearchOutcome Search(List<Candidate<StereoLandmark>> candidates)
    {
        var variance = PixelNoise * PixelNoise;
        var matches = new List<CandidateMatch>(candidates.Count);
        var measurements = new List<LinearMeasurement>(candidates.Count);
        var area = 0.0;
        for (var index = 0; index < candidates.Count; index++)
        {
            var landmark = candidates[index].Landmark;
            var predicted = landmark.Point.Project(Camera, WorldFromCamera);
            var jacobian = landmark.Point.ProjectionJacobian(Camera, WorldFromCamera);
            var predictionCovariance = _filter.Covariance.Project(jacobian).Get(row: 0, column: 0);
            var innovationCovariance = predictionCovariance + variance * Matrix3d.Identity;
            area += StereoMatcher.SearchArea(innovationCovariance);
            if (Measure(landmark, predicted, innovationCovariance) is not { } measured)
            {
                continue;
            }

            var (u, v, disparity) = measured;
            var innovation = measured - predicted;
            matches.Add(new CandidateMatch(index, new Pixel(u, v), URight: u - disparity));
            measurements.Add(new LinearMeasurement(jacobian, [innovation.X, innovation.Y, innovation.Z], variance));
        }

        return new SearchOutcome(matches, _filter.PrepareUpdate(measurements), area);
    }

    protected override bool TryUpdate(bool[] accepted) => _filter.TryUpdate(accepted);

    protected override void AddReplayedLandmarks(Frame frame)
    {
        var bundle = new List<StereoFeature>();
        foreach (var replayed in frame.Features)
        {
            if (MatchReplayed(replayed) is { } feature)
            {
                bundle.Add(feature with { Id = replayed.Id, Normal = KnownNormal(frame, replayed.Id) });
            }
        }

        _map.AddBundle(bundle, PixelNoise);
    }

    protected override void AddDetectedLandmarks(List<Candidate<StereoLandmark>> searched, LogWriter log)
    {
        var bundle = new List<StereoFeature>();
        foreach (var feature in _map.Detect(searched))
        {
            var id = RegisterFeature(feature.Pixel, log);
            bundle.Add(feature with { Id = id });
        }

        _map.AddBundle(bundle, PixelNoise);
    }

    protected override void LogStatistics(MatchStatistics statistics, LogWriter log)
    {
        log.LogValue("matches", statistics.Compatible);
        log.LogValue("incompatible", statistics.Incompatible);
        log.LogValue("refound", statistics.Refound);
        log.LogValue("searchArea", statistics.LastSearchArea);
        log.LogValue("pixelNoise", PixelNoise);
    }

    private static TrackingPolicy PolicyFor(StereoEkfOptions options)
    {
        return new TrackingPolicy
        {
            MeasurementDimension = 3,
            MinMatches = 4,
            MinMatchShare = 0.1,
            RetryFactors = [4, 16],
            MinPixelNoise = options.PixelNoise,
            InitialPixelNoise = 2 * options.PixelNoise,
        };
    }

    private static Vector3d WithDisparity(Measurement measurement) =>
        new(measurement.Pixel.U, measurement.Pixel.V, measurement.Pixel.U - measurement.URight!.Value);

    /// <summary>A landmark's (u, v, d) from the oracle or from the images, or null where it is not found.</summary>
    private Vector3d? Measure(StereoLandmark landmark, Vector3d predicted, Matrix3d innovationCovariance)
    {
        if (_idealMeasurements is not null)
        {
            return _idealMeasurements[landmark.Id];
        }

        var inLeft = landmark.AppearanceFrom(Camera, WorldFromCamera);
        var inRight = landmark.AppearanceFrom(Camera, WorldFromCamera * Camera.LeftFromRight);
        return _matcher.Search(inLeft, inRight, predicted, innovationCovariance);
    }

    /// <summary>Gives a replayed feature its disparity, from the oracle or from the images. Null for none.</summary>
    private StereoFeature? MatchReplayed(Feature replayed)
    {
        if (_idealMeasurements is null)
        {
            return _map.MatchInRight(replayed.Pixel, unique: false);
        }

        if (!_idealMeasurements.TryGetValue(replayed.Id, out var ideal))
        {
            return null;
        }

        return new StereoFeature(replayed.Pixel, Disparity: ideal.Z, _map.PatchAt(replayed.Pixel));
    }

    private Vector3d? KnownNormal(Frame frame, long id) =>
        _options.TrueNormals && frame.TrueNormals.TryGetValue(id, out var normal) ? normal : null;
}
