namespace VslamEval.Rendering;

/// <summary>Finds where a camera passes through a surface, by rays from each eye to its next place, and from the left eye to the right.</summary>
internal sealed class PathCheck
{
    private readonly List<(int Frame, Ray Ray, double Length)> _steps = [];

    public PathCheck(Setup setup, int first, int end)
    {
        var camera = setup.MovingCamera;
        Vector3d Eye(int frame, int eye) =>
            camera.WorldFromEye(setup.FrameTime(frame), setup.Camera.Height / 2.0, eye).Translation;
        for (var frame = first; frame < end; frame++)
        {
            for (var eye = 0; eye < setup.Camera.Eyes; eye++)
            {
                var (to, index) = (Eye(frame, eye), frame);
                Vector3d[] starts = [Eye(Math.Max(first, frame - 1), eye), Eye(frame, 0)];
                _steps.AddRange(
                    starts
                        .Where(from => (to - from).Length > 1e-9)
                        .Select(from => (index, new Ray(from, (to - from).Normalized()), (to - from).Length))
                );
            }
        }
    }

    public List<Ray> Rays => _steps.ConvertAll(step => step.Ray);

    /// <summary>The frames that have just passed through one, or have one between their eyes.</summary>
    public List<(int Frame, Vector3d Point)> Crossings(Hit?[]? hits) =>
        [
            .. _steps
                .Zip(hits ?? [])
                .Where(pair => pair.Second?.Distance <= pair.First.Length)
                .Select(pair => (pair.First.Frame, pair.Second!.Value.Point))
                .DistinctBy(crossing => crossing.Frame),
        ];

    public IEnumerable<Warning> Warnings(SceneSurvey survey) =>
        [
            .. survey.TraceFailure is { } failure
                ? (Warning[])[new("no-feature-truth", $"Evaluation will have no truth for features. {failure.Message}")]
                : [],
            .. Crossings(survey.Hits) is [var (frame, (x, y, z)), ..] all
                ? (Warning[])
                    [
                        new(
                            "through-surface",
                            FormattableString.Invariant(
                                $"The camera passes through a surface at frame {frame}, at ({x:F3}, {y:F3}, {z:F3}){(all.Count > 1 ? $", and at {all.Count - 1} more frames up to {all[^1].Frame}" : "")}. Move the path, or check metresPerUnit."
                            )
                        ),
                    ]
                : [],
        ];
}
