namespace VslamEval.Rendering;

/// <summary>One sharp picture of those that make a frame.</summary>
/// <param name="Time">Of its middle row.</param>
/// <param name="Eye">0 for the left.</param>
/// <param name="Pupil">The point of the aperture that it is seen from, in the eye's frame.</param>
internal readonly record struct View(Timestamp Time, int Eye = 0, Vector3d Pupil = default)
{
    /// <summary>
    /// All samples of the left eye, then those of the right: the midpoints of equal slices of a shutter interval centred on the frame's time,
    /// each from its own point of the aperture.
    /// </summary>
    public static IEnumerable<View> Of(Camera camera, Timestamp time, int samples)
    {
        var pupils = Pupils(camera.Aperture, samples);
        return Enumerable
            .Range(0, camera.Eyes)
            .SelectMany(eye =>
                pupils.Select(
                    (pupil, k) => new View(time.Plus(((k + 0.5) / samples - 0.5) * camera.Shutter), eye, pupil)
                )
            );
    }

    // TRANSITION: use CameraRays.Through.
    /// <summary>Null where the lens has no ray.</summary>
    public Ray? RayThrough(MovingCamera camera, Pixel pixel) =>
        camera.Camera.RayOf(pixel) is { } ray
            ? Along(camera.WorldFromEye(Time, pixel.V, Eye), camera.Camera, ray)
            : null;

    /// <summary>From the pupil to where the ray with z = 1 meets the plane of focus.</summary>
    public Ray Along(Pose worldFromEye, Camera camera, Vector3d ray) =>
        new(worldFromEye * Pupil, (worldFromEye.Rotation * (ray - Shear(camera))).Normalized());

    public Vector3d Shear(Camera camera) => Pupil == default ? default : Pupil / camera.FocusDistance;

    // A sunflower's seeds, moved and stretched to the disc's own mean and spread along each axis, so that a few of them already blur by the right amount.
    private static Vector3d[] Pupils(double aperture, int count)
    {
        if (aperture == 0 || count < 3)
        {
            return new Vector3d[count];
        }

        Vector3d[] seeds =
        [
            .. Enumerable
                .Range(0, count)
                .Select(k =>
                    Math.SinCos(k * Math.PI * (3 - Math.Sqrt(5))) is var (sine, cosine)
                        ? Math.Sqrt(k + 0.5) * new Vector3d(cosine, sine, 0)
                        : default
                ),
        ];
        var mean = seeds.Aggregate((a, b) => a + b) / count;
        double Factor(int axis) => aperture / 4 / Math.Sqrt(seeds.Average(seed => Math.Pow((seed - mean)[axis], 2)));
        var (across, down) = (Factor(0), Factor(1));

        // Even seeds outwards and odd ones back, or the blur would widen along a streak.
        return
        [
            .. seeds
                .Index()
                .OrderBy(seed => seed.Index % 2 == 0 ? seed.Index : 2 * count - seed.Index)
                .Select(seed => new Vector3d(across * (seed.Item.X - mean.X), down * (seed.Item.Y - mean.Y), 0)),
        ];
    }
}
