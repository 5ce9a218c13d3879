using VslamEval.Evaluation.Truth;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>All that is kept of a logged frame, so that its measurements do not stay in memory.</summary>
internal readonly record struct LoggedPose(int Frame, Pose? WorldFromCamera, int Map);

/// <summary>Reads the poses of a log in our conventions, with an entry for each frame of its sequence.</summary>
/// <param name="sequence">The sequence that the log was made on.</param>
/// <param name="correction">What turns the logged poses into our conventions.</param>
/// <param name="frameShift">The frames by which each pose is moved to a later one.</param>
internal sealed class LoggedPoses(Sequence sequence, PoseCorrection correction, int frameShift)
{
    /// <summary>The poses that the system logged as it ran.</summary>
    public List<LoggedPose> ReadLive(IEnumerable<LogFrame> frames)
    {
        var logged = frames.ToDictionary(
            frame => frame.Index,
            frame => new LoggedPose(frame.Index, frame.WorldFromCamera, frame.Map)
        );

        // A frame that the log skips counts to the map before it, since a final pose may yet be given for it.
        var map = logged.Count > 0 ? logged[logged.Keys.Min()].Map : 0;
        var poses = new List<LoggedPose>();
        foreach (var frame in sequence.Frames)
        {
            var skipped = new LoggedPose(frame.Index, WorldFromCamera: null, map);
            var pose = logged.GetValueOrDefault(frame.Index - frameShift, skipped);
            map = pose.Map;
            poses.Add(pose with { Frame = frame.Index });
        }

        return Corrected(poses);
    }

    /// <summary>
    /// The same frames with the optimised poses, or none if the log has no such poses. They stand at the log's end, so
    /// its frames must have been read.
    /// </summary>
    public List<LoggedPose> ReadFinal(LogReader log, List<LoggedPose> live)
    {
        var finalPoses = log.FinalPoses.ToDictionary(pose => sequence.Require(pose.Frame, log.FinalPlace).Index);
        if (finalPoses.Count == 0)
        {
            return [];
        }

        var poses = live.ConvertAll(pose =>
            finalPoses.TryGetValue(pose.Frame - frameShift, out var final)
                ? new LoggedPose(pose.Frame, final.WorldFromCamera, final.Map ?? pose.Map)
                : new LoggedPose(pose.Frame, WorldFromCamera: null, pose.Map)
        );
        return Corrected(poses);
    }

    /// <summary>A sample for each frame that has a true pose.</summary>
    public List<TrajectorySample> Sample(TrueTrajectory truth, List<LoggedPose> poses)
    {
        var samples = new List<TrajectorySample>();
        foreach (var (frame, estimate, map) in poses)
        {
            if (truth[frame] is { } truePose)
            {
                var seconds = sequence.Frame(frame).Time.SecondsSince(sequence.Frames[0].Time);
                samples.Add(new TrajectorySample(frame, seconds, truePose, estimate, map));
            }
        }

        return samples;
    }

    private List<LoggedPose> Corrected(List<LoggedPose> poses)
    {
        var chain = new PoseChain(correction);
        for (var i = 0; i < poses.Count; i++)
        {
            if (poses[i].WorldFromCamera is { } logged)
            {
                poses[i] = poses[i] with { WorldFromCamera = chain.Next(logged) };
            }
        }

        return poses;
    }
}
