using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>The poses of two files, paired by their times, or by their rows where one file has no times.</summary>
internal sealed class MatchedPoses
{
    /// <summary>A warning is due if fewer poses find a partner than this share of those that could.</summary>
    private const double MinMatchedShare = 0.8;

    private readonly double _tolerance;
    private readonly List<Timestamp> _trueTimes;
    private readonly double _truePeriod;
    private readonly double _estimatedPeriod;

    /// <summary>The rows of the estimate that have a pose.</summary>
    private readonly List<StampedPose> _tracked;

    private MatchedPoses(List<Keyframe> truth, List<StampedPose> estimate, ScoreRequest request, bool isTruthOurs)
    {
        var estimatedTimes = estimate.ConvertAll(row => row.Time);
        _tolerance = request.Tolerance;
        _trueTimes = truth.ConvertAll(keyframe => keyframe.Time);
        _truePeriod = TimeMatching.MedianStep(_trueTimes);
        _estimatedPeriod = TimeMatching.MedianStep(estimatedTimes);
        _tracked = estimate.FindAll(row => row.Pose is not null);

        if (request.Interpolate)
        {
            // A trajectory of ours is defined between its keyframes, however far apart they are.
            var truePoses = TimeMatching.Interpolate(truth, estimatedTimes, overAnyGap: isTruthOurs);
            Samples = SampleEachEstimate(estimate, truePoses);
        }
        else
        {
            Samples = SampleEachTruePose(truth);
        }

        MatchedCount = Samples.Count(sample => sample.Estimate is not null);
    }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<TrajectorySample> Samples { get; }

    private int MatchedCount { get; }

    /// <exception cref="InputException">The files cannot be paired, or no pose finds a partner.</exception>
    public static MatchedPoses Match(LoadedFiles files, ScoreRequest request)
    {
        var truth = files.Truth.Poses.ToTimeline(files.Truth.Unit);
        var estimate = files.Estimate.Poses.ToTimeline(files.Estimate.Unit, request.Offset);
        if (!files.BothHaveTimes)
        {
            RowPairing.ShareTimes(files, request, truth, estimate);
        }

        var keyframes = PoseSource.KnownPoses(truth);
        if (keyframes.Count == 0)
        {
            throw new Place(files.Truth.Poses.Path).Error("every pose of the truth is lost. Name another file.");
        }

        var matched = new MatchedPoses(keyframes, estimate, request, files.Truth.IsOurs);
        matched.RequireAnyPartner(files);
        return matched;
    }

    /// <summary>The warning that many poses have found no partner, if they have not.</summary>
    public IEnumerable<Warning> Warnings()
    {
        // No true pose is used twice, so of an estimate that is faster than the truth only a share can be matched.
        var matchableShare = Math.Min(1, _estimatedPeriod / _truePeriod);
        if (MatchedCount < MinMatchedShare * _tracked.Count * matchableShare)
        {
            yield return new Warning(
                "unmatched",
                $"Only {MatchedCount} of the {_tracked.Count} estimated poses found a true one. Check the times and "
                    + "--offset; where the rates differ, use --interpolate."
            );
        }
    }

    /// <summary>How much of the truth is covered by the poses of the maps that could be aligned.</summary>
    public Coverage CoverageBy(IEnumerable<AlignedMap> maps)
    {
        var mapIds = maps.Select(map => map.Id).ToHashSet();
        var scoredRows = _tracked.Where(row => mapIds.Contains(row.Map));
        return Coverage.AcrossRates(
            trueSeconds: _trueTimes.ConvertAll(SecondsOf),
            poseSeconds: [.. scoredRows.Select(row => SecondsOf(row.Time))],
            period: _estimatedPeriod,
            tolerance: Math.Min(_tolerance, _truePeriod / 2)
        );
    }

    /// <summary>A sample for each row of the estimate at whose time the truth could be interpolated.</summary>
    private List<TrajectorySample> SampleEachEstimate(List<StampedPose> estimate, IEnumerable<Pose?> truePoses)
    {
        var samples = new List<TrajectorySample>();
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

    /// <summary>
    /// A sample for each true pose, with the estimate that is nearest in time if that is near enough.
    /// </summary>
    private List<TrajectorySample> SampleEachTruePose(List<Keyframe> truth)
    {
        var partners = TimeMatching.OneToOne(_trueTimes, TrackedTimes(), _tolerance);
        var samples = new List<TrajectorySample>(truth.Count);
        foreach (var (index, keyframe) in truth.Index())
        {
            StampedPose? partner = partners[index] >= 0 ? _tracked[partners[index]] : null;
            var seconds = SecondsOf(keyframe.Time);
            samples.Add(
                new TrajectorySample(index, seconds, keyframe.WorldFromCamera, partner?.Pose, partner?.Map ?? 0)
            );
        }

        return samples;
    }

    /// <summary>An estimate without any pose is a result. One whose poses all miss the truth is a mistake.</summary>
    private void RequireAnyPartner(LoadedFiles files)
    {
        if (MatchedCount == 0 && _tracked.Count > 0)
        {
            throw TimeMatching.NoMatchError(
                files.Estimate.Poses.Path,
                TrackedTimes(),
                files.Truth.Poses.Path,
                _trueTimes,
                _tolerance,
                "Use --interpolate, or raise --max-diff."
            );
        }
    }

    private List<Timestamp> TrackedTimes() => _tracked.ConvertAll(row => row.Time);

    private double SecondsOf(Timestamp time) => time.SecondsSince(_trueTimes[0]);
}
