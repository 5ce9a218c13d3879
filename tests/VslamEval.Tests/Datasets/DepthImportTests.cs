using VslamEval.Datasets.Export;
using VslamEval.Datasets.Recorded;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Datasets;

/// <summary>RGB-D recordings keep their depth, and public ones import as they are downloaded.</summary>
public sealed class DepthImportTests : IDisposable
{
    private readonly RecordingBox _box = new();

    private ImportOptions WithDepthFolder =>
        RecordingBox.MonoOptions with
        {
            WantsDepth = true,
            DepthPath = _box["depth"],
            DepthScale = 1000,
        };

    [Fact]
    public void TUM_s_depth_is_matched_by_time_and_what_is_missing_stays_missing()
    {
        WriteTumRecording();

        var imported = _box.Import(TumFolder.Read, "tum");

        var depths = imported.Depths();
        Assert.Equal([0, 0, 1, 1], depths[0][..4]);
        Assert.All(depths[1], depth => Assert.Equal(0, depth));
        Assert.Equal(2.5f, depths[2][0]);
        Assert.Contains(
            "1 of 3 frames have no depth image, and their depth is 0 throughout: 1.png",
            imported.Message("partial-depth")
        );
        Assert.Contains(
            "1 depth images belong to no frame, and are left out: early.png",
            imported.Message("unpaired-depth")
        );
        Assert.False(imported.Sequence.IsRendered);
    }

    [Fact]
    public void Depth_comes_back_from_a_TUM_export_and_other_exports_say_that_they_lack_it()
    {
        WriteTumRecording();
        var depths = _box.Import(TumFolder.Read, "tum").Depths();
        var experiment = Experiment.Load(_box["sequence"]);

        Exporter.Export(experiment, DatasetFormat.Tum, _box["export"], (_, _) => { }, CancellationToken.None);
        var losses = Exporter.Export(
            experiment,
            DatasetFormat.Euroc,
            _box["euroc"],
            (_, _) => { },
            CancellationToken.None
        );

        Assert.Contains("--scale unknown", losses.Single(warning => warning.Code == "no-depth").Message);
        Assert.Equal(depths, _box.Import(TumFolder.Read, "export", new ImportOptions()).Depths());
    }

    [Fact]
    public void A_folder_of_depth_images_is_matched_by_number()
    {
        _box.Images("rgb/{0}.png", 1, 2, 3);
        _box.WideImage("depth/d0.png", 500);
        _box.WideImage("depth/d2.png", 2000);
        _box.Files.Write("depth/d3.pgm", "P2 32 24 4095\n" + string.Concat(Enumerable.Repeat("3000 ", 32 * 24)));

        var imported = _box.Import(ImageFolder.Read, "rgb", WithDepthFolder);

        Assert.Equal([0, 2, 3], imported.Depths().Select(depth => depth[^1]));
    }

    [Theory]
    [InlineData(false, 32, "has 8 bits or fewer")]
    [InlineData(true, 16, "is 16x24, and the camera is 32x24")]
    public void Depth_that_cannot_be_used_is_refused_if_asked_for_and_else_left_out(
        bool isWide,
        int width,
        string cause
    )
    {
        _box.Images("rgb/{0}.png", 0);
        _box.Image("depth/0.png", grey: 9, width);
        if (isWide)
        {
            _box.WideImage("depth/0.png", width, height: 24, [1000]);
        }

        var imported = _box.Import(ImageFolder.Read, ".");

        Assert.False(imported.Sequence.HasDepth);
        Assert.Contains(cause, imported.Message("no-depth"));
        Assert.Contains(cause, _box.Refusal(ImageFolder.Read, "rgb", WithDepthFolder));
    }

    [Theory]
    [InlineData(new[] { 0, 65535 }, "no measurement")]
    [InlineData(new[] { 10, 100, 255 }, "only 8 of their 16 bits")]
    [InlineData(new[] { 257, 2570, 25700 }, "only 8 of their 16 bits")]
    public void Depth_whose_values_do_not_fit_its_bits_gets_a_warning(int[] values, string finding)
    {
        _box.Images("rgb/{0}.png", 0);
        _box.WideImage("depth/0.png", values);

        Assert.Contains(finding, _box.Import(ImageFolder.Read, "rgb", WithDepthFolder).Message("implausible-depth"));
    }

    [Fact]
    public void ICL_NUIM_s_frames_are_numbered_and_its_truth_is_made_right_handed()
    {
        _box.Files.CopyFixture("cases/reports/icl-nuim-folder");
        _box.Files.CopyFixture("cases/reports/euroc-marker-frame");
        for (var frame = 0; frame < 13; frame++)
        {
            _box.WideImage($"set/depth/{frame}.png", 5000 * (frame + 1));
        }

        var imported = _box.Import(TumFolder.Read, "set");

        Assert.Equal(Enumerable.Range(0, 13).Select(frame => frame / 10m), imported.Seconds());
        Assert.Equal(
            Enumerable.Range(1, 13).Select(metres => (float)metres),
            imported.Depths().Select(depth => depth[0])
        );
        Assert.Equal(["mirrored-truth", "partial-truth"], imported.Codes());

        // The other case has the same path in right-handed axes.
        var poses = imported.Sequence.TruePoses().ToList();
        Assert.Equal(imported.Seconds()[1..], poses.Select(pose => pose.Time.ExactSeconds));
        Assert.All(poses.Zip(PoseFile.Load(_box["expected.txt"]).Rows), pair =>
            Near.Equal(pair.Second.Pose!.Value, pair.First.WorldFromCamera, 1e-5)
        );
    }

    [Theory]
    [InlineData("Replica/room0")]
    [InlineData("Replica/room0/results")]
    public void Replica_brings_its_camera_its_depth_scale_and_its_poses(string folder)
    {
        _box.Images("Replica/room0/results/frame{0:D6}.jpg", 0, 1);
        _box.WideImage("Replica/room0/results/depth000000.png", 13107);
        _box.WideImage("Replica/room0/results/depth000001.png", 26214);
        _box.Files.Write(
            "Replica/room0/traj.txt",
            "0 -1 0 3 1 0 0 0 0 0 1 0 0 0 0 1\n0 -1 0 4 1 0 0 0 0 0 1 0 0 0 0 1\n"
        );
        _box.Files.Write(
            "Replica/cam_params.json",
            """{"camera": {"w": 32, "h": 24, "fx": 16, "fy": 16, "cx": 15.5, "cy": 11.5, "scale": 6553.5}}"""
        );

        var imported = _box.Import(ImageFolder.Read, folder, new ImportOptions());

        Assert.Equal(16, imported.Sequence.Camera.Fx);
        Assert.Equal([2, 4], imported.Depths().Select(depth => depth[0]));
        Assert.Equal([3, 4], imported.TrueX());
        var expected = new Pose(Rotation.Exp(Math.PI / 2 * Vector3d.UnitZ), 3 * Vector3d.UnitX);
        Near.Equal(expected, imported.Sequence.TruePoses().First().WorldFromCamera, 1e-9);
        Assert.Equal(["no-times"], imported.Codes());
    }

    [Fact]
    public void Seven_Scenes_brings_a_pose_file_for_each_frame_and_marks_missing_depth_by_65535()
    {
        string[] xOfPoses = ["1.5000000e+000", "-INF", "2.5000000e-001"];
        foreach (var (frame, x) in xOfPoses.Index())
        {
            var stem = $"chess/seq-01/frame-{frame:D6}";
            _box.Image($"{stem}.color.png", grey: frame, width: 640, height: 480);
            _box.WideImage($"{stem}.depth.png", width: 640, height: 480, [65535, 1500]);
            _box.Files.Write(
                $"{stem}.pose.txt",
                $"9.9990000e-001\t0\t0\t{x}\t\r\n0\t1\t0\t0\t\r\n0\t0\t1\t0\t\r\n0\t0\t0\t1\t\r\n"
            );
        }

        var imported = _box.Import(ImageFolder.Read, "chess/seq-01", new ImportOptions());

        Assert.Equal(585, imported.Sequence.Camera.Fx);
        Assert.Equal([0, 1.5f], imported.Depths()[2][..2]);
        Assert.Equal([1.5, 0.25], imported.TrueX());
        Assert.Contains("frame-000001.pose.txt", imported.Message("invalid-poses"));
        Assert.Contains("unregistered-depth", imported.Codes());
        Assert.Contains("below it: seq-01", _box.Refusal(ImageFolder.Read, "chess"));
    }

    [Fact]
    public async Task A_path_five_times_too_large_is_not_hidden_by_a_fitted_scale()
    {
        _box.Images("rgb/{0}.png", 0, 1, 2, 3);
        _box.WideImage("depth/0.png", 2000);
        _box.Files.Write(
            "camera.xml",
            """<camera type="mono" width="32" height="24" fieldOfView="60" frameRate="10"/>"""
        );

        // The corners of a square lie at its half diagonal from its centre, so the error is four times that.
        static string Square(int half) =>
            $"0.0 {half} 0 0 0.6 0 0 0.8\n0.1 0 {half} 0 0.6 0 0 0.8\n0.2 -{half} 0 0 0.6 0 0 "
            + $"0.8\n0.3 0 -{half} 0 0.6 0 0 0.8\n";
        _box.Files.Write("truth.txt", Square(1));
        _box.Files.Write("estimate.txt", Square(5));

        var import = await _box.Files.JsonAsync(
            "import",
            "images",
            "rgb",
            "--depth",
            "--depth-scale",
            "500",
            "--camera",
            "camera.xml",
            "--truth",
            "truth.txt",
            "--out",
            "s"
        );
        await _box.Files.JsonAsync("import", "trajectory", "estimate.txt", "--sequence", "s", "--out", "log");
        var summary = await _box.Files.JsonAsync("evaluate", "log", "--only", "summary");

        Assert.Equal(500, import.Number("depthScale"));
        Assert.Equal(4, summary.Number("trajectory.ate.rmse"), 1e-9);
        Assert.Contains("scale-mismatch", summary.WarningCodes());
        Assert.Contains("no-feature-truth", summary.WarningCodes());
    }

    public void Dispose() => _box.Dispose();

    private void WriteTumRecording()
    {
        _box.Images("tum/rgb/{0}.png", 0, 1, 2);
        _box.WideImage("tum/depth/early.png", 1);
        _box.WideImage("tum/depth/a.png", 0, 65535, 5000);
        _box.WideImage("tum/depth/c.png", 12500);
        _box.Files.Write("tum/rgb.txt", "# color images\n10.0 rgb/0.png\n10.1 rgb/1.png\n10.2 rgb/2.png\n");
        _box.Files.Write("tum/depth.txt", "9.9 depth/early.png\n10.015 depth/a.png\n10.19 depth/c.png\n");
    }
}
