using CliWrap;

namespace VslamEval.Rendering;

/// <summary>A scene's own camera, in our axes and the scene's units.</summary>
/// <param name="Position">Of its eye.</param>
/// <param name="Forward">Of length 1.</param>
/// <param name="Right">From the left edge of the image to the right, at a distance of 1.</param>
/// <param name="Up">From the bottom to the top.</param>
internal sealed record SceneCamera(Vector3d Position, Vector3d Forward, Vector3d Right, Vector3d Up)
{
    private const int Width = 65;
    private const int Height = 49;

    /// <summary>
    /// POV-Ray's language cannot ask a camera anything. So it looks at spheres whose colour is their position: two points
    /// give each pixel's ray, and the rays meet in the eye. The last sphere is small, and centred on where the first two put it.
    /// </summary>
    public static async Task<SceneCamera> MeasureAsync(SceneStage dark, CancellationToken cancellation)
    {
        var far = await SeenAsync(dark, default, 1e6, cancellation);
        var rough = Meeting(far, await SeenAsync(dark, default, 1e5, cancellation));
        var position = Meeting(far, await SeenAsync(dark, rough, 10, cancellation));
        Vector3d Ray(int x, int y) => PovAxes.Swap(far[y * Width + x] - position).Normalized();
        var forward = Ray(Width / 2, Height / 2);
        Vector3d Span(Vector3d from, Vector3d to, int pixels) =>
            pixels / (pixels - 1.0) * (to / to.Dot(forward) - from / from.Dot(forward));
        return new(
            PovAxes.Swap(position),
            forward,
            Span(Ray(0, Height / 2), Ray(Width - 1, Height / 2), Width),
            Span(Ray(Width / 2, Height - 1), Ray(Width / 2, 0), Height)
        );
    }

    private static Vector3d Meeting(Vector3d[] far, Vector3d[] near)
    {
        var across = far.Zip(near, (a, b) =>
                Matrix3d.Identity - Matrix3d.Outer((a - b).Normalized(), (a - b).Normalized())
            )
            .ToList();
        return across.Aggregate((a, b) => a + b).Inverse()
            * across.Zip(near, (projection, point) => projection * point).Aggregate((a, b) => a + b);
    }

    private static async Task<Vector3d[]> SeenAsync(
        SceneStage stage,
        Vector3d centre,
        double radius,
        CancellationToken cancellation
    )
    {
        var ending = $$"""
            {{ObjectGatherer.End}}
            global_settings { ambient_light 0 }
            #version 3.1; // Later versions let nothing but transforms follow a camera's name.
            camera { VSLAMEVAL_Camera perspective aperture 0 normal { bumps 0 } }
            #version 3.7;
            #default { texture { VSLAMEVAL_Plain } }
            sphere { 0.5, 0.5 texture { finish { emission 1 } pigment { average pigment_map {
              [1 gradient x color_map { [0 rgb 0] [1 red 3] }] [1 gradient y color_map { [0 rgb 0] [1 green 3] }] [1 gradient z color_map { [0 rgb 0] [1 blue 3] }] } scale 1.01 translate -0.005 } }
              translate -0.5 scale {{Number.Format(2 * radius)}} translate {{PovSource.Vector(centre)}} }
            """;
        var (reader, isWhole) = (new PpmReader(Width, Height, new(0, 0, Width, Height)), false);
        var target = PipeTarget.Create(
            async (stream, token) =>
                isWhole = await reader.StartAsync(stream, Height, token) && await reader.NextAsync(stream, token)
        );
        using var job = stage.OpenJob();
        var messages = await job.RunAsync(
            ending,
            [.. DepthByFog.Options, $"+W{Width}", $"+H{Height}", "+FP16", "+O-"],
            target,
            null,
            cancellation
        );
        double Axis(int index) => 2.02 * radius * (PpmReader.Code(reader.Samples, index) / 65535.0 - 0.5);
        Vector3d[] seen =
        [
            .. Enumerable
                .Range(0, Width * Height)
                .Select(i => new Vector3d(Axis(3 * i), Axis(3 * i + 1), Axis(3 * i + 2))),
        ];
        return seen.All(point => Math.Abs(point.Length / radius - 1) < 1e-3)
            ? Array.ConvertAll(seen, point => centre + point)
            : throw new InputException(
                $"the scene's camera is no perspective one that can be measured. Start from `vslameval init DIR`, and name the scene there. {(isWhole ? "" : stage.Explain(messages).Message)}"
            );
    }
}
