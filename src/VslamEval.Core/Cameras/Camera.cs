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

    /// <summary>Whether a position is on the image, at least <paramref name="margin"/> pixels inside its outer edge.</summary>
    public bool Contains(Pixel pixel, double margin = 0) =>
        pixel.U >= margin - 0.5 && pixel.U <= Width - 0.5 - margin && pixel.V >= margin - 0.5 && pixel.V <= Height - 0.5 - margin;
}
