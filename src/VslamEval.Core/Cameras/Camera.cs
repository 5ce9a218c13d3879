using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>The calibration of a monocular camera, or of a stereo pair of two equal, parallel cameras.</summary>
/// <remarks>
/// A camera's axes are x to the right, y down and z forward. A point (X, Y, Z) in that frame has the normalised
/// coordinates (x, y) = (X/Z, Y/Z). The <see cref="Distortion"/>, if there is one, moves them to (x', y'), and the
/// point appears at the pixel u = Fx x' + Cx, v = Fy y' + Cy.
/// </remarks>
public sealed record Camera
{
    /// <summary>The length of a ray with z = 1 that is 89 degrees from the optical axis: 1 / cos 89°.</summary>
    private const double MaxRayLength = 57;

    /// <summary>The reprojection error in pixels below which undistortion counts as having converged.</summary>
    private const double MaxReprojectionError = 1e-6;

    /// <summary>The width of an image in pixels. For a stereo pair it is that of one camera's image.</summary>
    public required int Width { get; init; }

    /// <summary>The height of an image in pixels.</summary>
    public required int Height { get; init; }

    /// <summary>The horizontal focal length in pixels.</summary>
    public required double Fx { get; init; }

    /// <summary>The vertical focal length in pixels.</summary>
    public required double Fy { get; init; }

    /// <summary>The column of the principal point, where the centre of the first column is 0.</summary>
    public required double Cx { get; init; }

    /// <summary>The row of the principal point, where the centre of the first row is 0.</summary>
    public required double Cy { get; init; }

    /// <summary>
    /// The distance in metres from the left camera to the right one, along the x axis. It is 0 for a monocular camera.
    /// </summary>
    public double Baseline { get; init; }

    /// <summary>The number of frames per second.</summary>
    public double FrameRate { get; init; } = 30;

    /// <summary>The exposure time in seconds. The exposure is centred on a frame's time.</summary>
    public double Shutter { get; init; }

    /// <summary>
    /// The seconds that a rolling shutter takes from the image's top edge to its bottom edge, or 0 for a global
    /// shutter. A frame's time is that of its middle row; <see cref="RowDelay"/> gives the others.
    /// </summary>
    public double Readout { get; init; }

    /// <summary>The diameter of the entrance pupil in metres, or 0 where there is no defocus.</summary>
    public double Aperture { get; init; }

    /// <summary>The depth in metres that is in focus. It matters only with an <see cref="Aperture"/>.</summary>
    public double FocusDistance { get; init; }

    /// <summary>The lens distortion, or null for a pinhole camera. Both cameras of a pair have the same.</summary>
    public Distortion? Distortion { get; init; }

    /// <summary>Whether this is a stereo pair, that is, whether <see cref="Baseline"/> is positive.</summary>
    public bool IsStereo => Baseline > 0;

    /// <summary>The pose of the right camera in the left camera's frame.</summary>
    public Pose LeftFromRight => new(Rotation.Identity, new Vector3d(Baseline, 0, 0));

    /// <summary>The number of cameras, and so of images in a frame.</summary>
    internal int CameraCount => IsStereo ? 2 : 1;

    /// <summary>Projects a point into the image, with the lens distortion.</summary>
    /// <param name="pointInCamera">A point in the camera's frame. The caller must check that its z is positive.</param>
    /// <returns>The pixel at which the point appears. It may lie off the image: see <see cref="Contains"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pixel Project(Vector3d pointInCamera)
    {
        var x = pointInCamera.X / pointInCamera.Z;
        var y = pointInCamera.Y / pointInCamera.Z;
        if (Distortion is { } lens)
        {
            (x, y) = lens.Distort(x, y);
        }

        return new Pixel(Fx * x + Cx, Fy * y + Cy);
    }

    /// <summary>
    /// Returns the ray of a pixel, with the lens distortion removed. This inverts <see cref="Project"/>.
    /// </summary>
    /// <param name="pixel">A position in the image.</param>
    /// <returns>
    /// The point with z = 1 that appears at the pixel. Multiply it by a depth to get the point there.
    /// </returns>
    public Vector3d Unproject(Pixel pixel)
    {
        var x = (pixel.U - Cx) / Fx;
        var y = (pixel.V - Cy) / Fy;
        if (Distortion is { } lens)
        {
            (x, y) = lens.Undistort(x, y);
        }

        return new Vector3d(x, y, 1);
    }

    /// <summary>Returns the seconds from a frame's time to the middle of a row's exposure.</summary>
    /// <param name="row">The v coordinate of a pixel, which need not be whole.</param>
    /// <returns>The delay, which is negative above the middle row, and always 0 for a global shutter.</returns>
    public double RowDelay(double row)
    {
        var middleRow = (Height - 1) / 2.0;
        return Readout * (row - middleRow) / Height;
    }

    /// <summary>
    /// Tells whether a position lies on the image, whose edges are half a pixel outside its outer centres.
    /// </summary>
    /// <param name="pixel">The position to test.</param>
    /// <param name="margin">The distance in pixels that the position must keep from every edge.</param>
    public bool Contains(Pixel pixel, double margin = 0) =>
        pixel.U >= margin - 0.5
        && pixel.U <= Width - 0.5 - margin
        && pixel.V >= margin - 0.5
        && pixel.V <= Height - 0.5 - margin;

    /// <summary>
    /// Does what <see cref="Unproject"/> does, but returns null where the lens has no ray: beyond 89 degrees from the
    /// axis, or where its polynomial has turned back.
    /// </summary>
    internal Vector3d? RayOf(Pixel pixel)
    {
        var ray = Unproject(pixel);
        if (Distortion is null)
        {
            return ray;
        }

        var isInFieldOfView = ray.Length < MaxRayLength;
        return isInFieldOfView && ProjectsTo(ray, pixel) && FoldBefore(ray) is null ? ray : null;
    }

    /// <summary>
    /// For a point beyond where the lens's polynomial turns back, returns the ray at which it does so, between the axis
    /// and the point. Returns null for any other point in front of the camera.
    /// </summary>
    internal Vector3d? FoldBefore(Vector3d pointInCamera)
    {
        var x = pointInCamera.X / pointInCamera.Z;
        var y = pointInCamera.Y / pointInCamera.Z;
        return Distortion?.FoldTowards(x, y) is { } share ? new Vector3d(share * x, share * y, 1) : null;
    }

    private bool ProjectsTo(Vector3d ray, Pixel pixel)
    {
        var projected = Project(ray);
        var reprojectionError = double.Hypot(projected.U - pixel.U, projected.V - pixel.V);
        return reprojectionError < MaxReprojectionError;
    }
}
