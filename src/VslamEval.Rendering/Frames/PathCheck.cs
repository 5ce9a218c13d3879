using VslamEval.Files;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Frames;

/// <summary>
/// Finds where a camera's path passes through a surface. It casts a ray along each step that a camera takes from one
/// frame to the next, and along the baseline from the left camera to the right.
/// </summary>
internal sealed class PathCheck
{
    /// <summary>A shorter step, in metres, has no direction to cast a ray along.</summary>
    private const double MinStepLength = 1e-9;

    private readonly List<Step> _steps = [];

    /// <summary>Checks the frames from <paramref name="first"/> to just before <paramref name="end"/>.</summary>
    public PathCheck(Setup setup, int first, int end)
    {
        for (var frame = first; frame < end; frame++)
        {
            var previousFrame = Math.Max(first, frame - 1);
            var leftPosition = PositionOf(setup, frame, cameraIndex: 0);
            for (var cameraIndex = 0; cameraIndex < setup.Camera.CameraCount; cameraIndex++)
            {
                var position = PositionOf(setup, frame, cameraIndex);
                AddStep(frame, from: PositionOf(setup, previousFrame, cameraIndex), to: position);
                AddStep(frame, from: leftPosition, to: position);
            }
        }
    }

    /// <summary>The lines to hand to <see cref="ILoadedScene.CheckAsync"/>.</summary>
    public List<LineOfSight> Lines => _steps.ConvertAll(step => step.Line);

    /// <summary>The frames that have just passed through a surface, or have one between their two cameras.</summary>
    public List<SurfaceCrossing> Crossings(SceneCheck check)
    {
        var crossings = new List<SurfaceCrossing>();
        foreach (var (step, hit) in _steps.Zip(check.Hits ?? []))
        {
            if (hit is { } surface)
            {
                crossings.Add(new SurfaceCrossing(step.Frame, surface.Point));
            }
        }

        return crossings.DistinctBy(crossing => crossing.Frame).ToList();
    }

    /// <summary>Warns of a scene that cannot be traced, and of a path through a surface.</summary>
    public List<Warning> Warnings(SceneCheck check)
    {
        var warnings = new List<Warning>();
        if (check.TraceFailure is { } failure)
        {
            var message = $"Evaluation will have no truth for features. {failure.Message}";
            warnings.Add(new Warning("no-feature-truth", message));
        }

        var crossings = Crossings(check);
        if (crossings.Count > 0)
        {
            warnings.Add(new Warning("through-surface", Describe(crossings)));
        }

        return warnings;
    }

    private static string Describe(List<SurfaceCrossing> crossings)
    {
        var (x, y, z) = crossings[0].Point;
        var place = FormattableString.Invariant($"({x:F3}, {y:F3}, {z:F3})");
        var others =
            crossings.Count > 1 ? $", and at {crossings.Count - 1} more frames up to {crossings[^1].Frame}" : "";
        return $"The camera passes through a surface at frame {crossings[0].Frame}, at {place}{others}. "
            + "Move the path, or check metresPerUnit.";
    }

    private static Vector3d PositionOf(Setup setup, int frame, int cameraIndex)
    {
        var middleRow = setup.Camera.Height / 2.0;
        return setup.MovingCamera.WorldFromCamera(setup.FrameTime(frame), middleRow, cameraIndex).Translation;
    }

    private void AddStep(int frame, Vector3d from, Vector3d to)
    {
        var line = new LineOfSight(from, to);
        if (line.Length > MinStepLength)
        {
            _steps.Add(new Step(frame, line));
        }
    }

    private readonly record struct Step(int Frame, LineOfSight Line);
}

/// <summary>A point at which the camera's path passes through a surface, and the first frame beyond it.</summary>
internal readonly record struct SurfaceCrossing(int Frame, Vector3d Point);
