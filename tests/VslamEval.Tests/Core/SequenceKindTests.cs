using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Core;

/// <summary>What follows from a sequence's having depth, or a truth without orientations.</summary>
public sealed class SequenceKindTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void A_sequence_stored_in_version_2_opens_and_its_truth_has_no_orientations()
    {
        _box.CopyFixture("v2");

        using var reader = SequenceReader.Open(_box["sequence"]);
        var truth = PoseFile.Load(_box["sequence"]);

        Assert.Equal(3, reader.ReadFrames().Count());
        Assert.False(reader.Sequence.HasTrueOrientations);
        Assert.False(truth.HasOrientations);
        Assert.Equal(new Vector3d(0.5, 0.25, 1), truth.Rows[2].Pose!.Value.Translation);
        Assert.Equal("positions-only", truth.Warnings.Single().Code);
    }

    [Fact]
    public void Only_a_sequence_without_true_orientations_is_written_as_version_2()
    {
        var sequence = MadeSequence.Still(_box["s"], frames: 2);
        Assert.Contains("<sequence version=\"1\"", _box.Read("s/sequence.xml"));

        (sequence with { HasTrueOrientations = false }).Save();
        Assert.Contains("<sequence version=\"2\"", _box.Read("s/sequence.xml"));
        Assert.False(Sequence.Load(_box["s"]).HasTrueOrientations);

        _box.Write("s/sequence.xml", _box.Read("s/sequence.xml").Replace("version=\"2\"", "version=\"3\""));
        Assert.Contains("up to version 2", Assert.Throws<InputException>(() => Sequence.Load(_box["s"])).Message);
    }

    [Theory]
    [InlineData(false, null, MapScale.Unknown)]
    [InlineData(true, null, MapScale.Metric)]
    [InlineData(true, MapScale.Unknown, MapScale.Unknown)]
    public void A_log_on_one_camera_with_depth_is_metric_unless_it_says_otherwise(
        bool hasDepth,
        MapScale? stated,
        MapScale expected
    )
    {
        FrameRow[] frames = [new(0, default, Sequence.ImageName(0), hasDepth ? Sequence.DepthName(0) : null)];
        new Sequence(_box["s"], "made", "made-1", MadeSequence.Stereo with { Baseline = 0 }, frames).Save();
        using var reader = SequenceReader.Open(_box["s"]);

        LogWriter.Create(_box["written"], "mine", reader, stated).Dispose();
        var attribute = stated is null ? "" : "scale=\"unknown\"";
        _box.Write("typed/log.xml", $"<slamLog sequence=\"../s\" {attribute}></slamLog>");

        Assert.Equal(expected, PoseFile.Load(_box["written"]).Scale);
        Assert.Equal(expected, PoseFile.Load(_box["typed"]).Scale);
    }

    public void Dispose() => _box.Dispose();
}
