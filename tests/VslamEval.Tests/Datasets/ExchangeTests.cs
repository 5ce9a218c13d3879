using System.Text.Json.Nodes;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Rendering;

namespace VslamEval.Tests.Datasets;

public sealed class ExchangeTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("euroc")]
    [InlineData("tum")]
    [InlineData("kitti")]
    public async Task An_export_imports_again_with_its_noise_its_camera_and_its_truth(string format)
    {
        var original = MadeSequence
            .Create(_box["s"], MadeSequence.Stereo, Enumerable.Range(0, 12).Select(Evaluation.WrongNumberTests.Truth))
            .WithImages((frame, x, y, channel) => 9 * frame + x + y * channel);
        await _box.JsonAsync("export", "s", "--format", format, "--noise", "3", "--seed", "4", "--out", "data");
        await _box.JsonAsync("import", format, "data", "--out", "back");
        var pixels = format == "tum" ? PixelFormat.Rgb : PixelFormat.Grey;
        using var noisy = new SequenceReader(new(original.Folder) { Noise = 3, Seed = 4 }, pixels);
        using var back = SequenceReader.Open(_box["back"], pixels);
        Assert.Equal(original.Camera with { Baseline = format == "tum" ? 0 : 0.1 }, back.Camera);
        Assert.Equal(
            noisy.ReadFrames().Select(frame => frame.Left.Pixels),
            back.ReadFrames().Select(frame => frame.Left.Pixels)
        );
        Assert.Equal(format == "tum" ? null : noisy.ReadFrame(7).Right!.Pixels, back.ReadFrame(7).Right?.Pixels);

        // KITTI's world is its first camera.
        var world = format == "kitti" ? original.TruePoses().First().WorldFromCamera.Inverse() : Pose.Identity;
        Assert.All(original.TruePoses().Zip(back.Sequence.TruePoses()), pair =>
            Near.Equal(world * pair.First.WorldFromCamera, pair.Second.WorldFromCamera, 1e-9)
        );
        Assert.Equal(12, back.Sequence.TruePoses().Count());

        var truthFile = format switch
        {
            "euroc" => "mav0/state_groundtruth_estimate0/data.csv",
            "tum" => "groundtruth.txt",
            _ => "poses.txt",
        };
        Assert.Empty(
            (
                await _box.JsonAsync("import", "trajectory", $"data/{truthFile}", "--sequence", "s", "--out", "log")
            ).WarningCodes()
        );
        Assert.Equal(0, (await _box.JsonAsync("evaluate", "log")).Number("trajectory.ate.max"), 1e-9);
        Assert.All(
            Paths.FilesBelow(_box["data"]).Where(name => !name.EndsWith(".png", StringComparison.Ordinal)),
            name => Assert.DoesNotMatch("\r| \n", _box.Read($"data/{name}"))
        );
    }

    [Fact]
    public async Task Lists_have_the_header_lines_and_the_names_that_other_systems_count_on()
    {
        MadeSequence.Still(_box["s"], 12).WithImages((_, _, _, _) => 0);
        await _box.JsonAsync("export", "s", "--format", "euroc", "--out", "e");
        await _box.JsonAsync("export", "s", "--format", "tum", "--out", "t");
        var stamps = await File.ReadAllLinesAsync(_box["e/timestamps.txt"]);
        Assert.Equal(stamps.Select(stamp => stamp + ".png"), Paths.FilesBelow(_box["e/mav0/cam1/data"]));
        Assert.Equal(
            ["#timestamp [ns],filename", .. stamps.Select(stamp => $"{stamp},{stamp}.png")],
            File.ReadLines(_box["e/mav0/cam0/data.csv"])
        );
        Assert.All(await File.ReadAllLinesAsync(_box["e/mav0/state_groundtruth_estimate0/data.csv"]), line =>
            Assert.Equal(17, line.Split(',').Length)
        );
        Assert.Equal(3, File.ReadLines(_box["t/rgb.txt"]).Count(line => line.StartsWith('#')));
        Assert.Equal("Pinhole 50 55 30.5 25 0\n64 48\nnone\n64 48\n", _box.Read("t/camera.txt"));
    }

    [Fact]
    public async Task OpenCV_reads_the_ORB_SLAM3_settings_with_the_types_that_it_enforces()
    {
        MadeSequence.Still(_box["s"], 1).WithImages((_, _, _, _) => 0);
        await _box.JsonAsync("export", "s", "--format", "euroc", "--out", "e");
        var read = JsonNode
            .Parse(
                await _box.Command(
                        Peers.Python,
                        "-c",
                        """
                        import cv2, json
                        file = cv2.FileStorage("e/orb_slam3.yaml", cv2.FILE_STORAGE_READ)
                        def typed(node):
                            return ["int", node.real()] if node.isInt() else ["real", node.real()] if node.isReal() else ["string", node.string()] if node.isString() else [str(node.mat().dtype), node.mat().tolist()]
                        print(json.dumps({key: typed(file.getNode(key)) for key in file.root().keys()}))
                        """
                    )
                    .OutputAsync()
            )!
            .AsObject();
        string[] Keys(string type) =>
            [
                .. read.Where(entry => (string?)entry.Value![0] == type)
                    .Select(entry => entry.Key)
                    .Order(StringComparer.Ordinal),
            ];
        Assert.Equal(["Camera.type", "File.version"], Keys("string"));
        Assert.Equal(
            [
                "Camera.RGB",
                "Camera.fps",
                "Camera.height",
                "Camera.width",
                "ORBextractor.iniThFAST",
                "ORBextractor.minThFAST",
                "ORBextractor.nFeatures",
                "ORBextractor.nLevels",
            ],
            Keys("int")
        );
        Assert.Equal(2 * 8 + 1 + 1 + 10, Keys("real").Length);
        Assert.Equal((50, 25), ((double)read["Camera1.fx"]![1]!, (double)read["Camera2.cy"]![1]!));
        Assert.Equal(["Stereo.T_c1_c2"], Keys("float32"));
        Assert.Equal(0.1, (double)read["Stereo.T_c1_c2"]![1]![0]![3]!, 1e-7);
    }

    [Fact]
    public async Task An_unrectified_distorted_rig_on_a_body_is_rectified_and_its_truth_follows()
    {
        // OpenCV projects a spot into two real-looking cameras; after the import it must lie where our pinhole pair and our truth put it.
        Pose[] bodyFromEye =
        [
            new Random(1).Pose(),
            new Random(1).Pose() * new Pose(Rotation.Exp(new(0.02, -0.03, 0.015)), new(0.11, 0.004, -0.003)),
        ];
        var (worldFromBody, spot) = (new Random(2).Pose(), new Vector3d(0.5, -0.3, 1.6));
        string[] lenses = ["radial-tangential", "equidistant"];
        foreach (var eye in (int[])[0, 1])
        {
            var (inEye, intrinsics) = (
                bodyFromEye[eye].Inverse() * bodyFromEye[0] * spot,
                $"{200 + 5 * eye}.0, 198.0, {155 + 9 * eye}.0, 124.0"
            );
            _box.Write($"mav0/cam{eye}/data.csv", "#timestamp [ns],filename\r\n1403715524050000000,a.png\r\n");
            _box.Write(
                $"mav0/cam{eye}/sensor.yaml",
                $"""
                # A camera
                T_BS:
                  data: [{Evaluation.WrongNumberTests.KittiRow(bodyFromEye[eye]).Replace(" ", ", ")},
                         0.0, 0.0, 0.0, 1.0]
                resolution: [320, 240]
                intrinsics: [{intrinsics}] #fu, fv, cu, cv
                distortion_model: {lenses[eye]}
                distortion_coefficients: [-0.12, 0.03, 0.002, -0.001]
                """
            );
            Directory.CreateDirectory(_box[$"mav0/cam{eye}/data"]);
            await _box.Command(
                    Peers.Python,
                    "-c",
                    $"""
                    import cv2, numpy as np
                    fx, fy, cx, cy = {intrinsics}
                    project = cv2.fisheye.projectPoints if {eye} else cv2.projectPoints
                    u, v = project(np.array([[[{inEye.X}, {inEye.Y}, {inEye.Z}]]]), np.zeros(3), np.zeros(3), np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]]), np.array([-0.12, 0.03, 0.002, -0.001]))[0].ravel()
                    y, x = np.mgrid[:240, :320]
                    cv2.imwrite("mav0/cam{eye}/data/a.png", np.uint8(255.4 * np.exp(-((x - u) ** 2 + (y - v) ** 2) / 8)))
                    """
                )
                .OutputAsync();
        }

        var (q, t) = worldFromBody;
        string State(long time, double shift) =>
            $"{time},{t.X + shift},{t.Y},{t.Z},{q.W},{q.X},{q.Y},{q.Z},0,0,0,0,0,0,0,0,0\n";
        _box.Write(
            "mav0/state_groundtruth_estimate0/data.csv",
            State(1403715524049000000, -0.01) + State(1403715524054000000, 0.04)
        );
        Assert.Equal(["rectified"], (await _box.JsonAsync("import", "euroc", ".", "--out", "s")).WarningCodes());
        await _box.JsonAsync("import", "euroc", ".", "--truth-extrinsic", "mav0/cam0/sensor.yaml", "--out", "told");
        var sequence = Sequence.Load(_box["s"]);
        Near.Equal(
            sequence.TruePoses().Single().WorldFromCamera,
            Sequence.Load(_box["told"]).TruePoses().Single().WorldFromCamera,
            1e-9
        );
        var inLeft = sequence.TruePoses().Single().WorldFromCamera.Inverse() * worldFromBody * bodyFromEye[0] * spot;
        Assert.Null(sequence.Camera.Distortion);
        foreach (var (eye, image) in sequence.ReadImages(0, PixelFormat.Grey).Index())
        {
            var expected = sequence.Camera.Project(inLeft - eye * sequence.Camera.LeftFromRight.Translation);
            Near.Equal(expected, Rendering.Renders.Blob(image, expected, 12).Centroid, 0.05);
        }
    }

    [Fact]
    public async Task A_folder_of_mixed_images_imports_in_natural_order_and_evaluation_says_what_it_left_out()
    {
        Directory.CreateDirectory(_box["pictures"]);
        foreach (
            var (name, grey) in ((string, byte)[])[("f10.JPG", 120), ("f9.pgm", 80), ("f1.png", 40), ("f11.png", 160)]
        )
        {
            using var image = new Image<L8>(32, 24, new(grey));
            await image.SaveAsync(_box[$"pictures/{name}"]);
        }

        _box.Write("camera.xml", """<camera type="mono" width="32" height="24" fieldOfView="60" frameRate="10"/>""");
        string[] import = ["import", "images", "pictures", "--camera", "camera.xml", "--out", "s"];
        await _box.JsonAsync(import);
        using var reader = SequenceReader.Open(_box["s"]);
        Assert.Equal([40, 80, 120, 160], reader.ReadFrames().Select(frame => (int)frame.Left.Pixels[100]));
        _box.Write(
            "log/log.xml",
            """<slamLog sequence="../s"><frame index="0"><pose x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/><feature id="1" u="1" v="1"/></frame></slamLog>"""
        );
        var summary = await _box.JsonAsync("evaluate", "log");
        Assert.Equal(["no-feature-truth", "no-trajectory-truth"], summary.WarningCodes().Order());
        Assert.All(["trajectory", "map", "measurements"], key => Assert.Null(summary[key]));

        // The truth starts between the first two frames, and is never extrapolated.
        await _box.JsonAsync([
            .. import,
            "--truth",
            _box.Write("truth.txt", "0.05 0 0 0 0 0 0 1\n0.35 3 0 0 0 0 0 1\n"),
        ]);
        Assert.Equal(
            [0.5, 1.5, 2.5],
            Sequence
                .Load(_box["s"])
                .TruePoses()
                .Select(keyframe => Math.Round(keyframe.WorldFromCamera.Translation.X, 9))
        );
        foreach (var name in (string[])["f10.JPG", "f9.pgm"])
        {
            var whole = await File.ReadAllBytesAsync(_box[$"pictures/{name}"]);
            await File.WriteAllBytesAsync(_box[$"pictures/{name}"], whole[..^8]);
            Assert.Contains(
                $"{name}: the image cannot be read",
                (await _box.Tool(import).EndsWithAsync(2)).StandardError
            );
            await File.WriteAllBytesAsync(_box[$"pictures/{name}"], whole);
        }

        Assert.Equal(4, Sequence.Load(_box["s"]).Frames.Count);
    }

    [DataFact]
    public async Task The_KITTI_clip_imports_as_it_stands_and_the_EKF_tracks_it()
    {
        await _box.JsonAsync("import", "kitti", TestData.At("kitti-clip"), "--out", "s");
        Assert.Equal(379.8145 / 707.0912, Sequence.Load(_box["s"]).Camera.Baseline, 1e-9);
        await _box.JsonAsync("run", "s", "--out", "log");
        var summary = await _box.JsonAsync("evaluate", "log");
        Assert.Equal(51, summary.Number("trajectory.pairs"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.214);
        Assert.Contains("no-feature-truth", summary.WarningCodes());
    }

    [Fact]
    public void A_setup_takes_a_recorded_trajectory_trimmed_turned_to_our_axes_and_placed()
    {
        // Straight ahead at 10 m/s in KITTI's axes, and the same in TartanAir's.
        _box.Write("kitti.txt", string.Concat(Enumerable.Range(0, 30).Select(i => $"1 0 0 0 0 1 0 0 0 0 1 {i}\n")));
        _box.Write("tartan.txt", string.Concat(Enumerable.Range(0, 30).Select(i => $"{i} 0 0 0 0 0 1\n")));
        _box.Write(
            "tum.txt",
            string.Concat(Enumerable.Range(0, 30).Select(i => $"{1305031100 + i / 10m} {i} 0 0 0 0 0 1\n"))
        );
        Trajectory Load(string attributes) =>
            Setup
                .Load(
                    _box.Write(
                        "setup.xml",
                        $"<setup><scene source=\"cube\"/><camera source=\"mono\"/>\n<trajectory {attributes}/></setup>"
                    ),
                    Repository.Open()
                )
                .Trajectory;
        foreach (
            var source in (string[])
                [
                    "\"kitti.txt\" rate=\"10\"",
                    "\"tartan.txt\" rate=\"10\" format=\"tartanair\"",
                    "\"tum.txt\" worldAxes=\"y x -z\" cameraAxes=\"y z x\"",
                ]
        )
        {
            var trajectory = Load(
                $"source={source} from=\"0.55\" to=\"2\" scale=\"0.1\" turn=\"90\" start=\"1 2 1.5\""
            );
            Assert.Equal(1.45, trajectory.End.SecondsSince(trajectory.Start), 1e-12);
            Near.Equal(
                new(Rotation.Exp(Math.PI / 2 * Vector3d.UnitZ) * MadeSequence.Level, new(1 - 1.45, 2, 1.5)),
                trajectory.At(trajectory.End),
                1e-9
            );
        }

        Assert.Contains("setup.xml:2: ", Assert.Throws<InputException>(() => Load("source=\"kitti.txt\"")).Message);
        Assert.Contains(
            "no right-handed set",
            Assert.Throws<InputException>(() => Load("source=\"tum.txt\" worldAxes=\"x z y\"")).Message
        );
    }

    public void Dispose() => _box.Dispose();
}
