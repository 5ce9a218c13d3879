using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;
using VslamEval.Slam.Systems;

namespace VslamEval.Slam.EkfSlam;

/// <summary>
/// The loop of EKF SLAM with active search, which the stereo and the monocular systems share. A derived type supplies
/// the filter, the matcher and the map's landmarks.
/// </summary>
/// <remarks>
/// Each frame goes through these steps:
/// <list type="number">
/// <item>Predict the camera, and select the landmarks that should be in view.</item>
/// <item>Search for each where the innovation covariance allows it to be, and test the matches jointly.</item>
/// <item>With too few left, the camera has jerked harder than the model allows: add process noise, and repeat.</item>
/// <item>Update the filter with the compatible matches, and note which landmarks were missed.</item>
/// <item>Add landmarks where the view has none, remove those that fail or do not fit, and log the state.</item>
/// </list>
/// A frame with too few matches is lost. It gets no pose, and the filter goes on from its prediction. After
/// <see cref="SecondsLostBeforeNewMap"/> of lost frames, a new map is started. A loop closes by itself: old landmarks
/// stay in the state, are predicted back into view, and are found again.
/// </remarks>
internal abstract class EkfTracker<TLandmark> : ITracker
    where TLandmark : TrackedLandmark
{
    private const double SecondsLostBeforeNewMap = 0.5;

    // A landmark counts as found again after this long out of view.
    private const double SecondsUnseenBeforeRefound = 2;

    // A match is confirmed once the others predict it to within this many times the pixel noise.
    private const double ConfirmationInNoises = 10;

    private readonly TrackingPolicy _policy;
    private readonly bool _replaysFeatures;
    private readonly JointCompatibility _compatibility;
    private readonly PixelNoiseEstimate _pixelNoise;
    private Timestamp _previousTime;
    private Timestamp _lastTrackedTime;
    private long _nextFeatureId;

    protected EkfTracker(Camera camera, TrackingPolicy policy, bool replaysFeatures)
    {
        Camera = camera;
        _policy = policy;
        _replaysFeatures = replaysFeatures;
        _compatibility = new JointCompatibility(policy.MeasurementDimension);
        _pixelNoise = new PixelNoiseEstimate(policy);
    }

    protected Camera Camera { get; }

    /// <summary>The standard deviation that is assumed for a measurement, in pixels.</summary>
    protected double PixelNoise => _pixelNoise.StandardDeviation;

    protected abstract LandmarkMap<TLandmark> Map { get; }

    protected abstract Pose WorldFromCamera { get; }

    /// <summary>The covariance of the pose in the camera's own frame.</summary>
    protected abstract Matrix PoseCovariance { get; }

    /// <summary>The search is repeated while less than this share of the candidates has a compatible match.</summary>
    protected abstract double ShareWithoutRetry { get; }

    public void Track(Frame frame, LogWriter log)
    {
        LoadFrame(frame);
        var seconds = frame.Time.SecondsSince(_previousTime);
        _previousTime = frame.Time;

        // An empty map has nothing to measure, and starts from this frame.
        List<Candidate<TLandmark>> candidates = [];
        if (Map.Count > 0)
        {
            Predict(seconds);
            candidates = Map.SelectCandidates(CanMeasure);
            if (!TryMeasure(candidates, log))
            {
                if (frame.Time.SecondsSince(_lastTrackedTime) <= SecondsLostBeforeNewMap)
                {
                    return;
                }

                log.StartNewMap();
                StartNewMap();
                candidates = [];
            }
        }

        _lastTrackedTime = frame.Time;
        AddLandmarks(frame, candidates, log);
        RemoveLandmarks(log);
        LogState(log);
    }

    /// <summary>Takes what the other steps need of a frame.</summary>
    protected abstract void LoadFrame(Frame frame);

    /// <summary>Replaces the filter and the map by empty ones, with the present pose as their world frame.</summary>
    protected abstract void StartNewMap();

    /// <summary>Moves the filter on to this frame, with its usual process noise.</summary>
    protected abstract void Predict(double seconds);

    /// <summary>Adds process noise to the prediction, for this many times the system's largest acceleration.</summary>
    protected abstract void WidenPrediction(double factor);

    /// <summary>Whether a landmark may be a candidate in this frame, if it is in view.</summary>
    protected virtual bool CanMeasure(TLandmark landmark) => true;

    /// <summary>Searches for the candidates, and readies the filter for an update with those that are found.</summary>
    protected abstract SearchOutcome Search(List<Candidate<TLandmark>> candidates);

    /// <summary>Updates the filter with the accepted matches of the last search. False where it cannot.</summary>
    protected abstract bool TryUpdate(bool[] accepted);

    /// <summary>Follows a successful update, given the landmarks that went into it.</summary>
    protected virtual void OnUpdated(List<TLandmark> measured, MatchStatistics statistics) { }

    /// <summary>Makes landmarks of the features that the frame replays, where it can.</summary>
    protected abstract void AddReplayedLandmarks(Frame frame);

    /// <summary>
    /// Detects new features, passes each to <see cref="RegisterFeature"/>, and makes landmarks of them.
    /// </summary>
    protected abstract void AddDetectedLandmarks(List<Candidate<TLandmark>> searched, LogWriter log);

    /// <summary>Logs the system's values about a frame's matches.</summary>
    protected abstract void LogStatistics(MatchStatistics statistics, LogWriter log);

    /// <summary>Logs the system's values about its state, after the pose and the landmarks.</summary>
    protected virtual void LogStateValues(LogWriter log) { }

    /// <summary>Logs a feature that was just detected, and returns the id that it is given.</summary>
    protected long RegisterFeature(Pixel pixel, LogWriter log)
    {
        var id = _nextFeatureId;
        _nextFeatureId++;
        log.LogFeature(id, pixel);
        return id;
    }

    /// <summary>Updates the filter with what it finds of the candidates. False where the frame is lost.</summary>
    private bool TryMeasure(List<Candidate<TLandmark>> candidates, LogWriter log)
    {
        var association = AssociateWithRetries(candidates);
        _pixelNoise.Adapt(_compatibility.Distances);

        var minMatches = Math.Max(_policy.MinMatches, _policy.MinMatchShare * candidates.Count);
        if (association.Count(Verdict.Compatible) < minMatches)
        {
            return false;
        }

        var accepted = Array.ConvertAll(association.Verdicts, verdict => verdict == Verdict.Compatible);
        if (!TryUpdate(accepted))
        {
            return false;
        }

        Map.CountFrame();
        var measured = LogMeasurements(candidates, association, log);
        var statistics = Summarise(candidates, association, measured);
        RecordOutcomes(candidates, association);
        OnUpdated(measured, statistics);
        LogStatistics(statistics, log);
        return true;
    }

    private Association AssociateWithRetries(List<Candidate<TLandmark>> candidates)
    {
        var association = Associate(candidates);
        foreach (var factor in _policy.RetryFactors)
        {
            if (association.Count(Verdict.Compatible) >= ShareWithoutRetry * candidates.Count)
            {
                break;
            }

            WidenPrediction(factor);
            association = Associate(candidates).AsRetryOf(association);
        }

        return association;
    }

    private Association Associate(List<Candidate<TLandmark>> candidates)
    {
        var search = Search(candidates);
        var verdicts = _compatibility.Judge(search.Innovation, ConfirmationRadius);
        return new Association(search.Matches, verdicts, search.Area);

        double ConfirmationRadius(int match)
        {
            var landmark = candidates[search.Matches[match].CandidateIndex].Landmark;
            return landmark.NeedsConfirmation ? ConfirmationInNoises * PixelNoise : double.PositiveInfinity;
        }
    }

    /// <summary>Logs the compatible matches, and returns their landmarks.</summary>
    private static List<TLandmark> LogMeasurements(
        List<Candidate<TLandmark>> candidates,
        Association association,
        LogWriter log
    )
    {
        var measured = new List<TLandmark>(association.Matches.Count);
        foreach (var (match, verdict) in association.Matches.Zip(association.Verdicts))
        {
            if (verdict == Verdict.Compatible)
            {
                var landmark = candidates[match.CandidateIndex].Landmark;
                log.LogMeasurement(landmark.Id, match.Pixel, match.URight);
                measured.Add(landmark);
            }
        }

        return measured;
    }

    /// <summary>Must come before <see cref="RecordOutcomes"/>, which forgets how long a landmark was unseen.</summary>
    private MatchStatistics Summarise(
        List<Candidate<TLandmark>> candidates,
        Association association,
        List<TLandmark> measured
    )
    {
        var framesBeforeRefound = SecondsUnseenBeforeRefound * Camera.FrameRate;
        return new MatchStatistics(
            Candidates: candidates.Count,
            Compatible: measured.Count,
            Incompatible: association.Count(Verdict.Incompatible),
            Refound: measured.Count(landmark => landmark.FramesUnseen > framesBeforeRefound),
            Retries: association.Retries,
            LastSearchArea: association.Area / candidates.Count,
            TotalSearchArea: (association.EarlierArea + association.Area) / candidates.Count
        );
    }

    /// <summary>Adds a match or a miss to each candidate's record. An unconfirmed match is neither.</summary>
    private static void RecordOutcomes(List<Candidate<TLandmark>> candidates, Association association)
    {
        var verdicts = association.VerdictsByCandidate(candidates.Count);
        foreach (var (candidate, verdict) in candidates.Zip(verdicts))
        {
            if (verdict == Verdict.Compatible)
            {
                candidate.Landmark.RecordMatch();
            }
            else if (verdict == Verdict.Incompatible)
            {
                candidate.Landmark.RecordMiss();
            }
        }
    }

    private void AddLandmarks(Frame frame, List<Candidate<TLandmark>> searched, LogWriter log)
    {
        if (!_replaysFeatures)
        {
            AddDetectedLandmarks(searched, log);
            return;
        }

        // Every replayed feature is logged, also one that cannot become a landmark.
        foreach (var feature in frame.Features)
        {
            log.LogFeature(feature.Id, feature.Pixel);
        }

        AddReplayedLandmarks(frame);
    }

    private void RemoveLandmarks(LogWriter log)
    {
        var removed = Map.Prune();
        foreach (var landmark in removed)
        {
            log.LogRemoved(landmark.Id);
        }
    }

    private void LogState(LogWriter log)
    {
        if (Map.Count == 0)
        {
            return;
        }

        log.LogPose(WorldFromCamera, PoseCovariance.Logged());
        Map.LogLandmarks(log);
        LogStateValues(log);
    }
}
