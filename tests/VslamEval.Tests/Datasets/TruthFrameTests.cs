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

    public void Dispose() => _box.Dispose();
}
