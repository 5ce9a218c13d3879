using System.Text.Json.Nodes;

namespace VslamEval.Tests.Datasets;

/// <summary>COLMAP shares no code with us, so its agreement with our truth is the outside proof of our geometry.</summary>
public sealed class ColmapTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task COLMAP_recovers_our_truth_from_an_export_in_its_binary_and_its_text_model()
    {
        await _box.Command("bash", Path.Combine(Sandbox.Checkout, "scripts/examples/colmap"), _box.Root)
            .WithEnvironmentVariables(variables =>
                variables
                    .Set("VSLAMEVAL", Path.Combine(AppContext.BaseDirectory, "vslameval"))
                    .Set("DOTNET_ROOT", Peers.DotnetRoot)
            )
            .OutputAsync();
        var binary = JsonNode.Parse(_box.Read("log/evaluation/summary.json"))!;
        Assert.Equal((1, "sim3"), (binary.Number("trajectory.coverage"), (string?)binary["trajectory"]!["alignment"]));
        Assert.InRange(binary.Number("trajectory.ate.rmse") / binary.Number("trajectory.pathLength"), 0, 0.002);
        Assert.All(["u", "v"], axis => Assert.InRange(binary.Number($"measurements.bias.{axis}"), -0.05, 0.05));
        Assert.InRange(binary.Number("measurements.count"), 5000, int.MaxValue);

        Directory.CreateDirectory(_box["text"]);
        await _box.Command(
                "colmap",
                "model_converter",
                "--input_path",
                "sparse/0",
                "--output_path",
                "text",
                "--output_type",
                "TXT"
            )
            .OutputAsync();
        await _box.JsonAsync("import", "colmap", "text", "--sequence", "sequence", "--out", "from-text");
        var text = await _box.JsonAsync("evaluate", "from-text", "--only", "summary");
        Assert.All(
            ["trajectory.ate.rmse", "map.landmarks", "map.error.mean", "measurements.count", "measurements.error.mean"],
            path => Assert.Equal(binary.Number(path), text.Number(path), 1e-4)
        );

        await File.WriteAllBytesAsync(
            _box["sparse/0/images.bin"],
            (await File.ReadAllBytesAsync(_box["sparse/0/images.bin"]))[..5000]
        );
        Assert.Contains(
            "images.bin: the file ends",
            (
                await _box.Tool("import", "colmap", "sparse", "--sequence", "sequence", "--out", "cut").EndsWithAsync(2)
            ).StandardError
        );
    }

    [Fact]
    public async Task Its_pixel_centres_and_its_camera_from_world_poses_become_ours()
    {
        MadeSequence.Still(_box["s"], 3);
        _box.Write("model/cameras.txt", "# cameras\n1 PINHOLE 64 48 50 55 31 25.5\n");
        _box.Write("model/points3D.txt", "7 1 2 3 0 0 0 0.1 1 0 2 0\n");
        _box.Write(
            "model/images.txt",
            "2 0 1 0 0 1 2 3 1 cam0/data/1500000000200000000.png\n5.5 6.5 -1 20.5 21.5 7\n3 1 0 0 0 0 0 0 1 000001.png\n\n1 1 0 0 0 0 0 0 1 1500000000.000000.png\n10.5 0.5 7\n"
        );
        await _box.JsonAsync("import", "colmap", "model", "--sequence", "s", "--out", "log");
        using var log = LogReader.Open(_box["log"]);
        var frames = log.ReadFrames().ToList();
        Assert.Equal(
            (new Feature(7, new(10, 0)), new Vector3d(1, 2, 3)),
            (frames[0].Features.Single(), frames[0].Landmarks.Single().Position)
        );
        Assert.Equal(new Measurement(7, new(20, 21), null), frames[2].Measurements.Single());
        Near.Equal(new(new(0, 1, 0, 0), new(-1, 2, 3)), frames[2].WorldFromCamera!.Value, 1e-12);
        Assert.Null(frames[1].Seconds);
    }

    public void Dispose() => _box.Dispose();
}
