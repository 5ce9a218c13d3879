using VslamEval.Evaluation.Truth;
using VslamEval.Sequences;

namespace VslamEval.Evaluation.Motion;

/// <summary>The true kind of motion in each frame of a sequence. Frames are given by their position in it.</summary>
internal sealed class TrueMotion
{
    /// <summary>A camera that is no faster than this, in metres a second, counts as not translating.</summary>
    private const double MinSpeed = 0.01;

    /// <summary>A camera that turns no faster than this, in radians a second, counts as not turning.</summary>
    private const double MinTurnRate = 0.5 * Math.PI / 180;

    /// <summary>Evidence of a change takes some frames to gather, so this many on each side are not scored.</summary>
    private const int FramesAroundChange = 5;

    /// <summary>
    /// A recorded truth jitters by as much as the least speed moves in a frame. There the motion is taken over this
    /// many more seconds on each side.
    /// </summary>
    private const double RecordedSmoothingSeconds = 0.25;

    private readonly MotionKind?[] _kinds;
    private readonly int _smoothingFrames;

    /// <summary>
    /// Each frame's kind is that of the step that led to it. No step leads to the first frame, which has the kind of
    /// the step after it.
    /// </summary>
    public TrueMotion(Sequence sequence, TrueTrajectory trajectory)
    {
        _smoothingFrames = sequence.IsRendered ? 0 : (int)(RecordedSmoothingSeconds * sequence.Camera.FrameRate);

        var frames = sequence.Frames;
        _kinds = new MotionKind?[frames.Count];
        for (var i = 1; i < frames.Count; i++)
        {
            var from = frames[Math.Max(0, i - 1 - _smoothingFrames)];
            var to = frames[Math.Min(frames.Count - 1, i + _smoothingFrames)];
            _kinds[i] = Classify(trajectory[from.Index], trajectory[to.Index], to.Time.SecondsSince(from.Time));

            // Positions alone do not tell a camera that turns from one at rest.
            if (!sequence.HasTrueOrientations && _kinds[i] != MotionKind.General)
            {
                _kinds[i] = null;
            }
        }

        _kinds[0] = _kinds.ElementAtOrDefault(1);
    }

    /// <summary>How many frames have a known kind.</summary>
    public int KnownCount => _kinds.Count(kind => kind is not null);

    /// <summary>How many frames at the start are known to have no translation.</summary>
    public int FramesBeforeTranslation =>
        _kinds.TakeWhile(kind => kind is MotionKind.Stationary or MotionKind.Rotation).Count();

    /// <summary>Null where the truth has a gap.</summary>
    public MotionKind? KindAt(int position) => _kinds[position];

    /// <summary>Whether the frame's kind is known, and no frame near it has another.</summary>
    public bool IsSteadyAt(int position)
    {
        if (_kinds[position] is not { } kind)
        {
            return false;
        }

        var margin = FramesAroundChange + _smoothingFrames;
        var start = Math.Max(0, position - margin);
        var end = Math.Min(_kinds.Length, position + margin + 1);
        return _kinds[start..end].All(nearby => nearby is null || nearby == kind);
    }

    private static MotionKind? Classify(Pose? from, Pose? to, double seconds)
    {
        if (from is not { } start || to is not { } end)
        {
            return null;
        }

        var motion = start.Inverse() * end;
        if (motion.Translation.Length > MinSpeed * seconds)
        {
            return MotionKind.General;
        }

        return motion.Rotation.Angle > MinTurnRate * seconds ? MotionKind.Rotation : MotionKind.Stationary;
    }
}
