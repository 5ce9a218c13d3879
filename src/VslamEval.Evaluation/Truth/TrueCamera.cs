using VslamEval.Cameras;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Evaluation.Truth;

/// <summary>The camera of a rendered sequence on its true path, from which the truth of features follows.</summary>
internal static class TrueCamera
{
    private const int RightCamera = 1;

    /// <summary>Null for a recorded sequence, whose features have no truth.</summary>
    public static MovingCamera? Of(Sequence sequence)
    {
        if (!sequence.IsRendered)
        {
            return null;
        }

        return new MovingCamera(sequence.Camera, TrajectoryXml.Load(sequence.TrajectoryFile));
    }

    /// <summary>The column at which the right image shows a point. Null without one, or behind that camera.</summary>
    public static double? URightOf(this MovingCamera camera, Timestamp time, Vector3d point) =>
        camera.Camera.IsStereo ? camera.Project(time, point, RightCamera)?.U : null;
}
