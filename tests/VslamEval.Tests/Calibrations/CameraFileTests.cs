using System.Text;
using VslamEval.Calibrations;
using VslamEval.Datasets.Export.Settings;
using VslamEval.Files;
using static VslamEval.Tests.Calibrations.MadeCalibrations;

namespace VslamEval.Tests.Calibrations;

/// <summary>Other tools' camera files, checked by where their own formulas put a point.</summary>
public sealed class CameraFileTests : IDisposable
{
    private static readonly Vector3d Point = new(0.3, -0.2, 2);

    private readonly Sandbox _box = new();
    private readonly List<Warning> _warnings = [];

    [Theory]
    [InlineData(nameof(Kalibr))]
    [InlineData(nameof(KalibrPair))]
    [InlineData(nameof(Euroc))]
    [InlineData(nameof(RosFile))]
    [InlineData(nameof(Ros1Messages))]
    [InlineData(nameof(Ros2Message))]
    [InlineData(nameof(OpenCvYaml))]
    [InlineData(nameof(OpenCvXml))]
    [InlineData(nameof(OpenCvPair))]
    [InlineData(nameof(OrbSlam2Pair))]
    [InlineData(nameof(Vins))]
    public void Each_format_projects_as_the_radial_tangential_formula_does(string format)
    {
        var camera = ReadFirst(Named(format));

        // Kalibr's formula, for a = X/Z and b = Y/Z.
        const double A = 0.15;
        const double B = -0.1;
        const double Squared = A * A + B * B;
        const double Gain = 1 - 0.1 * Squared + 0.02 * Squared * Squared;
        const double X = A * Gain + 2 * 0.003 * A * B - 0.004 * (Squared + 2 * A * A);
        const double Y = B * Gain - 2 * 0.004 * A * B + 0.003 * (Squared + 2 * B * B);
        Near.Equal(new Pixel(60 * X + 31.25, 61 * Y + 23.5), camera.Project(Point), 1e-12);
        Assert.Equal((64, 48), (camera.Width, camera.Height));
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData(nameof(Kalibr), "radtan", "equidistant")]
    [InlineData(nameof(RosFile), "plumb_bob", "equidistant")]
    [InlineData(nameof(OpenCvXml), "<fisheye_model>0", "<fisheye_model>1")]
    public void A_fisheye_projects_as_the_equidistant_formula_does(string format, string model, string fisheye)
    {
        var camera = ReadFirst(Named(format).Replace(model, fisheye));

        var radius = double.Hypot(0.15, 0.1);
        var t = Math.Atan(radius);
        var terms = -0.1 * Math.Pow(t, 2) + 0.02 * Math.Pow(t, 4) + 0.003 * Math.Pow(t, 6) - 0.004 * Math.Pow(t, 8);
        var gain = t * (1 + terms) / radius;
        Near.Equal(new Pixel(60 * 0.15 * gain + 31.25, 61 * -0.1 * gain + 23.5), camera.Project(Point), 1e-12);
    }

    /// <summary>The pixels and baselines were computed with numpy, from Kalibr's formulas.</summary>
    [DataTheory]
    [InlineData("euroc-radtan.yaml", 435.383, 203.067, 423.281, 216.202, 0.110078)]
    [InlineData("tumvi-equidistant.yaml", 283.277, 238.001, 271.356, 226.914, 0.101087)]
    [InlineData("uzhfpv-equidistant.yaml", 361.091, 214.427, 349.456, 207.226, 0.079621)]
    public void Real_camchains_put_a_point_where_Kalibr_does(
        string name,
        double leftU,
        double leftV,
        double rightU,
        double rightV,
        double baseline
    )
    {
        var pair = CameraFile.Load(TestData.At($"rigs/{name}")).ReadPair(MadeSize, _warnings.Add);

        Near.Equal(new Pixel(leftU, leftV), pair.Left.Project(Point), 1e-3);
        Near.Equal(new Pixel(rightU, rightV), pair.Right.Project(pair.LeftFromRight.Inverse() * Point), 1e-3);
        Assert.Equal(baseline, pair.LeftFromRight.Translation.Length, 1e-6);
        Assert.Empty(_warnings);
    }

    [DataTheory]
    [InlineData("d455-mono-radtan.yaml", 483.481, 196.316)]
    [InlineData("hilti-back-to-back.yaml", 801.530, 675.009)]
    [InlineData("ros-camera-info.yaml", 467.955, 136.904)]
    public void Real_single_cameras_put_a_point_where_their_formulas_do(string name, double u, double v)
    {
        var camera = CameraFile.Load(TestData.At($"rigs/{name}")).ReadFirst(MadeSize, _warnings.Add);

        Near.Equal(new Pixel(u, v), camera.Project(Point), 1e-3);
        Assert.Empty(_warnings);
    }

    [Theory]
    [InlineData(nameof(KalibrPair))]
    [InlineData(nameof(OpenCvPair))]
    [InlineData(nameof(OrbSlam2Pair))]
    public void The_second_camera_lies_to_the_right(string format)
    {
        var pair = Load(Named(format)).ReadPair(MadeSize, _warnings.Add);

        Assert.Equal(0.1, pair.Rectified!.Baseline, 1e-15);
        Assert.Empty(_warnings);
    }

    [Fact]
    public void OpenCVs_R_and_T_take_points_to_the_second_camera_and_may_be_in_the_file_beside()
    {
        var intrinsics = _box.Write("intrinsics.yml", OpenCvPair[..OpenCvPair.IndexOf("R:", StringComparison.Ordinal)]);
        _box.Write("extrinsics.yml", "R: [0.8, 0, 0.6, 0, 1, 0, -0.6, 0, 0.8]\nT: [-0.1, 0.01, 0.02]");

        var pair = CameraFile.Load(intrinsics).ReadPair(MadeSize, _warnings.Add);

        Near.Equal(
            new Vector3d(0.24 + 1.2 - 0.1, -0.19, -0.18 + 1.6 + 0.02),
            pair.LeftFromRight.Inverse() * Point,
            1e-12
        );
    }

    [Fact]
    public void A_pair_that_ORB_SLAM_rectifies_is_read_as_it_was_recorded()
    {
        const string Raw = """

            LEFT.K: [50, 0, 31, 0, 50, 23, 0, 0, 1]
            LEFT.D: [0, 0, 0, 0, 0]
            LEFT.R: [0.8, 0, 0.6, 0, 1, 0, -0.6, 0, 0.8]
            RIGHT.K: [52, 0, 31, 0, 52, 23, 0, 0, 1]
            RIGHT.D: [0, 0, 0, 0, 0]
            RIGHT.R: [1, 0, 0, 0, 1, 0, 0, 0, 1]
            """;

        var pair = Load(OrbSlam2Pair + Raw).ReadPair(MadeSize, _warnings.Add);

        // The right camera is the rectified one, which is 0.1 m beside the left camera turned by its R.
        Near.Equal(new Vector3d(0.24 + 1.2 - 0.1, -0.2, -0.18 + 1.6), pair.LeftFromRight.Inverse() * Point, 1e-12);
        Assert.Equal((50, 52), (pair.Left.Fx, pair.Right.Fx));
    }

    [Theory]
    [InlineData(false, 0, false)]
    [InlineData(false, 0, true)]
    [InlineData(false, 0.125, false)]
    [InlineData(true, 0.125, false)]
    public void The_settings_that_we_export_read_back(bool isFisheye, double baseline, bool hasDepth)
    {
        Distortion lens = isFisheye
            ? new Equidistant(0.1, 0.2, 0.3, 0.4)
            : new RadialTangential(0.1, 0.2, 0.3, 0.4, 0.5);
        var camera = ReadFirst(Euroc) with { Distortion = lens, Baseline = baseline };

        var file = Load(string.Join('\n', OrbSlam3Settings.Lines(camera, hasDepth)));

        var read = file.IsStereo
            ? file.ReadPair(MadeSize, _warnings.Add).Rectified
            : file.ReadFirst(MadeSize, _warnings.Add);
        Assert.Equal(camera, read);
        Assert.Equal(hasDepth ? 5000 : null, file.DepthScale);
    }

    [Fact]
    public void Replicas_JSON_gives_a_pinhole_and_the_scale_of_its_depth()
    {
        Near.Equal(new Pixel(40.25, 17.4), ReadFirst(Replica).Project(Point), 1e-12);
        Assert.Equal(6553.5, Load(Replica).DepthScale);
    }

    [Theory]
    [InlineData("utf-8", "\r\n", "  ")]
    [InlineData("utf-16", "\r\n", "\t")]
    [InlineData("utf-16BE", "\r", "\u00A0\u00A0")]
    public void Encodings_line_ends_and_tabs_do_not_matter(string encoding, string lineEnd, string indentation)
    {
        var text = ("%YAML:1.0 # the type\n" + KalibrPair)
            .Replace("\n  ", "\n" + indentation)
            .ReplaceLineEndings(lineEnd);
        File.WriteAllText(_box["saved.yaml"], text, Encoding.GetEncoding(encoding));

        var camera = CameraFile.Load(_box["saved.yaml"]).ReadFirst(MadeSize, _warnings.Add);

        Assert.Equal(ReadFirst(Kalibr), camera);
    }

    [Fact]
    public void One_tab_among_spaces_is_one_level() =>
        Assert.Equal(ReadFirst(Kalibr), ReadFirst(Kalibr.Replace("  intrinsics", "\tintrinsics")));

    [Fact]
    public void A_second_camera_may_inherit_from_the_first_by_an_alias()
    {
        const string Second = "cam1:\n  <<: *first\n  T_cam_imu: [0, -1, 0, -0.09, 1, 0, 0, 0.02, 0, 0, 1, 0.03]";

        var pair = Load(Kalibr.Replace("cam0:", "cam0: &first") + Second).ReadPair(MadeSize, _warnings.Add);

        Assert.Equal(0.1, pair.Rectified!.Baseline, 1e-15);
    }

    [Theory]
    [InlineData(nameof(Kalibr), "pinhole", "omni", 7, "\"omni\", which VslamEval does not have")]
    [InlineData(nameof(Kalibr), "pinhole", "ds", 7, "\"ds\"")]
    [InlineData(nameof(Kalibr), "radtan", "fov", 10, "\"fov\"")]
    [InlineData(nameof(Kalibr), "radtan", "none", 10, "names no model")]
    [InlineData(nameof(Vins), "PINHOLE", "MEI", 3, "\"MEI\"")]
    [InlineData(nameof(Ros1Messages), "0.0, 0.0, 0.0, 0.0]", "0.0, 0.5, 0.0, 0.0]", 7, "rational_polynomial")]
    [InlineData(nameof(OpenCvYaml), "-0.004, 0.", "0, 0, 0, 0, 0, 0.1, 0, 0, 0", 12, "thin prism")]
    [InlineData(nameof(Ros1Messages), "binning_x: 0", "binning_x: 2", 10, "smaller than the calibrated sensor")]
    [InlineData(nameof(Ros1Messages), "  width: 0", "  width: 32", 12, "a part of the calibrated sensor")]
    [InlineData(nameof(RosFile), "60, 0, 31.25", "60, 0.4, 31.25", 4, "a skew of 0.4")]
    [InlineData(nameof(RosFile), "31.25, 0, 61, 23.5, 0, 0", "0, 0, 61, 0, 31.25, 23.5", 4, "transpose")]
    [InlineData(nameof(RosFile), "60, 0, 31.25, 0, 61, 23.5, 0, 0, 1", "0,0,0,0,0,0,0,0,0", 4, "without calibration")]
    [InlineData(nameof(Kalibr), "61.0", "-61.0", 11, "y axis points up, as in ICL-NUIM, and ours points down. Give 61")]
    [InlineData(nameof(OrbSlam2Pair), "fy: 61", "fy: -61", 3, "--truth-mirror y")]
    [InlineData(
        nameof(Euroc),
        "60, 61, 31.25, 23.5",
        "0.9375, 1.25, 0.5, 0.5",
        14,
        "fx 60, fy 60, cx 31.5 and cy 23.5"
    )]
    [InlineData(nameof(Kalibr), "61.0", "6l.0", 11, "\"6l.0\" in intrinsics is not a finite number")]
    [InlineData(nameof(Kalibr), "31.25", "31,25", 11, "intrinsics has 5 numbers")]
    [InlineData(nameof(Kalibr), "[64, 48]", "[64.5, 48]", 12, "no side of an image")]
    [InlineData(nameof(Kalibr), "resolution", "size", 1, "cam0 has no resolution")]
    [InlineData(nameof(Kalibr), "camera_model: pinhole", "resolution: [32, 24]", 12, "here and in line 7")]
    [InlineData(nameof(Kalibr), "  distortion_model", " distortion_model", 10, "not well-formed YAML")]
    [InlineData(nameof(Kalibr), "[64, 48]", "*size", 12, "names no value above it")]
    [InlineData(nameof(OpenCvXml), "</distCoeffs>", "</dist>", 13, "not well-formed XML")]
    public void What_cannot_be_read_exactly_is_refused_with_its_line(
        string format,
        string intact,
        string changed,
        int line,
        string cause
    )
    {
        var text = Named(format).Replace(intact, changed);

        Bulk.IsRefused(() => ReadFirst(text), $"{_box["camera.yaml"]}:{line}", cause);
    }

    [Theory]
    [InlineData(nameof(OpenCvYaml), "-0.004, 0.", "-0.004", "assumed-lens")]
    [InlineData(nameof(Kalibr), "[64, 48]", "[128, 96]", "principal-point")]
    [InlineData(nameof(Kalibr), "[64, 48]", "[32, 24]", "principal-point")]
    [InlineData(nameof(Kalibr), "60.0, 61.0", "3.6, 3.6", "short-focal-length")]
    [InlineData(nameof(OpenCvPair), "[-0.1, 0, 0]", "[-100, 0, 0]", "long-baseline")]
    [InlineData(nameof(KalibrPair), "cam1:", "cam2: {}\ncam1:", "unused-cameras")]
    [InlineData(nameof(KalibrPair), "cam1:", "cam1:\n  T_cam_imu: [0,-1,0,0, 1,0,0,0, 0,0,1,0]", "inconsistent-rig")]
    public void What_is_assumed_or_looks_wrong_has_a_warning(string format, string intact, string changed, string code)
    {
        var file = Load(Named(format).Replace(intact, changed));

        if (file.IsStereo)
        {
            file.ReadPair(MadeSize, _warnings.Add);
        }
        else
        {
            file.ReadFirst(MadeSize, _warnings.Add);
        }

        Assert.Equal(code, Assert.Single(_warnings).Code);
    }

    [Theory]
    [InlineData(nameof(Kalibr))]
    [InlineData(nameof(Euroc))]
    public void An_extrinsic_is_body_from_camera_whichever_way_the_file_has_it_and_whatever_the_lens(string format)
    {
        var path = _box.Write("camera.yaml", Named(format).Replace("pinhole", "omni"));

        var cameraFromBody = ExtrinsicFile.ReadBodyFromCamera(path).Inverse();

        Near.Equal(new Vector3d(0.21, 0.32, 2.03), cameraFromBody * Point, 1e-12);
    }

    [Fact]
    public void An_extrinsic_is_not_taken_from_another_sensor_or_made_up()
    {
        var marker = _box.Write("marker.yaml", Euroc.Replace("type: camera", "type: pose"));
        var ros = _box.Write("ros.yaml", RosFile);

        Bulk.IsRefused(() => ExtrinsicFile.ReadBodyFromCamera(marker), $"{marker}:2", "of the type \"pose\"");
        Bulk.IsRefused(() => ExtrinsicFile.ReadBodyFromCamera(ros), ros, "no pose of the camera");
    }

    [Fact]
    public void Deep_nesting_and_aliases_that_multiply_are_refused()
    {
        var nested = _box.WriteRepeated("nested.yaml", "K: ", "[", 500_000, "");
        var levels = Enumerable.Range(1, 12).Select(i => $"a{i}: &a{i} [{Bulk.Repeat($"*a{i - 1}, ", 9)}0]\n");
        var aliases = _box.Write("aliases.yaml", $"a0: &a0 1\n{string.Concat(levels)}");

        Bulk.IsRefused(() => CameraFile.Load(nested), $"{nested}:1", "limit of 16 levels");
        Bulk.IsRefused(() => CameraFile.Load(aliases), $"{aliases}:8", "limit of 4,000,000 characters");
    }

    public void Dispose() => _box.Dispose();

    private static ImageSize MadeSize() => new(64, 48);

    private CameraFile Load(string text) => CameraFile.Load(_box.Write("camera.yaml", text));

    private Camera ReadFirst(string text) => Load(text).ReadFirst(MadeSize, _warnings.Add);
}
