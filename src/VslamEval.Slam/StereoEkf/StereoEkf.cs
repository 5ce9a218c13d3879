using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The stereo EKF of Funke and Pietzsch's experiments: predict, search inside the innovation ellipsoids, test the matches jointly, update, tend the map.</summary>
internal sealed class StereoEkf : ITracker
{
    private const int MinMatches = 4;
    private const double SecondsLostBeforeReset = 0.5;

    // In m/s and rad/s, and wide enough for a walk; faster starts are caught by the wider searches.
    private const double InitialSpeed = 1;

    // A match counts once the others predict it to within this many measurement deviations.
    private const double Confirmation = 10;

    // Where most landmarks are missed, the camera has jerked harder than the model allows: each retry allows this many times more.
    private static readonly double[] Widenings = [1, 4, 16];

    private readonly Camera _camera;
    private readonly StereoEkfOptions _options;
    private readonly bool _replay;
    private readonly SmoothImage _left;
    private readonly SmoothImage _right;
    private readonly StereoMatcher _matcher;
    private readonly EpipolarMatcher _epipolarMatcher;
    private readonly JointCompatibility _compatibility = new();
    private BundleFilter _filter;
    private FeatureMap _map;
    private Dictionary<long, Vector3d>? _ideal;
    private Timestamp _previousTime;
    private Timestamp _lastTracked;
    private double _noise;
    private long _nextId;

    public StereoEkf(Camera camera, StereoEkfOptions options, bool replay)
    {
        if (!camera.IsStereo)
        {
            throw new InputException(
                "stereo-ekf needs a stereo camera, and this sequence has one eye. Use keyframe-ba, or render it with <camera source=\"bumblebee\"/>."
            );
        }

        (_camera, _options, _replay, _noise) = (camera, options, replay, 2 * options.PixelNoise);
        (_left, _right) = (new(camera.Width, camera.Height), new(camera.Width, camera.Height));
        _matcher = new(new(camera), _left, _right, options.TemplateRadius, subpixel: options.Matching != "pixel");
        _epipolarMatcher = new(new(camera), _right, options.TemplateRadius, subpixel: options.Matching != "pixel");
        _filter = new(InitialSpeed, InitialSpeed);
        _map = new(camera, options, _filter);
    }

    public void Track(Frame frame, LogWriter log)
    {
        _left.Load(frame.Left.Pixels);
        _right.Load(frame.Right!.Pixels);
        _ideal = _options.Oracle.HasFlag(Oracle.Measurements)
            ? frame.IdealMeasurements.ToDictionary(
                ideal => ideal.Id,
                ideal => new Vector3d(ideal.Pixel.U, ideal.Pixel.V, ideal.Pixel.U - ideal.URight!.Value)
            )
            : null;
        var searched = _map.Features.Count > 0 ? Follow(frame.Time.SecondsSince(_previousTime), log) : [];
        _previousTime = frame.Time;
        if (searched is null && frame.Time.SecondsSince(_lastTracked) > SecondsLostBeforeReset)
        {
            log.StartNewMap();
            _filter = new(InitialSpeed, InitialSpeed);
            _map = new(_camera, _options, _filter);
            searched = [];
        }

        if (searched is null)
        {
            return;
        }

        _lastTracked = frame.Time;
        Extend(frame, searched, log);
        _map.Prune().ForEach(feature => log.LogRemoved(feature.Id));
        if (_map.Features.Count > 0)
        {
            LogState(log);
        }
    }

    /// <summary>Updates the filter with this frame, and returns what it looked for; null where it is lost.</summary>
    private List<Candidate>? Follow(double seconds, LogWriter log)
    {
        var transition = _filter.Predict(seconds);
        var candidates = _map.Candidates(feature => _ideal?.ContainsKey(feature.Id) ?? true);
        var jacobians = candidates.ConvertAll(candidate =>
            candidate.Feature.Point.ProjectionJacobian(_camera, _filter.WorldFromCamera)
        );
        var (matches, observations, verdicts, area) = (
            new List<(int Index, Vector3d At)>(),
            new List<Observation>(),
            Array.Empty<Verdict>(),
            0.0
        );
        var accepted = 0;
        foreach (var widening in Widenings.TakeWhile(widening => widening == 1 || accepted < 0.4 * candidates.Count))
        {
            _filter.Disturb(
                transition,
                widening * _options.LinearAcceleration * seconds,
                widening * _options.AngularAcceleration * seconds
            );
            (matches, area) = Search(candidates, jacobians);
            observations = matches.ConvertAll(match =>
                match.At - candidates[match.Index].Predicted is var (u, v, d)
                    ? new Observation(jacobians[match.Index], [u, v, d], _noise * _noise)
                    : default
            );
            verdicts = _compatibility.Judge(observations, _filter.Prepare(observations), _ => Confirmation * _noise);
            accepted = verdicts.Count(verdict => verdict == Verdict.Compatible);
        }

        _noise = _compatibility.AdaptedNoise(_noise, _options.PixelNoise, freedom: 3);
        if (
            accepted < Math.Max(MinMatches, 0.1 * candidates.Count)
            || !_filter.Update(observations, [.. verdicts.Select(verdict => verdict == Verdict.Compatible)])
        )
        {
            return null;
        }

        var outcomes = matches
            .Zip(verdicts)
            .ToDictionary(pair => pair.First.Index, pair => (pair.First.At, Verdict: pair.Second));
        var refound = 0;
        foreach (var feature in _map.Features)
        {
            feature.FramesUnseen++;
        }

        foreach (var (index, (feature, _)) in candidates.Index())
        {
            var (at, verdict) = outcomes.GetValueOrDefault(index, (default, Verdict.Incompatible));
            if (verdict == Verdict.Compatible)
            {
                log.LogMeasurement(feature.Id, new(at.X, at.Y), at.X - at.Z);
                refound += feature.FramesUnseen > 2 * _camera.FrameRate ? 1 : 0;
            }

            if (verdict != Verdict.Unconfirmed)
            {
                feature.Record(verdict == Verdict.Compatible);
            }
        }

        log.LogValue("matches", accepted);
        log.LogValue("incompatible", verdicts.Count(verdict => verdict == Verdict.Incompatible));
        log.LogValue("refound", refound);
        log.LogValue("searchArea", area / candidates.Count);
        log.LogValue("pixelNoise", _noise);
        return candidates;
    }

    private (List<(int Index, Vector3d At)> Matches, double Area) Search(
        List<Candidate> candidates,
        List<SparseJacobian> jacobians
    )
    {
        var (worldFromLeft, area) = (_filter.WorldFromCamera, 0.0);
        var matches = new List<(int, Vector3d)>();
        foreach (var (index, (feature, predicted)) in candidates.Index())
        {
            var covariance = _filter.Covariance(jacobians[index]).Get(0, 0) + _noise * _noise * Matrix3d.Identity;
            area += StereoMatcher.SearchArea(covariance);
            var (inLeft, inRight) = (
                feature.AppearanceFrom(_camera, worldFromLeft),
                feature.AppearanceFrom(_camera, worldFromLeft * _camera.LeftFromRight)
            );
            if ((_ideal?[feature.Id] ?? _matcher.Search(inLeft, inRight, predicted, covariance)) is { } at)
            {
                matches.Add((index, at));
            }
        }

        return (matches, area);
    }

    private void Extend(Frame frame, List<Candidate> searched, LogWriter log)
    {
        var bundle = new List<(long Id, NewFeature Feature)>();
        foreach (var (id, pixel) in frame.Features)
        {
            log.LogFeature(id, pixel);
            if (
                _ideal?.ContainsKey(id) != false
                && _map.Triangulate(_left, _epipolarMatcher, pixel, unique: false, _ideal?[id].Z) is { } feature
            )
            {
                bundle.Add(
                    (
                        id,
                        _options.TrueNormals && frame.TrueNormals.TryGetValue(id, out var normal)
                            ? feature with
                            {
                                Normal = normal,
                            }
                            : feature
                    )
                );
            }
        }

        foreach (var feature in _replay ? [] : _map.Detect(_left, _epipolarMatcher, searched))
        {
            log.LogFeature(_nextId, feature.Pixel);
            bundle.Add((_nextId++, feature));
        }

        _map.Add(bundle, _noise);
    }

    private void LogState(LogWriter log)
    {
        log.LogPose(_filter.WorldFromCamera, _filter.PoseCovariance.Logged());
        foreach (var feature in _map.Features.Where(feature => feature.Point.InverseDepth > 1e-9))
        {
            feature.Log(log, feature.Point.Position, _filter.Covariance(feature.Point.PositionJacobian()));
        }
    }
}
