namespace VslamEval.Colmap;

/// <summary>A camera of a COLMAP model.</summary>
/// <param name="Size">The size of its images.</param>
/// <param name="Model">COLMAP's name for its lens model.</param>
/// <param name="Parameters">
/// The focal lengths, the principal point and the lens's terms, as that model has them.
/// </param>
internal sealed record ColmapCamera(ColmapImageSize Size, string Model, double[] Parameters)
{
    /// <summary>COLMAP has the centre of the first pixel at (0.5, 0.5), and we have it at (0, 0).</summary>
    public const double FirstPixelCentre = 0.5;

    /// <summary>Returns our camera that projects as this one does, or null if we lack its lens.</summary>
    public Camera? ToCamera()
    {
        var hasOneFocalLength =
            Model.StartsWith("SIMPLE_", StringComparison.Ordinal) || Model is "RADIAL" or "RADIAL_FISHEYE";
        double[] parameters = hasOneFocalLength ? [.. Parameters.Take(1), .. Parameters] : Parameters;
        if (parameters is not [var fx, var fy, var cx, var cy, .. var terms])
        {
            return null;
        }

        var lens = ToLens(terms);
        var isPinhole = Model is "SIMPLE_PINHOLE" or "PINHOLE" && terms.Length == 0;
        if (lens is null && !isPinhole)
        {
            return null;
        }

        return new Camera
        {
            Width = (int)Size.Width,
            Height = (int)Size.Height,
            Fx = fx,
            Fy = fy,
            Cx = cx - FirstPixelCentre,
            Cy = cy - FirstPixelCentre,
            Distortion = lens,
        };
    }

    private static RadialTangential OpenCv(double[] terms, double k3) =>
        new(K1: terms[0], K2: terms[1], P1: terms[2], P2: terms[3], k3);

    private Distortion? ToLens(double[] terms) =>
        (Model, terms) switch
        {
            ("SIMPLE_RADIAL", [var k1]) => new RadialTangential(k1, K2: 0, P1: 0, P2: 0, K3: 0),
            ("RADIAL", [var k1, var k2]) => new RadialTangential(k1, k2, P1: 0, P2: 0, K3: 0),
            ("OPENCV", [_, _, _, _]) => OpenCv(terms, k3: 0),
            ("FULL_OPENCV", [_, _, _, _, var k3, 0, 0, 0]) => OpenCv(terms, k3),
            ("SIMPLE_FISHEYE" or "FISHEYE", []) => new Equidistant(K1: 0, K2: 0, K3: 0, K4: 0),
            ("SIMPLE_RADIAL_FISHEYE", [var k1]) => new Equidistant(k1, K2: 0, K3: 0, K4: 0),
            ("RADIAL_FISHEYE", [var k1, var k2]) => new Equidistant(k1, k2, K3: 0, K4: 0),
            ("OPENCV_FISHEYE", [var k1, var k2, var k3, var k4]) => new Equidistant(k1, k2, k3, k4),
            _ => null,
        };
}
