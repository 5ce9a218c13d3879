using System.Globalization;
using VslamEval.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Where things appear in the images of a pinhole camera, against projections worked out here.</summary>
public sealed class GeometryTests : IDisposable
{
    private const int PictureSide = 40;

    /// <summary>Markers near the corners and the middle of the image, in the left camera's frame.</summary>
    private static readonly Vector3d[] Markers =
    [
        new(-0.5, -0.55, 2),
        new(1.2, -0.6, 2.2),
        new(0.3, 0.1, 1.9),
        new(-0.55, 0.45, 2.1),
        new(1.1, 0.4, 2),
    ];

    private static readonly Pose WorldFromLeft = new(
        Rotation.Exp(new Vector3d(-1.1, 0.5, 0.7)),
        new Vector3d(0.4, -0.3, 1.2)
    );

    /// <summary>The names under which the cube takes a picture, and the orientation that faces each upright.</summary>
    private static readonly (string Name, string Orientation)[] CubeFaces =
    [
        ("North", "lookAt=\"0 1 0\""),
        ("East", "lookAt=\"1 0 0\""),
        ("South", "lookAt=\"0 -1 0\""),
        ("West", "lookAt=\"-1 0 0\""),
        ("Ceiling", "lookAt=\"0 0 1\" up=\"0 -1 0\""),
        ("Floor", "lookAt=\"0 0 -1\" up=\"0 1 0\""),
    ];

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("adaptive", 5, 1)]
    [InlineData("full", 5, 0.01)]
    [InlineData("off", 6, 1)]
    public async Task Markers_appear_at_their_projection_in_both_eyes_of_an_odd_camera_at_a_rolled_pose(
        string antialiasing,
        double radius,
        double metresPerUnit
    )
    {
        // One ray a pixel cannot place a hard edge, so without antialiasing the markers fade out.
        const string FadingGlow = "pigment { spherical } finish { ambient 0 diffuse 0 emission 1 }";
        var texture = antialiasing == "off" ? FadingGlow : Renders.Glow;
        var discs = Markers.Select(marker => DiscAt(marker, radius, texture, metresPerUnit));
        _box.Write("scene.pov", Renders.Linear + string.Concat(discs));

        var result = await _box.RenderAsync(
            scene: FormattableString.Invariant($"<scene source=\"scene.pov\" metresPerUnit=\"{metresPerUnit}\"/>"),
            camera: "type=\"stereo\" baseline=\"0.17\" width=\"381\" height=\"250\" "
                + "fx=\"310\" fy=\"285\" cx=\"150.3\" cy=\"139.8\"",
            keyframes: Renders.KeyframeAt(WorldFromLeft),
            options: $"antialiasing=\"{antialiasing}\""
        );

        // The oracle is the pinhole's formula. A disc that is parallel to the image keeps its centre.
        foreach (var (cameraIndex, image) in result.Sequence.ReadImages(0, PixelFormat.Grey).Index())
        {
            foreach (var marker in Markers)
            {
                var u = 310 * (marker.X - 0.17 * cameraIndex) / marker.Z + 150.3;
                var v = 285 * marker.Y / marker.Z + 139.8;
                var expected = new Pixel(u, v);
                var blob = Renders.Blob(image, expected, reach: 1.1 * radius + 5);
                Near.Equal(expected, blob.Centroid, tolerance: 0.05);
            }
        }
    }

    [Fact]
    public async Task The_cube_shows_six_pictures_upright_and_unmirrored()
    {
        // The folder's name has a letter that POV-Ray cannot open.
        const string Folder = "bilder ü";
        var pictureCamera = MadeSequence.Stereo with { Width = PictureSide, Height = PictureSide, Baseline = 0 };
        MadeSequence.Create(_box[Folder], pictureCamera, CubeFaces.Select(_ => Pose.Identity)).WithImages(PictureValue);
        var declarations = CubeFaces.Select(
            (face, index) => $"<declare name=\"{face.Name}\" file=\"{Folder}/{Sequence.ImageName(index)}\"/>"
        );
        var keyframes = CubeFaces.Select(
            (face, index) => $"<keyframe time=\"{index}\" x=\"0\" y=\"0\" z=\"0\" {face.Orientation}/>"
        );

        // From the middle of the cube, a field of view of 90 degrees shows exactly one face.
        var result = await _box.RenderAsync(
            scene: $"<scene source=\"cube\">{string.Concat(declarations)}</scene>",
            camera: "type=\"mono\" width=\"40\" height=\"40\" fieldOfView=\"90\" frameRate=\"1\"",
            keyframes: string.Concat(keyframes)
        );

        for (var face = 0; face < CubeFaces.Length; face++)
        {
            var colours = result.Colours(frame: face);
            AssertShowsPicture(colours, face, x: 5, y: 8);
            AssertShowsPicture(colours, face, x: 33, y: 12);
            AssertShowsPicture(colours, face, x: 10, y: 30);
        }
    }

    public void Dispose() => _box.Dispose();

    /// <summary>A disc that is parallel to the image, and has about this radius in pixels there.</summary>
    private static string DiscAt(Vector3d marker, double radiusPixels, string texture, double metresPerUnit)
    {
        const double RoughFocalLength = 300;
        var normal = InPovRayAxes(WorldFromLeft.Rotation * Vector3d.UnitZ);
        var centre = InPovRayAxes(WorldFromLeft * marker / metresPerUnit);
        var radius = radiusPixels * marker.Z / RoughFocalLength / metresPerUnit;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"disc {{ 0, {normal}, 1 {texture} scale {radius} translate {centre} }}\n"
        );
    }

    /// <summary>The axes are swapped here, so that the test does not rest on the product's own conversion.</summary>
    private static string InPovRayAxes(Vector3d vector) =>
        FormattableString.Invariant($"<{vector.X}, {vector.Z}, {vector.Y}>");

    /// <summary>Red tells the face, green the column, and blue the row.</summary>
    private static int PictureValue(int face, int x, int y, int channel)
    {
        return channel switch
        {
            0 => 20 + 40 * face,
            1 => 6 * x,
            _ => 6 * y,
        };
    }

    private static void AssertShowsPicture(byte[] colours, int face, int x, int y)
    {
        for (var channel = 0; channel < 3; channel++)
        {
            var seen = colours[3 * (PictureSide * y + x) + channel];
            Assert.Equal(PictureValue(face, x, y, channel), seen, tolerance: 4.0);
        }
    }
}
