using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The monocular SLAM of Civera, Davison and Montiel, over a bank of one motion model or of many: predict, search, test jointly, update, tend the map.</summary>
internal sealed class MonoEkf : ITracker
{
    private const int MinMatches = 5;
    private const double SecondsLostBeforeReset = 0.5;

    // The deviation of the first velocities, in pixels a frame.
    private const double FirstSpeed = 3;

    // A Cartesian landmark's match counts where the other matches predict it to this many times the noise.
    private const double Confirmation = 10;

    // Of the share of landmarks that recent frames found.
    private const double Enough = 0.6;

    // With fewer found than that, the camera has jerked harder than expected: each retry adds this many times the largest acceleration.
    private static readonly double[] Widenings = [1, 4, 16];

    private readonly Camera _camera;
    private readonly MonoEkfOptions _options;
    private readonly bool _replay;
    private readonly SmoothImage _image;
    private readonly EllipseMatcher _matcher;
    private readonly JointCompatibility _compatibility = new();
    private FilterBank _bank;
    private MonoMap _map;
    private Timestamp _previousTime;
    private Timestamp _lastTracked;
    private double _noise;
    private double _usualShare = 1;
    private long _nextId;

    public MonoEkf(Camera camera, MonoEkfOptions options, bool replay)
    {
        (_camera, _options, _replay, _noise, _image) = (
            camera,
            options,
            replay,
            options.PixelNoise,
            new(camera.Width, camera.Height)
        );
        _matcher = new(_image, options.TemplateRadius);
        (_bank, _map) = Start();
    }

    /// <summary>What the last frame looked for, where, and what it found.</summary>
    public IReadOnlyList<Search> Searches { get; private set; } = [];

    public void Track(Frame frame, LogWriter log)
    {
        _image.Load(frame.Left.Pixels);
        var searched =
            _map.Features.Count > 0 ? Follow(frame.Time.SecondsSince(_previousTime) * _camera.FrameRate, log) : [];
        _previousTime = frame.Time;
        if (searched is null && frame.Time.SecondsSince(_lastTracked) > SecondsLostBeforeReset)
        {
            log.StartNewMap();
            ((_bank, _map), searched) = (Start(), []);
        }

        if (searched is null)
        {
            return;
        }

        _lastTracked = frame.Time;
        List<Feature> fresh = _replay
            ? [.. frame.Features]
            : _map.Detect(_image, searched).ConvertAll(pixel => new Feature(_nextId++, pixel));
        fresh.ForEach(feature => log.LogFeature(feature.Id, feature.Pixel));
        _map.Add(fresh.FindAll(feature => _map.HasRay(feature.Pixel)), _image, _noise);
        _map.Prune().ForEach(feature => log.LogRemoved(feature.Id));
        if (_map.Features.Count > 0)
        {
            LogState(log);
        }
    }

    private (FilterBank, MonoMap) Start()
    {
        var bank = new FilterBank(_camera, _options.Models, _options.NewChain(), FirstSpeed);
        return (bank, new(_camera, _options, bank));
    }

    /// <summary>Updates the bank with this frame, and returns what it looked for; null where it is lost.</summary>
    private List<MonoCandidate>? Follow(double frames, LogWriter log)
    {
        _bank.Predict(frames);
        _bank.Disturb(model => model.Acceleration, _map.InverseDepth);
        var (candidates, largest) = (_map.Candidates(), _options.Models.Max(model => model.Acceleration));
        var verdicts = Match(candidates);
        int Accepted() => verdicts.Count(verdict => verdict == Verdict.Compatible);
        var (area, retries) = (Searches.Sum(search => (double)search.Area), 0);
        foreach (var widening in Widenings.TakeWhile(_ => Accepted() < Enough * _usualShare * candidates.Count))
        {
            _bank.Disturb(_ => widening * largest, _map.InverseDepth);
            verdicts = Match(candidates);
            (area, retries) = (area + Searches.Sum(search => (double)search.Area), retries + 1);
        }

        _noise = _compatibility.AdaptedNoise(_noise, _options.PixelNoise, freedom: 2);
        if (
            Accepted() < Math.Max(MinMatches, 0.15 * candidates.Count)
            || !_bank.Update([.. verdicts.Select(verdict => verdict == Verdict.Compatible)])
        )
        {
            return null;
        }

        _usualShare += ((double)Accepted() / candidates.Count - _usualShare) / 5;
        foreach (var feature in _map.Features)
        {
            feature.FramesUnseen++;
        }

        var (measured, next) = (new List<MonoFeature>(), 0);
        foreach (var ((feature, _), (_, _, found)) in candidates.Zip(Searches))
        {
            var verdict = found is null ? Verdict.Incompatible : verdicts[next++];
            if (verdict == Verdict.Compatible && found is { } sight)
            {
                log.LogMeasurement(feature.Id, sight.Pixel);
                measured.Add(feature);
            }

            if (verdict != Verdict.Unconfirmed)
            {
                feature.Record(verdict == Verdict.Compatible);
            }
        }

        _map.Refine(measured);
        log.LogValue("searchArea", area / candidates.Count);
        log.LogValue("matches", measured.Count);
        log.LogValue("incompatible", verdicts.Count(verdict => verdict == Verdict.Incompatible));
        log.LogValue("retries", retries);
        log.LogValue("pixelNoise", _noise);
        return candidates;
    }

    /// <summary>Searches the ellipses of the combined prediction, and judges what was found there.</summary>
    private Verdict[] Match(List<MonoCandidate> candidates)
    {
        var (searches, matches) = (new List<Search>(), new List<(Expectation[], Pixel)>());
        foreach (var (feature, expected) in candidates)
        {
            var (each, ellipse) = _bank.Expect(feature.Slot, _noise, _map.InverseDepth);
            var (_, area, found) = _matcher.Search(
                feature.Patch,
                feature.Aligner,
                expected.Warp,
                ellipse.ForWholePixels
            );
            searches.Add(new(ellipse.ForWholePixels, area, found));
            matches.AddRange(found is { } sight ? [(each, sight.Pixel)] : []);
        }

        Searches = searches;
        var (innovations, covariance) = _bank.Prepare(matches, _noise);

        // A landmark in inverse depth takes up a wrong match itself. A Cartesian one would move the whole map, and needs the others' support.
        var isCartesian = candidates
            .Zip(searches)
            .Where(pair => pair.Second.Found is not null)
            .Select(pair => pair.First.Feature.Slot.Anchor is null)
            .ToList();
        return _compatibility.Judge(innovations, covariance, i =>
            isCartesian[i] ? Confirmation * _noise : double.PositiveInfinity
        );
    }

    private void LogState(LogWriter log)
    {
        log.LogPose(_bank.WorldFromCamera, _bank.Covariance(_bank.State.Motion.LoggedPoseJacobian).Logged());
        foreach (var feature in _map.Features)
        {
            if (_map.IsBounded(feature) && _bank.State.Position(feature.Slot) is var (position, jacobian))
            {
                feature.Log(log, position, _bank.Covariance(jacobian));
            }
            else
            {
                feature.LogUnbounded(log, _bank.State.Ray(feature.Slot).Normalized());
            }
        }

        var beliefs = _options.Models.Zip(_bank.Chain.Probabilities).ToList();
        Array.ForEach(Enum.GetValues<MotionKind>(), kind =>
            log.LogValue(
                $"probability.{MotionModel.NameOf(kind)}",
                beliefs.Where(belief => belief.First.Kind == kind).Sum(belief => belief.Second)
            )
        );
        beliefs.ForEach(belief => log.LogValue($"probability.model.{belief.First.Name}", belief.Second));
        log.LogValue("cartesian", _map.Features.Count(feature => feature.Slot.Anchor is null));
    }

    public readonly record struct Search(SearchEllipse Ellipse, int Area, Sight? Found);
}
