using System.Globalization;
using System.Text;
using VslamEval.Cameras;
using VslamEval.Files.Xml;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Tests.Rendering;

/// <summary>Lenses with distortion, against OpenCV and in the reference systems.</summary>
public sealed class LensTests : IDisposable
{
    /// <summary>A stereo camera whose pixels are not square, and whose principal point is off centre.</summary>
    private const string OddCamera =
        "type=\"stereo\" baseline=\"0.1\" width=\"240\" height=\"180\" fx=\"150\" fy=\"140\" cx=\"113.3\" cy=\"94.8\"";

    private const double Baseline = 0.1;

    private const int CornersPerMarker = 12;
    private const double MarkerRadiusPixels = 5;
    private const double MarkerDistanceMetres = 4;

    /// <summary>Where the markers are meant to lie in the left image. The first four are in its corners.</summary>
    private static readonly Pixel[] MarkerCentres =
    [
        new(14, 9),
        new(231, 9),
        new(14, 170),
        new(231, 170),
        new(120, 90),
        new(60, 40),
    ];

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(
        "model=\"radialTangential\" k1=\"-0.25\" k2=\"0.08\" p1=\"0.004\" p2=\"-0.003\" k3=\"0.01\"",
        "cv2.projectPoints(p, z, z, K, np.array([-0.25, 0.08, 0.004, -0.003, 0.01]))",
        "each"
    )]
    [InlineData(
        "model=\"equidistant\" k1=\"0.03\" k2=\"-0.02\" k3=\"0.01\" k4=\"-0.002\"",
        "cv2.fisheye.projectPoints(p, z, z, K, np.array([0.03, -0.02, 0.01, -0.002]))",
        "shared"
    )]
    [Trait("Category", Peers.Category)]
    public async Task Markers_land_where_OpenCV_projects_them_also_in_the_corners(
        string lens,
        string projection,
        string parse
    )
    {
        var distortion = $"<distortion {lens}/>";
        var cameraFile = _box.Write("camera.xml", $"<camera {OddCamera}>{distortion}</camera>");
        var camera = CameraXml.Read(XmlInput.Load(cameraFile, "camera"));
        var worldFromLeft = new Pose(Rotation.Exp(new Vector3d(-1.1, 0.5, 0.7)), new Vector3d(0.4, -0.3, 1.2));
        var outlines = Array.ConvertAll(MarkerCentres, centre => OutlineAround(centre, camera));
        _box.Write("scene.pov", SceneOf(outlines, worldFromLeft));

        var result = await _box.RenderAsync(
            camera: OddCamera,
            lens: distortion,
            keyframes: Renders.KeyframeAt(worldFromLeft),
            options: $"parse=\"{parse}\""
        );
        var images = result.Sequence.ReadImages(0, PixelFormat.Grey);

        // The oracle is OpenCV. Each marker is expected in the middle of where it projects the marker's corners.
        var corners = outlines.SelectMany(outline => outline).ToList();
        var cornersInRight = corners.Select(corner => corner with { X = corner.X - Baseline });
        var projected = await ProjectWithOpenCvAsync([.. corners, .. cornersInRight], projection);
        var expectedCentres = projected.Chunk(CornersPerMarker).Select(MeanOf).ToList();
        Assert.Equal(12, expectedCentres.Count);
        foreach (var (index, expected) in expectedCentres.Index())
        {
            var image = images[index / MarkerCentres.Length];
            Near.Equal(expected, Renders.Blob(image, expected, reach: 9).Centroid, tolerance: 0.1);
        }

        foreach (var (corner, expected) in corners.Zip(projected))
        {
            Near.Equal(expected, camera.Project(corner), tolerance: 1e-9);
        }
    }

    [Fact]
    [Trait("Category", LongTests.Category)]
    public async Task The_reference_systems_honour_a_strong_lens()
    {
        _box.Write(
            "setup.xml",
            """
            <setup name="s">
              <scene source="cube"/>
              <trajectory source="handheld-loop" from="1" to="2.5" interpolation="spline"/>
              <options antialiasingDepth="2"/>
              <camera source="bumblebee" width="320" height="240" fieldOfView="80" frameRate="15">
                <distortion model="radialTangential" k1="-0.28" k2="0.09" p1="0.002"/>
              </camera>
            </setup>
            """
        );
        await _box.Tool("render", "setup.xml").OutputAsync();

        string[] systems = ["stereo-ekf", "keyframe-ba"];
        foreach (var system in systems)
        {
            await _box.Tool("run", "sequences/s", "--system", system, "--noise", "2", "--out", system).OutputAsync();
            var summary = await _box.JsonAsync("evaluate", system, "--only", "summary");

            Assert.Equal(1, summary.Number("trajectory.coverage"));
            Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.006);
            Assert.InRange(summary.Number("measurements.error.median"), 0, 0.2);
            Assert.InRange(summary.Number("measurements.disparityError.median"), 0, 0.15);
        }
    }

    public void Dispose() => _box.Dispose();

    /// <summary>
    /// The corners of a polygon that looks round through the lens, in the left camera's frame. A ball would not do,
    /// since the lens would pull its centroid outwards.
    /// </summary>
    private static Vector3d[] OutlineAround(Pixel centre, Camera camera)
    {
        var corners = new Vector3d[CornersPerMarker];
        for (var index = 0; index < corners.Length; index++)
        {
            var halfTurns = index / (CornersPerMarker / 2.0);
            var u = centre.U + MarkerRadiusPixels * double.CosPi(halfTurns);
            var v = centre.V + MarkerRadiusPixels * double.SinPi(halfTurns);
            corners[index] = MarkerDistanceMetres * camera.Unproject(new Pixel(u, v)).Normalized();
        }

        return corners;
    }

    /// <summary>Each outline as a fan of glowing triangles.</summary>
    private static string SceneOf(Vector3d[][] outlines, Pose worldFromLeft)
    {
        string InScene(Vector3d pointInLeft) => PovSource.Vector(PovAxes.Swap(worldFromLeft * pointInLeft));

        var scene = new StringBuilder(Renders.Linear);
        foreach (var outline in outlines)
        {
            for (var index = 1; index + 1 < outline.Length; index++)
            {
                var corners = $"{InScene(outline[0])}, {InScene(outline[index])}, {InScene(outline[index + 1])}";
                scene.Append(CultureInfo.InvariantCulture, $"triangle {{ {corners} {Renders.Glow} }}\n");
            }
        }

        return scene.ToString();
    }

    private static Pixel MeanOf(Pixel[] pixels) =>
        new(pixels.Average(pixel => pixel.U), pixels.Average(pixel => pixel.V));

    /// <param name="points">Points in the camera's frame.</param>
    /// <param name="projection">The call of OpenCV, in terms of the points p, the zero pose z and the matrix K.</param>
    private async Task<List<Pixel>> ProjectWithOpenCvAsync(List<Vector3d> points, string projection)
    {
        var rows = points.Select(point => FormattableString.Invariant($"[{point.X}, {point.Y}, {point.Z}]"));
        var script = $"""
            import cv2, numpy as np
            p = np.array([[{string.Join(',', rows)}]])
            z = np.zeros(3)
            K = np.array([[150, 0, 113.3], [0, 140, 94.8], [0, 0, 1]])
            print(*{projection}[0].ravel())
            """;
        var output = await _box.Command(Peers.Python, "-c", script).OutputAsync();

        var numbers = output.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture));
        return numbers.Chunk(2).Select(pair => new Pixel(pair[0], pair[1])).ToList();
    }
}
