using VslamEval.Slam.Vision;

namespace VslamEval.Tests.Slam;

/// <summary>
/// Images of the plane z = 2 with a texture that is known in closed form. Where a feature must appear follows from the
/// geometry alone, which makes this the oracle for the matchers.
/// </summary>
internal static class TexturedPlane
{
    public const int Width = 160;
    public const int Height = 120;
    public const double Depth = 2;

    public static readonly Camera Camera = new()
    {
        Width = Width,
        Height = Height,
        Fx = 150,
        Fy = 150,
        Cx = 79.5,
        Cy = 59.5,
        Baseline = 0.1,
    };

    /// <summary>The grey value at a point (x, y) of the plane.</summary>
    public delegate double Texture(double x, double y);

    /// <summary>The smoothed image from a pose. The default texture is a sum of random waves.</summary>
    public static SmoothImage View(Pose worldFromCamera, Texture? texture = null)
    {
        var image = new SmoothImage(Width, Height);
        image.Load(Render(worldFromCamera, texture ?? RandomWaves()));
        return image;
    }

    public static byte[] Render(Pose worldFromCamera, Texture texture)
    {
        var centre = worldFromCamera.Translation;
        var pixels = new byte[Width * Height];
        for (var v = 0; v < Height; v++)
        {
            for (var u = 0; u < Width; u++)
            {
                var ray = worldFromCamera.Rotation * Camera.Unproject(new Pixel(u, v));
                var point = centre + (Depth - centre.Z) / ray.Z * ray;
                var grey = Math.Round(texture(point.X, point.Y));
                pixels[v * Width + u] = (byte)Math.Clamp(grey, 0, 255);
            }
        }

        return pixels;
    }

    private static Texture RandomWaves()
    {
        // Each wave has a frequency along x, one along y, and a phase.
        var random = new Random(1);
        var waves = new Vector3d[30];
        for (var i = 0; i < waves.Length; i++)
        {
            waves[i] = random.Vector(25);
        }

        return (x, y) => 128 + waves.Sum(wave => 8 * Math.Sin(wave.X * x + wave.Y * y + wave.Z));
    }
}
