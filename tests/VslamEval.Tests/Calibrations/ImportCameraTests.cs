using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Files;
using static VslamEval.Tests.Calibrations.MadeCalibrations;

namespace VslamEval.Tests.Calibrations;

/// <summary>Other tools' calibrations as the camera of an import.</summary>
public sealed class ImportCameraTests : IDisposable
{
    private readonly Sandbox _box = new();
    private readonly List<Warning> _warnings = [];

    [Theory]
    [InlineData(40, "images", "frames", "--camera", "kalibr-camchain/camchain.yaml")]
    [InlineData(3, "euroc", "sensor-yaml-block-lists")]
    public async Task A_camchain_and_a_sensor_file_with_block_lists_give_their_camera(
        int frames,
        params string[] source
    )
    {
        _box.CopyFixture("cases/files");

        await _box.JsonAsync(["import", .. source, "--out", "s"]);

        using var reader = SequenceReader.Open(_box["s"]);
        var camera = reader.Camera;
        Assert.Equal(frames, reader.FrameCount);
        Assert.Equal(
            (32, 24, 30, 30, 15.5, 11.5),
            (camera.Width, camera.Height, camera.Fx, camera.Fy, camera.Cx, camera.Cy)
        );
        Assert.Equal(new RadialTangential(K1: -0.1, K2: 0.02, P1: 0, P2: 0, K3: 0), camera.Distortion);
    }

    [Fact]
    public void Intrinsics_that_are_fractions_are_refused_with_their_values_in_pixels()
    {
        _box.CopyFixture("cases/reports/relative-intrinsics");

        Bulk.IsRefused(
            () => ImageFolder.Read(_box["frames"], new ImportOptions { Camera = CameraFile.Load(_box["camera.xml"]) }),
            $"{_box["camera.xml"]}:1",
            "fx 30, fy 30, cx 15.5 and cy 11.5"
        );
    }

    [Fact]
    public void A_calibration_for_another_size_is_refused_and_one_without_a_size_is_warned_of()
    {
        var small = WriteImage(32, 24);

        Bulk.IsRefused(
            () => Read(Kalibr, small),
            small,
            $"32x24, and {_box["camera.yaml"]} is a calibration for 64x48"
        );
        Assert.Equal(32, Read(OpenCvPair, small, small)[0].Calibration.Width);
        Assert.All(_warnings, warning => Assert.Equal("principal-point", warning.Code));
        Assert.NotEmpty(_warnings);
    }

    [Fact]
    public void A_pair_that_is_not_parallel_is_rectified_to_equal_rows()
    {
        var image = WriteImage(64, 48);
        var cameras = Read(OpenCvPair.Replace("[1, 0, 0, 0, 1, 0, 0, 0, 1]", "[0.03, 0, 0]"), image, image);
        var rectification = new Rectification(cameras);

        // A point 3 m before the rectified pair has a disparity of f b / 3, and lies in one row of both images.
        var rectified = rectification.Camera;
        var inRectified = 3 * rectified.Unproject(new Pixel(40, 20));
        var inLeft = rectification.BodyFromRectified * inRectified;
        var inRight = Rotation.Exp(new Vector3d(0.03, 0, 0)) * inLeft + new Vector3d(-0.1, 0, 0);
        var column = 40 - rectified.Fx * 0.1 / 3;
        var rowOfSources = rectification.SourceMap(cameras[1]).AsSpan(20 * 64, 64);
        var share = column - (int)column;
        var before = rowOfSources[(int)column];
        var after = rowOfSources[(int)column + 1];
        var source = new Pixel(double.Lerp(before.U, after.U, share), double.Lerp(before.V, after.V, share));
        Near.Equal(cameras[1].Calibration.Project(inRight), source, 1e-3);
    }

    [Fact]
    public void The_images_tell_whether_a_pair_stands_side_by_side()
    {
        Assert.Equal(0.1, Read(KalibrPair, WriteImage(128, 48)).Single().Calibration.Baseline);
        Assert.Empty(_warnings);

        Assert.Equal(0, Read(KalibrPair, WriteImage(64, 48)).Single().Calibration.Baseline);
        Assert.Equal("unused-cameras", Assert.Single(_warnings).Code);
    }

    public void Dispose() => _box.Dispose();

    private string WriteImage(int width, int height) =>
        _box.Write($"{width}.pgm", $"P5 {width} {height} 255\n{new string('x', width * height)}");

    private RecordedCamera[] Read(string calibration, params string[] images) =>
        GivenCameras.Read(
            CameraFile.Load(_box.Write("camera.yaml", calibration)),
            images,
            isMonocular: false,
            _warnings
        );
}
