using CliWrap;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Depth;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Scenes;

namespace VslamEval.Rendering.PovRay.Cameras;

/// <summary>
/// Measures a scene's own camera. POV-Ray's language cannot ask a camera anything, so the camera is made to look at
/// spheres around it whose colour is their position. Two spheres give two points on each pixel's ray, and all rays meet
/// in the centre of projection. Colours have 16 bits, so the last sphere is small, and is centred on where the first
/// two have put the camera.
/// </summary>
internal static class SceneCameraProbe
{
    // The size of the probing image is odd, so that it has a middle pixel.
    private const int Width = 65;
    private const int Height = 49;

    // The radii of the spheres, in the scene's units.
    private const double FarRadius = 1e6;
    private const double MiddleRadius = 1e5;
    private const double NearRadius = 10;

    /// <summary>The pattern spans this many radii. It is a little wider than the sphere, so it never wraps.</summary>
    private const double PatternRadii = 2.02;

    /// <summary>A point that is further from the sphere than this share of its radius is not on it.</summary>
    private const double RadiusTolerance = 1e-3;

    /// <summary>The mean of these three is a colour whose red, green and blue are x, y and z.</summary>
    private const string Gradients =
        "[1 gradient x color_map { [0 rgb 0] [1 red 3] }] "
        + "[1 gradient y color_map { [0 rgb 0] [1 green 3] }] "
        + "[1 gradient z color_map { [0 rgb 0] [1 blue 3] }]";

    /// <param name="stage">The scene, staged for <see cref="StagePurpose.Depth"/>.</param>
    /// <param name="cancellation">Ends POV-Ray.</param>
    public static async Task<SceneCamera> MeasureAsync(SceneStage stage, CancellationToken cancellation)
    {
        var farPoints = await LookAtSphereAsync(stage, Vector3d.Zero, FarRadius, cancellation);
        var middlePoints = await LookAtSphereAsync(stage, Vector3d.Zero, MiddleRadius, cancellation);
        var roughPosition = MeetingPoint(farPoints, middlePoints);
        var nearPoints = await LookAtSphereAsync(stage, roughPosition, NearRadius, cancellation);
        var position = MeetingPoint(farPoints, nearPoints);

        Vector3d RayOf(int x, int y) => PovAxes.Swap(farPoints[y * Width + x] - position).Normalized();

        var forward = RayOf(Width / 2, Height / 2);
        var right = SpanOfImage(RayOf(0, Height / 2), RayOf(Width - 1, Height / 2), forward, Width);
        var up = SpanOfImage(RayOf(Width / 2, Height - 1), RayOf(Width / 2, 0), forward, Height);
        return new SceneCamera(PovAxes.Swap(position), forward, right, up);
    }

    /// <summary>
    /// The vector from edge to edge of the image at a distance of 1, given the rays of the outermost pixels. Those pass
    /// half a pixel inside the edges.
    /// </summary>
    private static Vector3d SpanOfImage(Vector3d firstRay, Vector3d lastRay, Vector3d forward, int pixels)
    {
        var betweenCentres = lastRay / lastRay.Dot(forward) - firstRay / firstRay.Dot(forward);
        return pixels / (pixels - 1.0) * betweenCentres;
    }

    /// <summary>
    /// The point that is nearest to all lines through pairs of points, by least squares. For a line through p along the
    /// unit vector d, P = I - d dᵀ projects across the line, so a point c is |P (c - p)| away from it. The sum of the
    /// squares is least where (Σ P) c = Σ P p.
    /// </summary>
    private static Vector3d MeetingPoint(Vector3d[] farPoints, Vector3d[] nearPoints)
    {
        Matrix3d projectionSum = default;
        var projectedPointSum = Vector3d.Zero;
        foreach (var (far, near) in farPoints.Zip(nearPoints))
        {
            var direction = (far - near).Normalized();
            var projection = Matrix3d.Identity - Matrix3d.Outer(direction, direction);
            projectionSum += projection;
            projectedPointSum += projection * near;
        }

        return projectionSum.Inverse() * projectedPointSum;
    }

    /// <summary>The point of a sphere that each pixel sees, in the scene's own axes.</summary>
    private static async Task<Vector3d[]> LookAtSphereAsync(
        SceneStage stage,
        Vector3d centre,
        double radius,
        CancellationToken cancellation
    )
    {
        var reader = new PpmReader(Width, Height);
        var hasImage = false;
        async Task ReadImageAsync(Stream stream, CancellationToken token)
        {
            hasImage = await reader.ReadImageAsync(stream, token);
        }

        using var job = stage.OpenJob();
        string[] options =
        [
            .. DepthByFog.Options,
            .. PovRayOptions.ImageSize(Width, Height),
            .. PovRayOptions.PpmToPipe,
        ];
        var images = PipeTarget.Create(ReadImageAsync);
        var messages = await job.RunAsync(SphereSource(centre, radius), options, images, watch: null, cancellation);

        var offsets = Enumerable.Range(0, Width * Height).Select(pixel => OffsetSeen(reader, pixel, radius)).ToArray();
        if (!offsets.All(offset => Math.Abs(offset.Length / radius - 1) < RadiusTolerance))
        {
            var cause = hasImage ? "" : stage.Explain(messages).Message;
            throw new InputException(
                "the scene's camera is no perspective one that can be measured. "
                    + $"Start from `vslameval init DIR`, and name the scene there. {cause}"
            );
        }

        return Array.ConvertAll(offsets, offset => centre + offset);
    }

    /// <summary>Decodes a pixel's colour into a point, relative to the sphere's centre.</summary>
    private static Vector3d OffsetSeen(PpmReader reader, int pixel, double radius)
    {
        double Coordinate(int channel) => PatternRadii * radius * (reader.ValueAt(pixel, channel) - 0.5);

        return new Vector3d(Coordinate(channel: 0), Coordinate(channel: 1), Coordinate(channel: 2));
    }

    /// <summary>The scene's camera without its blur and its bumps, and the sphere as the only object.</summary>
    private static string SphereSource(Vector3d centre, double radius)
    {
        return $$"""
            {{ObjectGatherer.End}}
            global_settings { ambient_light 0 }
            #version 3.1; // Later versions let nothing but transforms follow a camera's name.
            camera { VSLAMEVAL_Camera perspective aperture 0 normal { bumps 0 } }
            #version 3.7;
            #default { texture { {{Pristine.Texture}} } }
            sphere { 0.5, 0.5 texture { finish { emission 1 } pigment { average pigment_map {
              {{Gradients}} } scale 1.01 translate -0.005 } }
              translate -0.5 scale {{Number.Format(2 * radius)}} translate {{PovSource.Vector(centre)}} }
            """;
    }
}
