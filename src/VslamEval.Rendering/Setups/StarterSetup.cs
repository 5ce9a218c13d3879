namespace VslamEval.Rendering;

/// <summary>A first setup for someone's scene: its own camera's view, and a short step to the side from there.</summary>
internal static class StarterSetup
{
    private const int Width = 640;

    /// <summary>The text of a setup file in <paramref name="folder"/>.</summary>
    public static async Task<string> WriteAsync(
        string sceneFile,
        string name,
        string folder,
        bool trusted,
        Action<Warning> warn,
        CancellationToken cancellation
    )
    {
        var scratch = Directory.CreateTempSubdirectory("vslameval-");
        try
        {
            using var work = new WorkFolder(scratch.FullName);
            var (size, povRay) = (
                new Camera
                {
                    Width = Width,
                    Height = 480,
                    Fx = 1,
                    Fy = 1,
                    Cx = 0,
                    Cy = 0,
                },
                await PovRay.FindAsync(cancellation)
            );
            var survey = await SceneSurvey.OfAsync(new(sceneFile, 1, [], []), trusted, size, [], work, cancellation);
            var (position, forward, right, up) = survey.TraceFailure is { } failure
                ? throw new InputException($"the scene's camera cannot be found. {failure.Message}", failure)
                : await SceneCamera.MeasureAsync(
                    new(survey.Copy, size, povRay, work.Create(), StagePurpose.Depth),
                    cancellation
                );
            var sideways = forward.Cross(up).Normalized();
            if (
                !(
                    position.IsFinite
                    && sideways.IsFinite
                    && right.Length is > 2e-4 and < 200
                    && up.Length / right.Length is > 0.01 and < 25
                )
            )
            {
                throw new Place(sceneFile).Error(
                    "the scene's camera has no view that a pinhole could have. Start from `vslameval init DIR`, and name the scene there."
                );
            }

            if (sideways.Dot(right) < 0)
            {
                warn(
                    new(
                        "mirrored-camera",
                        "The scene's camera mirrors its picture, as those of right-handed scenes do. Ours never does, so left and right will be swapped; the truth holds all the same."
                    )
                );
            }

            Ray[] rays =
            [
                new(position, sideways),
                .. Enumerable
                    .Range(0, 81)
                    .Select(i => new Ray(
                        position,
                        (forward + (i % 9 - 4) / 9.0 * right + (i / 9 - 4) / 9.0 * up).Normalized()
                    )),
            ];
            var hits = await new RayTracer(survey.Copy, size, povRay, work.Create()).TraceAsync(rays, cancellation);
            var distances = hits[1..].OfType<Hit>().Select(hit => hit.Distance).Order().ToList();
            var near = distances.Count > 0 ? distances[distances.Count / 4] : 3;

            // A scene has no metre. A power of ten that puts its nearer part 1.5 to 15 m away suits a hand-held stereo camera.
            var metres = Math.Pow(10, -Math.Floor(Math.Log10(near / 1.5)));
            var step = Math.Min(near / 10, (hits[0]?.Distance ?? double.MaxValue) / 3) * sideways;
            static string Text(double value) => Number.Format(Math.Round(value, 5));
            static string Triple(Vector3d v) => $"{Text(v.X)} {Text(v.Y)} {Text(v.Z)}";
            string Keyframe(int time, Vector3d at) =>
                $"""<keyframe time="{time}" x="{Text(metres * at.X)}" y="{Text(metres * at.Y)}" z="{Text(metres * at.Z)}" lookAt="{Triple(metres * (position + near * forward))}" up="{Triple(up.Normalized())}"/>""";
            return $"""
                <setup version="1" name="{XmlOutput.Escape(name)}">
                  <!-- World (x, y, z) is POV-Ray <x, z, y> times metresPerUnit, which is a guess. -->
                  <scene source="{XmlOutput.Escape(
                    Paths.Relative(Paths.Real(folder), Paths.Real(sceneFile))
                )}" metresPerUnit="{Number.Format(metres)}"/>
                  <camera source="bumblebee" width="{Width}" height="{2
                    * Math.Round(Width * up.Length / right.Length / 2)}" fieldOfView="{Number.Format(
                    Math.Round(double.RadiansToDegrees(2 * Math.Atan(right.Length / 2)), 2)
                )}"/>
                  <!-- The first keyframe is the scene's own camera. `vslameval render setup.xml` with the preview option shows a path in seconds. -->
                  <trajectory interpolation="spline">
                    {Keyframe(0, position)}
                    {Keyframe(1, position + step)}
                  </trajectory>
                  <options antialiasing="adaptive"/>
                </setup>

                """;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
