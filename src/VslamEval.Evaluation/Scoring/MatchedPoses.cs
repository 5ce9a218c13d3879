using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Evaluation.Trajectories.Tracking;
using VslamEval.Files;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>The poses of two files, matched by their times on the clock of a <see cref="Pairing"/>.</summary>
internal sealed class MatchedPoses
{
    /// <summary>A warning is due if fewer poses find a partner than this share of those that could.</summary>
    private const double MinMatchedShare = 0.8;

    private readonly Pairing _pairing;
    private readonly bool _interpolates;
    private readonly int _matchedCount;

    /// <summary>The true poses that are not lost.</summary>
    private readonly PoseTimeline _truth;

    /// <summary>The estimated poses that are not lost.</summary>
    private readonly PoseTimeline _tracked;

    private MatchedPoses(Pairing pairing, bool interpolates)
    {
        _pairing = pairing;
        _interpolates = interpolates;
        _truth = pairing.Truth.Tracked;
        _tracked = pairing.Estimate.Tracked;
        if (interpolates)
        {
            Samples = SampleEachEstimate();
            _matchedCount = Samples.Count(sample => sample.Estimate is not null);
        }
        else
        {
            var nearest = new NearestSamples(_truth, _tracked, pairing.Tolerance);
            Samples = nearest;
            _matchedCount = nearest.MatchedCount;
        }
    }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<TrajectorySample> Samples { get; }

    /// <exception cref="InputException">The truth has no pose, or no estimated pose finds a partner.</exception>
    public static MatchedPoses Match(Pairing pairing, ScoreRequest request)
    {
        if (pairing.Truth.Tracked.Count == 0)
        {
            throw new Place(pairing.Files.Truth.Path).Error("every pose of the truth is lost. Name another file.");
        }

        // An estimate without any pose is a result. One whose poses all miss the truth is a mistake.
        var matched = new MatchedPoses(pairing, request.Interpolate);
        if (matched._matchedCount == 0 && matched._tracked.Count > 0)
        {
            throw new PairingAdvice(pairing.Files, pairing.Association, request).NoMatchError(pairing);
        }

        return matched;
    }

    /// <summary>The warning that poses have found no partner: any that are paired by frame, or many by time.</summary>
    /// <param name="clockWarning">The fault of the clocks, if there is one. It comes first, and is the reason.</param>
    public IEnumerable<Warning> Warnings(Warning? clockWarning)
    {
        if (clockWarning is not null)
        {
            yield return clockWarning;
        }

        // No true pose is used twice, so of an estimate that is faster than the truth only a share can be matched.
        var byFrames = _pairing.Association.CountsFrames;
        var matchableShare = Math.Min(1, _pairing.Estimate.Period / _truth.Period);
        if (_matchedCount < MinMatchedShare * _tracked.Count * matchableShare)
        {
            var count = $"Only {_matchedCount} of the {_tracked.Count} estimated poses found a true one.";
            var reasons = clockWarning is not null || byFrames ? "" : MissedPoses.Of(_pairing).Describe(!_interpolates);
            yield return new Warning("unmatched", $"{count} {reasons}".TrimEnd());
        }
        else if (_matchedCount < _tracked.Count && byFrames && IsMoreThanRowByRow())
        {
            yield return new Warning(
                FrameNumbers.UnpairedCode,
                $"{_tracked.Count - _matchedCount} of the {_tracked.Count} estimated poses are of frames that have no "
                    + "true pose, and are left out."
            );
        }
    }

    /// <summary>How much of the truth is covered by the poses of the maps that could be aligned.</summary>
    public TrackedRun RunOf(AlignedTrajectory aligned)
    {
        var mapIds = aligned.Maps.Select(map => map.Id).ToHashSet();
        var poseSeconds = new List<double>(_tracked.Count);
        for (var i = 0; i < _tracked.Count; i++)
        {
            var seconds = SecondsOf(_tracked.Times[i]);
            if (seconds > aligned.StartSeconds && mapIds.Contains(_tracked.RowAt(i).Map))
            {
                poseSeconds.Add(seconds);
            }
        }

        var coverage = Coverage.AcrossRates(
            trueSeconds: Array.ConvertAll(_truth.Times, SecondsOf),
            poseSeconds,
            period: _pairing.Estimate.Period,
            tolerance: Math.Min(_pairing.Tolerance, _truth.Period / 2)
        );
        var files = _pairing.Files;
        var truePoses = new ListView<Pose>(_truth.Count, i => _truth.RowAt(i).Pose!.Value);
        return new TrackedRun(coverage, truePoses, poseSeconds)
        {
            HasTimes = files.EitherHasTimes,
            MomentsAreFrames = !files.BothHaveTimes || files.Truth.Poses.Sequence is not null,
            Scale = files.Estimate.Poses.Scale,
            EstimatedPoses = _tracked.Count,
        };
    }

    /// <summary>Row by row, a pose lacks a partner only where the truth is lost, which has its own warning.</summary>
    private bool IsMoreThanRowByRow() =>
        _pairing.Files.EitherIsNumbered || _pairing.Association.Correction is not { Offset: 0, Factor: 1 };

    /// <summary>A sample for each row of the estimate at whose time the truth could be interpolated.</summary>
    private List<TrajectorySample> SampleEachEstimate()
    {
        // A trajectory of ours is defined between its keyframes, however far apart they are.
        var estimate = _pairing.Estimate;
        var keyframes = PoseSource.KnownPoses(_truth);
        var truePoses = TimeMatching.Interpolate(keyframes, estimate.Times, overAnyGap: _pairing.Files.Truth.IsOurs);

        var samples = new List<TrajectorySample>(estimate.Count);
        foreach (var (index, interpolated) in truePoses.Index())
        {
            if (interpolated is { } truePose)
            {
                var row = estimate[index];
                samples.Add(new TrajectorySample(index, SecondsOf(row.Time), truePose, row.Pose, row.Map));
            }
        }

        return samples;
    }

    private double SecondsOf(Timestamp time) => time.SecondsSince(_truth.Times[0]);
}
