using VslamEval.Colmap;
using VslamEval.Datasets.Estimates.Colmap;
using VslamEval.Files;

namespace VslamEval.Tests.Datasets;

/// <summary>A COLMAP model is checked against its own projections, and against the sequence's camera.</summary>
public sealed class ColmapCheckTests : IDisposable
{
    private static readonly Camera OfSequence = new()
    {
        Width = 64,
        Height = 48,
        Fx = 60,
        Fy = 60,
        Cx = 31.5,
        Cy = 23.5,
    };

    private readonly Sandbox _box = new();

    public ColmapCheckTests() => _box.CopyFixture("cases/reports/colmap-keypoints-rescaled");

    [Fact]
    public async Task The_keypoints_of_a_padded_and_enlarged_image_are_named_with_that_scale()
    {
        MadeRun.Sequence(_box["s"], frames: 20, OfSequence);

        var imported = await _box.JsonAsync("import", "colmap", "padded", "--sequence", "s", "--out", "log");

        Assert.Equal(["keypoints-off-projections", "keypoints-outside"], imported.WarningCodes()[..2]);
        Assert.Contains(
            "scaled by 1.25 and 1.25 along x and y, and shifted by 0 and 10 px",
            (string?)imported["warnings"]![0]!["message"]
        );
    }

    [Theory]
    [InlineData("PINHOLE 64 48 60 60 32 24", "")]
    [InlineData("SIMPLE_RADIAL 64 48 60.5 32 24 0.01", "")]
    [InlineData("FOV 64 48 60 60 32 24 0.001", "")]
    [InlineData("PINHOLE 64 48 60 60 32.7 24", "keypoints-off-projections")]
    [InlineData("SIMPLE_PINHOLE 64 48 75 32 24", "other-camera keypoints-off-projections")]
    public void A_camera_is_compared_with_the_keypoints_and_with_the_sequences(string camera, string codes)
    {
        _box.Write("plain/cameras.txt", $"1 {camera}\n");

        Assert.Equal(codes, string.Join(' ', Check(OfSequence).Select(warning => warning.Code)));
    }

    [Fact]
    public void A_model_of_undistorted_images_is_consistent_but_has_another_camera()
    {
        var withLens = OfSequence with { Distortion = new RadialTangential(K1: -0.3, K2: 0.1, P1: 0, P2: 0, K3: 0) };

        Assert.Equal("other-camera", Assert.Single(Check(withLens)).Code);
    }

    [Fact]
    public void One_wrong_image_and_missing_points_are_counted()
    {
        _box.Write("plain/images.txt", _box.Read("plain/images.txt").Replace("-0.258214", "0.258214"));
        File.WriteAllLines(_box["plain/points3D.txt"], File.ReadAllLines(_box["plain/points3D.txt"])[1..]);

        var warnings = Check(OfSequence);

        Assert.Matches(@"^In 1 of \d+ images, such as 000001.png", warnings[0].Message);
        Assert.StartsWith("4 keypoints name a point", warnings[1].Message);
    }

    /// <summary>The point (0.6, 0.8, 1) lies at the radius 1, and at the angle π/4.</summary>
    [Theory]
    [InlineData("RADIAL", new[] { 100, 32, 24, 0.1, 0.2 }, 1.3)]
    [InlineData("FULL_OPENCV", new[] { 100, 100, 32, 24, 0.1, 0.2, 0, 0, 0.3, 0, 0, 0 }, 1.6)]
    [InlineData("FISHEYE", new[] { 100, 100, 32, 24.0 }, Math.PI / 4)]
    [InlineData("SIMPLE_RADIAL_FISHEYE", new[] { 100, 32, 24, 0.1 }, Math.PI / 4 * (1 + 0.1 * Math.PI * Math.PI / 16))]
    public void Its_lenses_become_ours(string model, double[] parameters, double radius)
    {
        var camera = new ColmapCamera(new ColmapImageSize(64, 48), model, parameters).ToCamera()!;

        Near.Equal(new Pixel(60 * radius + 31.5, 80 * radius + 23.5), camera.Project(new Vector3d(0.6, 0.8, 1)), 1e-9);
    }

    public void Dispose() => _box.Dispose();

    private List<Warning> Check(Camera camera)
    {
        var model = ColmapModel.Load(_box["plain"]);
        ColmapImage[] images = [.. model.Images];
        return [.. ColmapCameraCheck.Run(model, images, camera), .. ColmapKeypointCheck.Run(model, images, camera)];
    }
}
