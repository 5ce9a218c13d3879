using VslamEval.Datasets.Export;
using VslamEval.Datasets.Recorded;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Datasets;

/// <summary>A truth is moved from what it has tracked to the camera, as the sensor.yaml beside it says.</summary>
public sealed class TruthFrameTests : IDisposable
{
    private const string Marker = "vicon/mav0/vicon0";

    private readonly RecordingBox _box = new();

    public TruthFrameTests() => _box.Files.CopyFixture("cases/reports/euroc-marker-frame");

    [Fact]
    public void A_marker_s_poses_become_the_camera_s()
    {
        var imported = _box.Import(
            EurocFolder.Read,
            "vicon",
            new ImportOptions(),
            new PoseSource(_box[$"{Marker}/data.csv"])
        );

        var expected = PoseFile.Load(_box["expected.txt"]).Rows;
        var poses = imported.Sequence.TruePoses().ToList();
        Assert.Equal(12, poses.Count);
        Assert.All(poses.Zip(expected), pair => Near.Equal(pair.Second.Pose!.Value, pair.First.WorldFromCamera, 1e-5));
        Assert.Empty(imported.Codes());
    }

    [Fact]
    public void A_layout_without_a_body_warns_of_a_marker_s_truth()
    {
        var imported = _box.Import(
            ImageFolder.Read,
            "vicon/mav0/cam0/data",
            truth: new PoseSource(_box[$"{Marker}/data.csv"])
        );

        Assert.Equal(["truth-frame"], imported.Codes());
    }

    [Fact]
    public void A_prism_s_positions_stay_positions_in_the_sequence_and_in_its_export()
    {
        var rows = File.ReadLines(_box[$"{Marker}/data.csv"]).Select(line => string.Join(',', line.Split(',')[..4]));
        var truth = _box.Files.Write("vicon/mav0/leica0/data.csv", string.Join('\n', rows) + "\n");
        File.Copy(_box[$"{Marker}/sensor.yaml"], _box["vicon/mav0/leica0/sensor.yaml"]);

        var imported = _box.Import(EurocFolder.Read, "vicon", new ImportOptions(), new PoseSource(truth));
        var losses = Exporter.Export(
            Experiment.Load(_box["sequence"]),
            DatasetFormat.Tum,
            _box["export"],
            (_, _) => { },
            CancellationToken.None
        );

        Assert.False(PoseFile.Load(_box["sequence"]).HasOrientations);
        Assert.Equal([0.055229, 0.172562], imported.TrueX()[..2]);
        Assert.Equal(["lever-arm", "positions-only"], imported.Codes());

        // The prism is at (0.07, -0.03, -0.12) on the body, and the camera at (-0.02, -0.06, 0.01).
        Assert.Contains("0.161 m", imported.Message("lever-arm"));

        Assert.Equal("positions-only", losses.Single().Code);
        Assert.False(File.Exists(_box["export/groundtruth.txt"]));
        Assert.Contains("1400000000.000000 0.055229 0.14452 1.39\n", _box.Files.Read("export/true_positions.txt"));
    }

    public void Dispose() => _box.Dispose();
}
