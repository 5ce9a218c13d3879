using System.Text.Json.Nodes;
using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Tests.Evaluation;

namespace VslamEval.Tests.Datasets;

/// <summary>
/// Exports are checked by importing them again, by the formats' own rules, and by OpenCV's YAML reader.
/// </summary>
public sealed class ExportTests : IDisposable
{
    private const int FrameCount = 12;

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData("euroc")]
    [InlineData("tum")]
    [InlineData("kitti")]
    public async Task An_export_imports_again_with_its_noise_its_camera_and_its_truth(string format)
    {
        var poses = Enumerable.Range(0, FrameCount).Select(MadeTrajectory.Truth);
        var original = MadeSequence
            .Create(_box["s"], MadeSequence.Stereo, poses)
            .WithImages((frame, x, y, channel) => 9 * frame + x + y * channel);

        await _box.JsonAsync("export", "s", "--format", format, "--noise", "3", "--seed", "4", "--out", "data");
        await _box.JsonAsync("import", format, "data", "--out", "back");

        // TUM's layout holds the left camera alone, in colour.
        var isTum = format == "tum";
        var pixelFormat = isTum ? PixelFormat.Rgb : PixelFormat.Grey;
        using var noisy = new SequenceReader(new Experiment(original.Folder) { Noise = 3, Seed = 4 }, pixelFormat);
        using var imported = SequenceReader.Open(_box["back"], pixelFormat);
        Assert.Equal(original.Camera with { Baseline = isTum ? 0 : 0.1 }, imported.Camera);
        Assert.Equal(LeftImages(noisy), LeftImages(imported));
        Assert.Equal(isTum ? null : noisy.ReadFrame(7).Right!.Pixels, imported.ReadFrame(7).Right?.Pixels);

        AssertSameTruth(original, imported.Sequence, worldIsFirstCamera: format == "kitti");
        await AssertTruthFileScoresPerfectlyAsync(format);
        AssertNoCarriageReturnsOrTrailingSpaces();
    }

    [Fact]
    public async Task Lists_have_the_header_lines_and_the_names_that_other_systems_count_on()
    {
        MadeSequence.Still(_box["s"], FrameCount).WithImages((_, _, _, _) => 0);

        await _box.JsonAsync("export", "s", "--format", "euroc", "--out", "e");
        await _box.JsonAsync("export", "s", "--format", "tum", "--out", "t");

        // The files are listed as their names sort, which must be the order of their times.
        var stamps = await File.ReadAllLinesAsync(_box["e/timestamps.txt"]);
        Assert.Equal(stamps.Select(stamp => stamp + ".png"), Paths.FilesBelow(_box["e/mav0/cam1/data"]));

        string[] expectedList = ["#timestamp [ns],filename", .. stamps.Select(stamp => $"{stamp},{stamp}.png")];
        Assert.Equal(expectedList, File.ReadLines(_box["e/mav0/cam0/data.csv"]));

        var truthLines = await File.ReadAllLinesAsync(_box["e/mav0/state_groundtruth_estimate0/data.csv"]);
        Assert.All(truthLines, line => Assert.Equal(17, line.Split(',').Length));

        // ORB-SLAM3 skips three lines of rgb.txt, and DSO reads camera.txt.
        Assert.Equal(3, File.ReadLines(_box["t/rgb.txt"]).Count(line => line.StartsWith('#')));
        Assert.Equal("Pinhole 50 55 30.5 25 0\n64 48\nnone\n64 48\n", _box.Read("t/camera.txt"));
    }

    [Fact]
    [Trait("Category", Peers.Category)]
    public async Task OpenCV_reads_the_ORB_SLAM3_settings_with_the_types_that_it_enforces()
    {
        MadeSequence.Still(_box["s"], frames: 1).WithImages((_, _, _, _) => 0);
        await _box.JsonAsync("export", "s", "--format", "euroc", "--out", "e");

        var settings = await ReadWithOpenCvAsync("e/orb_slam3.yaml");

        string[] integerKeys =
        [
            "Camera.RGB",
            "Camera.fps",
            "Camera.height",
            "Camera.width",
            "ORBextractor.iniThFAST",
            "ORBextractor.minThFAST",
            "ORBextractor.nFeatures",
            "ORBextractor.nLevels",
        ];
        Assert.Equal(["Camera.type", "File.version"], KeysOfType(settings, "string"));
        Assert.Equal(integerKeys, KeysOfType(settings, "int"));

        // The reals are eight for each camera, the depth threshold, the scale factor, and ten for the viewer.
        Assert.Equal(2 * 8 + 1 + 1 + 10, KeysOfType(settings, "real").Length);
        Assert.Equal(50, (double)settings["Camera1.fx"]!["value"]!);
        Assert.Equal(25, (double)settings["Camera2.cy"]!["value"]!);

        var leftFromRight = settings["Stereo.T_c1_c2"]!["value"]!;
        Assert.Equal(["Stereo.T_c1_c2"], KeysOfType(settings, "float32"));
        Assert.Equal(0.1, (double)leftFromRight[0]![3]!, tolerance: 1e-7);
    }

    public void Dispose() => _box.Dispose();

    private static IEnumerable<byte[]> LeftImages(SequenceReader reader) =>
        reader.ReadFrames().Select(frame => frame.Left.Pixels);

    private static void AssertSameTruth(Sequence original, Sequence imported, bool worldIsFirstCamera)
    {
        var originalPoses = original.TruePoses().Select(keyframe => keyframe.WorldFromCamera).ToList();
        var importedPoses = imported.TruePoses().Select(keyframe => keyframe.WorldFromCamera).ToList();
        var importedWorldFromWorld = worldIsFirstCamera ? originalPoses[0].Inverse() : Pose.Identity;

        Assert.Equal(FrameCount, importedPoses.Count);
        foreach (var (originalPose, importedPose) in originalPoses.Zip(importedPoses))
        {
            Near.Equal(importedWorldFromWorld * originalPose, importedPose, 1e-9);
        }
    }

    private static string[] KeysOfType(JsonObject settings, string type)
    {
        var entries = settings.Where(entry => (string?)entry.Value!["type"] == type);
        return [.. entries.Select(entry => entry.Key).Order(StringComparer.Ordinal)];
    }

    /// <summary>Imports the export's truth as if a system had estimated it.</summary>
    private async Task AssertTruthFileScoresPerfectlyAsync(string format)
    {
        var truthFile = format switch
        {
            "euroc" => "data/mav0/state_groundtruth_estimate0/data.csv",
            "tum" => "data/groundtruth.txt",
            _ => "data/poses.txt",
        };

        var import = await _box.JsonAsync("import", "trajectory", truthFile, "--sequence", "s", "--out", "log");
        var summary = await _box.JsonAsync("evaluate", "log");

        Assert.Empty(import.WarningCodes());
        Assert.Equal(0, summary.Number("trajectory.ate.max"), tolerance: 1e-9);
    }

    private void AssertNoCarriageReturnsOrTrailingSpaces()
    {
        var textFiles = Paths.FilesBelow(_box["data"]).Where(name => !name.EndsWith(".png", StringComparison.Ordinal));
        Assert.All(textFiles, name => Assert.DoesNotMatch("\r| \n", _box.Read($"data/{name}")));
    }

    /// <summary>Each key of a YAML file, with the type and the value that OpenCV reads for it.</summary>
    private async Task<JsonObject> ReadWithOpenCvAsync(string path)
    {
        var script = $$"""
            import cv2, json

            def describe(node):
                if node.isInt():
                    return {"type": "int", "value": node.real()}
                if node.isReal():
                    return {"type": "real", "value": node.real()}
                if node.isString():
                    return {"type": "string", "value": node.string()}
                return {"type": str(node.mat().dtype), "value": node.mat().tolist()}

            file = cv2.FileStorage("{{path}}", cv2.FILE_STORAGE_READ)
            print(json.dumps({key: describe(file.getNode(key)) for key in file.root().keys()}))
            """;
        var output = await _box.Command(Peers.Python, "-c", script).OutputAsync();
        return JsonNode.Parse(output)!.AsObject();
    }
}
