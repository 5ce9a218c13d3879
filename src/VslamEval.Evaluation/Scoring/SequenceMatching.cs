using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>
/// Gives each frame of a sequence its pose from a trajectory file, for the file's import. The poses are paired, and the
/// clocks checked, as they are for a score.
/// </summary>
internal static class SequenceMatching
{
    /// <summary>How near, in seconds, a file's times must come to an export's to count as on its clock.</summary>
    private const decimal EpochSlackSeconds = 1;

    /// <param name="request">The file as the estimate, and how its poses are to be matched.</param>
    /// <param name="sequence">The sequence, which need not have a truth.</param>
    /// <param name="exportEpoch">The seconds that an export adds to the sequence's times.</param>
    /// <exception cref="InputException">The file is wrong, or has poses of which none belongs to a frame.</exception>
    public static FramePoses Match(ScoreRequest request, Sequence sequence, decimal exportEpoch)
    {
        request = request with { IsImport = true };
        var estimate = LoadEstimate(request, sequence, exportEpoch);
        var frames = FramesOf(sequence);
        PositionsOnly.Reconsider(estimate.Poses, other: frames.Poses);
        var pairing = Pairing.Of(new LoadedFiles(frames, estimate), request);
        var advice = new PairingAdvice(pairing.Files, pairing.Association, request);

        var poseCount = pairing.Estimate.Tracked.Count;
        var matches = MatchToFrames(pairing, sequence);
        if (matches.Count == 0 && poseCount > 0)
        {
            throw advice.NoMatchError(pairing);
        }

        List<Warning> warnings = [.. estimate.Poses.Warnings, .. pairing.Warnings];
        if (advice.FindWarning() is { } clockWarning)
        {
            warnings.Add(clockWarning);
        }

        if (matches.Count < poseCount)
        {
            var message =
                $"{poseCount - matches.Count} of the {poseCount} poses of {estimate.Path} belong to no frame, "
                + "and are left out.";
            warnings.Add(new Warning("unmatched", message));
        }

        return new FramePoses(matches, estimate.Poses.Scale, pairing.Offset, warnings)
        {
            File = new CorrectedFile(estimate.Poses, request.Estimate.Correction),
        };
    }

    /// <summary>A system that ran on an export stamps its poses with the export's epoch, which is taken off.</summary>
    private static LoadedFile LoadEstimate(ScoreRequest request, Sequence sequence, decimal exportEpoch)
    {
        var source = request.Estimate;
        var file = source.Load(findResets: !request.SingleMap);
        if (!file.IsTimed)
        {
            return new LoadedFile(source, file, TimeUnit.Second, PoseTimeline.Of(file, TimeUnit.Second));
        }

        var firstFrame = sequence.Frames[0].Time.ExactSeconds;
        var lastFrame = sequence.Frames[^1].Time.ExactSeconds;
        var provisionalUnit = source.UnitOfTimes ?? TimeUnit.Of(file);
        var (firstPose, lastPose) = provisionalUnit.RangeOf(file);
        var startsBeforeExportEnds = firstPose + request.Offset <= lastFrame + exportEpoch + EpochSlackSeconds;
        var endsAfterExportStarts = lastPose + request.Offset >= firstFrame + exportEpoch - EpochSlackSeconds;
        var epoch = startsBeforeExportEnds && endsAfterExportStarts ? exportEpoch : 0;

        // Once the clock is known, the frames' times can correct the unit that the file suggests on its own.
        var guessedUnit = TimeUnit.Of(file, new SecondsRange(firstFrame + epoch, lastFrame + epoch));
        var unit = source.ChooseTimeUnit(file, guessedUnit, option: "--time-unit");
        return new LoadedFile(source, file, unit, PoseTimeline.Of(file, unit, offsetSeconds: -epoch));
    }

    /// <summary>The sequence as a file with a row for each frame, which has the true pose where there is one.</summary>
    private static LoadedFile FramesOf(Sequence sequence)
    {
        var file = new PoseFile(sequence.Folder, TrajectoryFormat.Xml)
        {
            Sequence = sequence,
            HasOrientations = sequence.HasTrueOrientations,
        };
        try
        {
            var truePoses = sequence.TruePoses().ToList();
            file.Rows.AddRange(
                truePoses.Select(pose => new PoseRow(pose.Time.ExactSeconds, pose.WorldFromCamera, Map: 0, Line: 0))
            );
        }
        catch (InputException)
        {
            // A sequence may be handed out without its truth. The import then cannot check the clock.
        }

        var timeline = PoseTimeline.Of(file, TimeUnit.Second);
        return new LoadedFile(new PoseSource(file.Path), file, TimeUnit.Second, timeline).WithEveryFrame();
    }

    private static List<FramePose> MatchToFrames(Pairing pairing, Sequence sequence)
    {
        var poses = pairing.Estimate.Tracked;
        var poseOfEachFrame = TimeMatching.OneToOne(pairing.Truth.Times, poses.Times, pairing.Tolerance);

        var matches = new List<FramePose>();
        foreach (var (frame, poseIndex) in sequence.Frames.Zip(poseOfEachFrame))
        {
            if (poseIndex >= 0)
            {
                var pose = poses[poseIndex];
                matches.Add(new FramePose(frame.Index, pose.Pose!.Value, pose.Map));
            }
        }

        return matches;
    }
}
