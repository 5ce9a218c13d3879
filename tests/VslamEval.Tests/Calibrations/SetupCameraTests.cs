using VslamEval.Files;
using VslamEval.Rendering.Setups;
using static VslamEval.Tests.Calibrations.MadeCalibrations;

namespace VslamEval.Tests.Calibrations;

/// <summary>Other tools' calibrations as the source of a setup's camera.</summary>
public sealed class SetupCameraTests : IDisposable
{
    private static readonly string TurnedPair = KalibrPair.Replace("[0.0, 1.0, 0.0, 0.0]", "[0.0, 1.0, 0.0, 0.01]");

    private readonly Sandbox _box = new();

    [Fact]
    public void A_camchain_gives_the_camera_and_the_setup_adds_its_rate()
    {
        _box.CopyFixture("cases/files");

        var setup = Setup.Load(_box["kalibr-camchain/setup.xml"], Repository.Open());

        var expected = new Camera
        {
            Width = 32,
            Height = 24,
            Fx = 30,
            Fy = 30,
            Cx = 15.5,
            Cy = 11.5,
            FrameRate = 10,
            Distortion = new RadialTangential(K1: -0.1, K2: 0.02, P1: 0, P2: 0, K3: 0),
        };
        Assert.Equal(expected, setup.Camera);
    }

    [Fact]
    public void The_files_own_rate_and_rolling_shutter_are_kept()
    {
        var camera = Load(Euroc + "\nline_delay: 0.0005", "shutter='0.01'").Camera;

        Assert.Equal((20, 0.024, 0.01), (camera.FrameRate, camera.Readout, camera.Shutter));
    }

    [Fact]
    public void A_rectified_pair_is_a_stereo_camera_and_any_other_needs_a_choice()
    {
        Assert.Equal(0.1, Load(KalibrPair, "").Camera.Baseline);
        Assert.Equal(0, Load(TurnedPair, "type='mono'").Camera.Baseline);
        Assert.Equal(0.2, Load(TurnedPair, "baseline='0.2'").Camera.Baseline);
        Bulk.IsRefused(() => Load(TurnedPair, ""), $"{_box["setup.xml"]}:2", "baseline=\"0.100499\"");
    }

    [Fact]
    public void A_size_is_needed_where_the_file_has_none_and_refused_where_it_has_another()
    {
        var place = $"{_box["setup.xml"]}:2";

        Assert.Equal(48, Load(OpenCvPair, "width='64' height='48'").Camera.Height);
        Bulk.IsRefused(() => Load(OpenCvPair, ""), place, "has no image size");
        Bulk.IsRefused(() => Load(Kalibr, "width='32' height='24'"), place, "a calibration for 64x48");
    }

    [Fact]
    public void Our_own_camera_with_a_negative_or_relative_focal_length_is_explained()
    {
        const string Relative = "<camera type='mono' width='32' height='24' fx='0.9375' fy='1.25' cx='0.5' cy='0.5'/>";

        var warning = Assert.Single(Load(Relative, "").Warnings);

        Assert.Equal("relative-intrinsics", warning.Code);
        Assert.Contains("fx 30, fy 30, cx 15.5 and cy 11.5", warning.Message);
        Bulk.IsRefused(() => Load(Kalibr, "fy='-30'"), $"{_box["setup.xml"]}:2", "Give 30 instead");
    }

    public void Dispose() => _box.Dispose();

    private Setup Load(string calibration, string attributes)
    {
        _box.Write("calibration", calibration);
        var setup = $"""
            <setup version="1"><scene source="cube"/><trajectory source="turn"/>
              <camera source="calibration" {attributes}/>
            </setup>
            """;
        return Setup.Load(_box.Write("setup.xml", setup), Repository.Open());
    }
}
