using System.Text.Json.Nodes;

namespace VslamEval.Tests.Datasets;

/// <summary>
/// COLMAP shares no code with us, so its agreement with our truth is the outside proof of our geometry.
/// </summary>
public sealed class ColmapTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    [Trait("Category", Peers.Category)]
    public async Task COLMAP_recovers_our_truth_from_an_export_in_its_binary_and_its_text_model()
    {
        var summary = await RunColmapExampleAsync();

        var ateAsShareOfPath = summary.Number("trajectory.ate.rmse") / summary.Number("trajectory.pathLength");
        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal("sim3", (string?)summary["trajectory"]!["alignment"]);
        Assert.InRange(ateAsShareOfPath, 0, 0.002);

        // A wrong convention for the centre of a pixel would show as a bias of the measurements.
        Assert.InRange(summary.Number("measurements.bias.u"), -0.05, 0.05);
        Assert.InRange(summary.Number("measurements.bias.v"), -0.05, 0.05);
        Assert.InRange(summary.Number("measurements.count"), 5000, int.MaxValue);

        await AssertTextModelAgreesAsync(summary);
        await AssertCutBinaryModelIsRefusedAsync();
    }

    [Fact]
    public async Task Its_pixel_centres_and_its_camera_from_world_poses_become_ours()
    {
        // The images are out of order, and are named as in an EuRoC export (frame 2), in a sequence (frame 1), and in a
        // TUM export (frame 0). Frame 2 is turned by 180 degrees about x, and frame 1 has no keypoints.
        const string Images = """
            2 0 1 0 0 1 2 3 1 cam0/data/1500000000200000000.png
            5.5 6.5 -1 20.5 21.5 7
            3 1 0 0 0 0 0 0 1 000001.png

            1 1 0 0 0 0 0 0 1 1500000000.000000.png
            10.5 0.5 7

            """;
        MadeSequence.Still(_box["s"], frames: 3);
        _box.Write("model/cameras.txt", "# cameras\n1 PINHOLE 64 48 50 55 31 25.5\n");
        _box.Write("model/points3D.txt", "7 1 2 3 0 0 0 0.1 1 0 2 0\n");
        _box.Write("model/images.txt", Images);

        await _box.JsonAsync("import", "colmap", "model", "--sequence", "s", "--out", "log");
        using var log = LogReader.Open(_box["log"]);
        var frames = log.ReadFrames().ToList();

        Assert.Equal(new Feature(Id: 7, new Pixel(10, 0)), frames[0].Features.Single());
        Assert.Equal(new Vector3d(1, 2, 3), frames[0].Landmarks.Single().Position);
        Assert.Equal(new Measurement(Id: 7, new Pixel(20, 21), URight: null), frames[2].Measurements.Single());

        var invertedByHand = new Pose(new Rotation(0, 1, 0, 0), new Vector3d(-1, 2, 3));
        Near.Equal(invertedByHand, frames[2].WorldFromCamera!.Value, 1e-12);
        Assert.Null(frames[1].Seconds);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>
    /// The example renders <c>sequence</c>, exports it, has COLMAP write the binary model <c>sparse/0</c>, imports
    /// that, and evaluates it. This returns the summary.
    /// </summary>
    private async Task<JsonNode> RunColmapExampleAsync()
    {
        var script = Path.Combine(Sandbox.Checkout, "scripts/examples/colmap");
        var tool = Path.Combine(AppContext.BaseDirectory, "vslameval");
        await _box.Command("bash", script, _box.Root)
            .WithEnvironmentVariables(variables =>
                variables.Set("VSLAMEVAL", tool).Set("DOTNET_ROOT", Peers.DotnetRoot)
            )
            .OutputAsync();
        return JsonNode.Parse(_box.Read("log/evaluation/summary.json"))!;
    }

    private async Task AssertTextModelAgreesAsync(JsonNode binarySummary)
    {
        Directory.CreateDirectory(_box["text"]);
        string[] convert =
        [
            "model_converter",
            "--input_path",
            "sparse/0",
            "--output_path",
            "text",
            "--output_type",
            "TXT",
        ];
        await _box.Command("colmap", convert).OutputAsync();

        await _box.JsonAsync("import", "colmap", "text", "--sequence", "sequence", "--out", "from-text");
        var textSummary = await _box.JsonAsync("evaluate", "from-text", "--only", "summary");

        string[] metrics =
        [
            "trajectory.ate.rmse",
            "map.landmarks",
            "map.error.mean",
            "measurements.count",
            "measurements.error.mean",
        ];
        Assert.All(metrics, path =>
            Assert.Equal(binarySummary.Number(path), textSummary.Number(path), tolerance: 1e-4)
        );
    }

    private async Task AssertCutBinaryModelIsRefusedAsync()
    {
        var imagesFile = _box["sparse/0/images.bin"];
        var whole = await File.ReadAllBytesAsync(imagesFile);
        await File.WriteAllBytesAsync(imagesFile, whole[..5000]);

        var import = _box.Tool("import", "colmap", "sparse", "--sequence", "sequence", "--out", "cut");
        var result = await import.EndsWithAsync(2);

        Assert.Contains("images.bin: the file ends", result.StandardError);
    }
}
