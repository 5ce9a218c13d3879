using VslamEval.Datasets.Recorded.Layouts;

namespace VslamEval.Tests.Datasets;

/// <summary>What else a folder holds is not taken for frames, and values are checked against their bit depth.</summary>
public sealed class MixedFolderTests : IDisposable
{
    private readonly RecordingBox _box = new();

    [Theory]
    [InlineData("replica", "frame000000.jpg", "depth000000.png", 6553.5)]
    [InlineData("seven-scenes", "frame-000000.color.png", "frame-000000.depth.png", 1000)]
    public void Depth_images_among_the_frames_become_their_depth(
        string folder,
        string frame,
        string depth,
        double scale
    )
    {
        _box.Files.CopyFixture("cases/files/depth-images-as-frames");

        var imported = _box.Import(ImageFolder.Read, folder);

        Assert.Equal(3, imported.Sequence.Frames.Count);
        Assert.Equal(3, imported.DepthFrames);
        Assert.Equal(scale, imported.DepthScale);
        Assert.Matches($"{frame}.*{depth}", imported.Message("assumed-depth-scale"));
    }

    [Theory]
    [InlineData("{0}.png", "{0}_mask.png")]
    [InlineData("rgb_{0}.png", "semantic_{0}.png")]
    [InlineData("r_{0}.png", "r_{0}_normal_0001.png")]
    [InlineData("left{0}.png", "right{0}.png")]
    [InlineData("{0}_L.png", "{0}_R.png")]
    [InlineData("cam0_{0}.png", "cam1_{0}.png")]
    [InlineData("{0:D4}_0.png", "{0:D4}_1.png")]
    [InlineData("img{0}.png", "img{0}_edges.png")]
    [InlineData("colour{0}.png", "ir{0}.png")]
    [InlineData("{0}.png", "overview.png")]
    public void Another_set_of_images_is_left_out_and_named(string frames, string others)
    {
        _box.Images($"frames/{frames}", 1, 2, 3);
        WriteOthers(others);

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([1, 2, 3], imported.Greys());
        Assert.Contains($"left out: {string.Format(null, others, 1)}", imported.Message("other-images"));
    }

    [Theory]
    [InlineData("left{0}.png", "right{0}.png")]
    [InlineData("cam0_{0}.png", "cam1_{0}.png")]
    public void A_stereo_camera_takes_both_sets_of_one_folder(string left, string right)
    {
        _box.Images($"frames/{left}", 1, 2, 3);
        WriteOthers(right);

        var imported = _box.Import(ImageFolder.Read, "frames", RecordingBox.StereoOptions);

        Assert.Equal([1, 2, 3], imported.Greys(cameraIndex: 0));
        Assert.Equal([101, 102, 103], imported.Greys(cameraIndex: 1));
        Assert.Empty(imported.Codes());
    }

    [Fact]
    public void Of_two_sets_that_could_be_the_frames_the_user_chooses()
    {
        _box.Images("frames/front{0}.png", 1, 2, 3);
        WriteOthers("rear{0}.png");

        Assert.Matches(
            "front1.png to front3.png.*rear1.png to rear3.png.*--frames",
            _box.Refusal(ImageFolder.Read, "frames")
        );

        var imported = _box.Import(
            ImageFolder.Read,
            "frames",
            RecordingBox.MonoOptions with
            {
                FramePattern = "rear*",
            }
        );
        Assert.Equal([101, 102, 103], imported.Greys());
    }

    [Theory]
    [InlineData("a.png", "b.png", "c.png")]
    [InlineData("img_1.png", "img_2.jpg", "photo_3.png")]
    [InlineData("mask_test_1.png", "mask_test_2.png", "mask_test_3.png")]
    [InlineData("a_8.png", "a_9.png", "b_1.png")]
    [InlineData("10-59-58.png", "10-59-59.png", "11-00-00.png")]
    public void Names_that_follow_each_other_are_one_recording(string first, string second, string third)
    {
        _box.Image($"frames/{first}", grey: 1);
        _box.Image($"frames/{second}", grey: 2);
        _box.Image($"frames/{third}", grey: 3);

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([1, 2, 3], imported.Greys());
        Assert.Empty(imported.Codes());
    }

    [Fact]
    public void Depth_is_told_by_its_bits_where_the_names_do_not_tell()
    {
        _box.Images("twins/{0}.jpg", 1, 2);
        _box.WideImage("twins/1.png", 2000);
        _box.WideImage("twins/2.png", 2000);
        Assert.Equal([1, 2], _box.Import(ImageFolder.Read, "twins").Greys());

        _box.Images("turns/{0}.png", 0, 2);
        _box.WideImage("turns/1.png", 20000);
        Assert.Contains(
            "may be depth images: 1.png",
            _box.Import(ImageFolder.Read, "turns").Message("depth-as-frames")
        );

        _box.WideImage("depth/1.png", 20000);
        Assert.Equal(["depth-as-frames"], _box.Import(ImageFolder.Read, "depth").Codes());
    }

    [Theory]
    [InlineData(1023, 10)]
    [InlineData(4095, 12)]
    [InlineData(16383, 14)]
    public void Unscaled_values_in_16_bits_get_one_range_for_the_whole_recording(int white, int bits)
    {
        _box.WideImage("frames/0.png", white / 5);
        _box.WideImage("frames/1.png", white);

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([51, 255], imported.Greys());
        Assert.Contains($"with {bits} bits", imported.Message("dark-images"));
    }

    [Fact]
    public void Stated_bits_are_checked_and_need_no_warning()
    {
        _box.WideImage("frames/0.png", 819);

        var imported = _box.Import(ImageFolder.Read, "frames", RecordingBox.MonoOptions with { SensorBits = 12 });
        Assert.Equal([51], imported.Greys());
        Assert.Empty(imported.Codes());

        var message = _box.Refusal(ImageFolder.Read, "frames", RecordingBox.MonoOptions with { SensorBits = 8 });
        Assert.Contains("0.png: a sample is 819", message);
    }

    public void Dispose() => _box.Dispose();

    private void WriteOthers(string nameFormat)
    {
        for (var number = 1; number <= 3; number++)
        {
            _box.Image($"frames/{string.Format(null, nameFormat, number)}", grey: 100 + number);
        }
    }
}
