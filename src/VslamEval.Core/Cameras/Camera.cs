using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>The calibration of a camera, or of both eyes of a stereo pair. Its axes are x right, y down, z forward.</summary>
public sealed record Camera
{
    /// <summary>The width of one eye's image in pixels.</summary>
    public required int Width { get; init; }

    /// <summary>The height of an image in pixels.</summary>
    public required int Height { get; init; }

    /// <summary>The horizontal focal length in pixels.</summary>
    public required double Fx { get; init; }

    /// <summary>The vertical focal length in pixels.</summary>
    public required double Fy { get; init; }

    /// <summary>The column of the principal point.</summary>
    public required double Cx { get; init; }

    /// <summary>The row of the principal point.</summary>
    public required double Cy { get; init; }

    /// <summary>How far the right eye sits along x, in metres; 0 for a single camera.</summary>
    public double Baseline { get; init; }

    /// <summary>Frames a second.</summary>
    public double FrameRate { get; init; } = 30;

    /// <summary>The exposure time in seconds, centred on a frame's time.</summary>
    public double Shutter { get; init; }

    /// <summary>The seconds that a rolling shutter takes from the image's top edge to its bottom edge; 0 for a global one. A frame's time is that of its middle row.</summary>
    public double Readout { get; init; }

    /// <summary>The diameter of the entrance pupil in metres; 0 where all is sharp.</summary>
    public double Aperture { get; init; }

    /// <summary>With an <see cref="Aperture"/>, the depth in metres that is sharp.</summary>
    public double FocusDistance { get; init; }

    /// <summary>The lens, or null for a pinhole.</summary>
    public Distortion? Distortion { get; init; }

    /// <summary>Whether there is a right eye.</summary>
    public bool IsStereo => Baseline > 0;

    /// <summary>The pose of the right eye in the left eye's frame.</summary>
    public Pose LeftFromRight => new(Rotation.Identity, new(Baseline, 0, 0));

    internal int Eyes => IsStereo ? 2 : 1;

    /// <summary>Where a point in front of the camera appears.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pixel Project(Vector3d pointInCamera)
    {
        var (x, y) = (pointInCamera.X / pointInCamera.Z, pointInCamera.Y / pointInCamera.Z);
        (x, y) = Distortion is { } lens ? lens.Apply(x, y) : (x, y);
        return new(Fx * x + Cx, Fy * y + Cy);
    }

    /// <summary>The point at z = 1 that appears at a pixel.</summary>
    public Vector3d Unproject(Pixel pixel)
    {
        var (x, y) = ((pixel.U - Cx) / Fx, (pixel.V - Cy) / Fy);
        (x, y) = Distortion?.Remove(x, y) ?? (x, y);
        return new(x, y, 1);
    }

    /// <summary>The seconds after a frame's time at which a row is in the middle of its exposure.</summary>
    public double RowDelay(double row) => Readout * (row - (Height - 1) / 2.0) / Height;

    /// <summary>Whether a position is on the image, at least <paramref name="margin"/> pixels inside its outer edge.</summary>
    public bool Contains(Pixel pixel, double margin = 0) =>
        pixel.U >= margin - 0.5
        && pixel.U <= Width - 0.5 - margin
        && pixel.V >= margin - 0.5
        && pixel.V <= Height - 0.5 - margin;

    /// <summary><see cref="Unproject"/>, or null where the lens has no ray: beyond 89 degrees, or where its polynomial has turned back.</summary>
    internal Vector3d? RayOf(Pixel pixel)
    {
        var ray = Unproject(pixel);
        double Radius(double share) =>
            Distortion!.Apply(share * ray.X, share * ray.Y) is var (x, y) ? (x * ray.X + y * ray.Y) : 0;
        return
            Distortion is null
            || (
                ray.Length < 57
                && Project(ray) is var (u, v)
                && double.Hypot(u - pixel.U, v - pixel.V) < 1e-6
                && (
                    ray.Length < 1.0001
                    || ((double[])[0.2, 0.4, 0.6, 0.8, 1]).All(share =>
                        Radius(share) > Radius(share - 0.01) && Radius(share) > Radius(share - 0.2)
                    )
                )
            )
            ? ray
            : null;
    }
}
