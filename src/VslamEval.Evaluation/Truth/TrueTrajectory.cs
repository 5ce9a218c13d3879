using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Sequences;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Truth;

/// <summary>The true pose of each frame that has one, as <see cref="TrueTrajectoryStep"/> has written it.</summary>
internal sealed class TrueTrajectory(Sequence sequence, Dictionary<Timestamp, Pose> posesByTime)
{
    /// <summary>The left camera's pose in the frame with this index. Null where a recorded truth has a gap.</summary>
    public Pose? this[int frame] => posesByTime.TryGetValue(sequence.Frame(frame).Time, out var pose) ? pose : null;

    public static TrueTrajectory Load(StepContext context) =>
        Load(context.Input(ResultFiles.TrueTrajectory), context.Sequence);

    public static TrueTrajectory Load(string path, Sequence sequence)
    {
        using var input = new XmlInput(path, "trajectory");
        var posesByTime = input.Children().ToDictionary(keyframe => keyframe.Time("time"), keyframe => keyframe.Pose());
        return new TrueTrajectory(sequence, posesByTime);
    }
}
