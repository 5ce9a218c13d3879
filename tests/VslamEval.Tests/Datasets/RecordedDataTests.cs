using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Files;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Tests.Datasets;

/// <summary>Images and trajectories that were made elsewhere become sequences and setups.</summary>
public sealed class RecordedDataTests : IDisposable
{
    private static readonly string[] ImportPictures =
    [
        "import",
        "images",
        "pictures",
        "--camera",
        "camera.xml",
        "--out",
        "s",
    ];

    private readonly Sandbox _box = new();

    [Fact]
    public async Task A_folder_of_mixed_images_imports_in_natural_order_and_evaluation_says_what_it_left_out()
    {
        // The images get brighter in the order of their numbers, which is not the order of their names as text.
        await WritePictureAsync("f10.JPG", grey: 120);
        await WritePictureAsync("f9.pgm", grey: 80);
        await WritePictureAsync("f1.png", grey: 40);
        await WritePictureAsync("f11.png", grey: 160);
        _box.Write("camera.xml", """<camera type="mono" width="32" height="24" fieldOfView="60" frameRate="10"/>""");

        await _box.JsonAsync(ImportPictures);

        using var reader = SequenceReader.Open(_box["s"]);
        Assert.Equal([40, 80, 120, 160], reader.ReadFrames().Select(frame => (int)frame.Left.Pixels[100]));
        await AssertEvaluationHasNoTruthAsync();
        await AssertTruthIsInterpolatedButNotExtrapolatedAsync();

        // An import that fails leaves the earlier sequence in place.
        await AssertCutPictureIsRefusedAsync("f10.JPG");
        await AssertCutPictureIsRefusedAsync("f9.pgm");
        Assert.Equal(4, Sequence.Load(_box["s"]).Frames.Count);
    }

    [DataFact]
    [Trait("Category", LongTests.Category)]
    public async Task The_KITTI_clip_imports_as_it_stands_and_the_EKF_tracks_it()
    {
        // These stand in the right camera's projection matrix in the clip's calib.txt.
        const double FocalLength = 707.0912;
        const double FocalLengthTimesBaseline = 379.8145;

        await _box.JsonAsync("import", "kitti", TestData.At("kitti-clip"), "--out", "s");
        await _box.JsonAsync("run", "s", "--out", "log");
        var summary = await _box.JsonAsync("evaluate", "log");

        var baseline = Sequence.Load(_box["s"]).Camera.Baseline;
        Assert.Equal(FocalLengthTimesBaseline / FocalLength, baseline, tolerance: 1e-9);
        Assert.Equal(51, summary.Number("trajectory.pairs"));

        // This is the ATE in metres of frame-to-frame odometry on OpenCV.
        const double ErrorOfOdometry = 0.214;
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, ErrorOfOdometry);
        Assert.Contains("no-feature-truth", summary.WarningCodes());
    }

    [Fact]
    public void A_setup_takes_a_recorded_trajectory_trimmed_turned_to_our_axes_and_placed()
    {
        // Each file goes straight ahead at 10 m/s: the first in KITTI's axes, and the others in TartanAir's.
        WriteThirtyRows("kitti.txt", i => $"1 0 0 0 0 1 0 0 0 0 1 {i}");
        WriteThirtyRows("tartan.txt", i => $"{i} 0 0 0 0 0 1");
        WriteThirtyRows("tum.txt", i => $"{1305031100 + i / 10m} {i} 0 0 0 0 0 1");
        string[] sources =
        [
            "source=\"kitti.txt\" rate=\"10\"",
            "source=\"tartan.txt\" rate=\"10\" format=\"tartanair\"",
            "source=\"tum.txt\" worldAxes=\"y x -z\" cameraAxes=\"y z x\"",
        ];

        // That leaves 1.45 s at 1 m/s, and the turn to the left points the camera along -x.
        const string Placement = "from=\"0.55\" to=\"2\" scale=\"0.1\" turn=\"90\" start=\"1 2 1.5\"";
        var facingMinusX = Rotation.Exp(Math.PI / 2 * Vector3d.UnitZ) * MadeSequence.Level;
        var expectedEnd = new Pose(facingMinusX, new Vector3d(1 - 1.45, 2, 1.5));
        foreach (var source in sources)
        {
            var trajectory = LoadTrajectory($"{source} {Placement}");

            Assert.Equal(1.45, trajectory.End.SecondsSince(trajectory.Start), tolerance: 1e-12);
            Near.Equal(expectedEnd, trajectory.At(trajectory.End), 1e-9);
        }

        var withoutRate = Assert.Throws<InputException>(() => LoadTrajectory("source=\"kitti.txt\""));
        Assert.Contains("setup.xml:2: ", withoutRate.Message);

        var leftHanded = Assert.Throws<InputException>(() => LoadTrajectory("source=\"tum.txt\" worldAxes=\"x z y\""));
        Assert.Contains("no right-handed set", leftHanded.Message);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Writes an image of one grey, in the format that its name stands for.</summary>
    private async Task WritePictureAsync(string name, byte grey)
    {
        Directory.CreateDirectory(_box["pictures"]);
        using var image = new Image<L8>(width: 32, height: 24, new L8(grey));
        await image.SaveAsync(_box[$"pictures/{name}"]);
    }

    private async Task AssertEvaluationHasNoTruthAsync()
    {
        const string Log = """
            <slamLog sequence="../s">
              <frame index="0">
                <pose x="0" y="0" z="0" qw="1" qx="0" qy="0" qz="0"/>
                <feature id="1" u="1" v="1"/>
              </frame>
            </slamLog>
            """;
        _box.Write("log/log.xml", Log);

        var summary = await _box.JsonAsync("evaluate", "log");

        Assert.Equal(["no-feature-truth", "no-trajectory-truth"], summary.WarningCodes().Order());
        Assert.Null(summary["trajectory"]);
        Assert.Null(summary["map"]);
        Assert.Null(summary["measurements"]);
    }

    private async Task AssertTruthIsInterpolatedButNotExtrapolatedAsync()
    {
        // The truth starts between the first two frames, and moves along x by a metre a frame.
        var truthFile = _box.Write("truth.txt", "0.05 0 0 0 0 0 0 1\n0.35 3 0 0 0 0 0 1\n");

        await _box.JsonAsync([.. ImportPictures, "--truth", truthFile]);

        var positions = Sequence.Load(_box["s"]).TruePoses().Select(keyframe => keyframe.WorldFromCamera.Translation);
        Assert.Equal([0.5, 1.5, 2.5], positions.Select(position => Math.Round(position.X, digits: 9)));
    }

    private async Task AssertCutPictureIsRefusedAsync(string name)
    {
        var path = _box[$"pictures/{name}"];
        var whole = await File.ReadAllBytesAsync(path);
        await File.WriteAllBytesAsync(path, whole[..^8]);

        var result = await _box.Tool(ImportPictures).EndsWithAsync(2);

        Assert.Contains($"{name}: the image cannot be read", result.StandardError);
        await File.WriteAllBytesAsync(path, whole);
    }

    private void WriteThirtyRows(string name, Func<int, string> row)
    {
        var lines = Enumerable.Range(0, 30).Select(i => row(i) + "\n");
        _box.Write(name, string.Concat(lines));
    }

    /// <summary>Loads a setup whose second line is a trajectory with these attributes.</summary>
    private Trajectory LoadTrajectory(string attributes)
    {
        var setup = $"""
            <setup><scene source="cube"/><camera source="mono"/>
            <trajectory {attributes}/></setup>
            """;
        return Setup.Load(_box.Write("setup.xml", setup), Repository.Open()).Trajectory;
    }
}
