using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Datasets;

/// <summary>Names whose numbers look like something that they are not.</summary>
public sealed class ImageNameTests : IDisposable
{
    private readonly RecordingBox _box = new();

    [Theory]
    [InlineData("take2.8 take2.9 take2.10 take2.11", "0 0.1 0.2 0.3")]
    [InlineData("20240501_000001 20240501_000002 20240501_000003 20240501_000004", "0 0.1 0.2 0.3")]
    [InlineData("20240501_120001 20240501_120002 20240501_120003 20240501_120004", "0 1 2 3")]
    [InlineData("0.05 0.1 0.15 0.2", "0 0.05 0.1 0.15")]
    [InlineData("1305031102.950000000 1305031103.0 1305031103.50000000 1305031103.100000000", "0 0.05 0.1 0.15")]
    public void The_frames_keep_their_order_and_their_pace(string names, string secondsFromFirst)
    {
        foreach (var (index, name) in names.Split(' ').Index())
        {
            _box.Image($"images/{name}.png", grey: index);
        }

        var imported = _box.Import(ImageFolder.Read, "images");

        var seconds = imported.Seconds();
        Assert.Equal([0, 1, 2, 3], imported.Greys());
        Assert.Equal(secondsFromFirst.Split(' ').Select(decimal.Parse), seconds.Select(time => time - seconds[0]));
    }

    [Fact]
    public void A_list_may_have_nanoseconds_without_their_zeros()
    {
        _box.Images("set/rgb/{0}.png", 0, 1, 2, 3);
        _box.Files.Write(
            "set/rgb.txt",
            "12.950000000 rgb/0.png\n13.0 rgb/1.png\n13.50000000 rgb/2.png\n13.100000000 rgb/3.png\n"
        );

        var imported = _box.Import(TumFolder.Read, "set");

        Assert.Equal([0, 1, 2, 3], imported.Greys());
        Assert.Equal([12.95m, 13, 13.05m, 13.1m], imported.Seconds());
    }

    [Fact]
    public void A_frame_s_pose_file_may_have_KITTI_s_ten_digits()
    {
        _box.Images("images/{0:0000000000}.png", 0, 1, 2);
        for (var frame = 0; frame < 3; frame++)
        {
            _box.Files.Write($"poses/{frame:0000000000}.txt", $"0 -1 0 {frame}\n1 0 0 0\n0 0 1 0\n0 0 0 1\n");
        }

        var imported = _box.Import(ImageFolder.Read, "images", truth: new PoseSource(_box["poses"]));

        Assert.Equal([0, 1, 2], imported.TrueX());
    }

    public void Dispose() => _box.Dispose();
}
