using VslamEval.Datasets.Recorded;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests.Datasets;

/// <summary>Images, cameras, times and poses are paired by their numbers or stamps, and not by their place.</summary>
public sealed class FramePairingTests : IDisposable
{
    private readonly RecordingBox _box = new();

    private ImportOptions Stereo => RecordingBox.StereoOptions with { RightFolder = _box["right"] };

    [Fact]
    public void Cameras_that_each_lost_a_frame_keep_their_pairs_and_their_times()
    {
        _box.Files.CopyFixture("cases/reports/stereo-paired-by-position");

        var imported = _box.Import(ImageFolder.Read, "left", Stereo);

        Assert.Equal([0, 0.2m, 0.4m, 0.5m], imported.Seconds());
        Assert.Contains("left 000001.png; right 000003.png", imported.Message("unpaired-images"));
    }

    [Fact]
    public void KITTI_s_times_and_poses_follow_the_numbers_of_the_pairs_that_remain()
    {
        _box.Images("image_0/{0:D6}.png", 1, 2, 4);
        _box.Images("image_1/{0:D6}.png", 0, 2, 4);
        _box.Files.Write("calib.txt", "P0: 30 0 15 0 0 30 11 0 0 0 1 0\nP1: 30 0 15 -3 0 30 11 0 0 0 1 0\n");
        WriteRows("times.txt", "1{0}", 0, 1, 2, 3, 4);
        WriteRows("poses.txt", "1 0 0 {0} 0 1 0 0 0 0 1 0", 0, 1, 2, 3, 4);

        var imported = _box.Import(KittiFolder.Read, ".", new ImportOptions());

        Assert.Equal([2, 4], imported.Greys(cameraIndex: 0));
        Assert.Equal([2, 4], imported.Greys(cameraIndex: 1));
        Assert.Equal([12, 14], imported.Seconds());
        Assert.Equal([2, 4], imported.TrueX());
    }

    [Fact]
    public void Cameras_that_are_stamped_microseconds_apart_make_pairs()
    {
        _box.Files.CopyFixture("cases/reports/euroc-eyes-microseconds-apart");

        var imported = _box.Import(EurocFolder.Read, "set", new ImportOptions());

        Assert.True(imported.Sequence.Camera.IsStereo);
        Assert.Equal([1400000000m, 1400000000.1m, 1400000000.2m], imported.Seconds());
        Assert.Empty(imported.Codes());
    }

    [Fact]
    public void Cameras_that_are_far_apart_in_time_are_refused_unless_the_user_allows_it()
    {
        _box.Images("left/1400000000.{0}0.png", 1, 2, 3);
        _box.Images("right/1400000000.{0}3.png", 1, 2, 3);

        Assert.Contains("30 ms apart. Raise --max-diff", _box.Refusal(ImageFolder.Read, "left", Stereo));

        var imported = _box.Import(ImageFolder.Read, "left", Stereo with { MaxSecondsApart = 0.04 });
        Assert.Equal([1, 2, 3], imported.Greys(cameraIndex: 1));
        Assert.Equal(["unsynchronised-cameras"], imported.Codes());
    }

    [Fact]
    public void Cameras_without_common_numbers_are_paired_by_order_with_a_warning()
    {
        _box.Images("left/{0}.png", 1, 2);
        _box.Images("right/{0}.png", 71, 72);

        var imported = _box.Import(ImageFolder.Read, "left", Stereo);

        Assert.Equal([71, 72], imported.Greys(cameraIndex: 1));
        Assert.Equal(["paired-by-order"], imported.Codes());
    }

    [Fact]
    public void Times_in_the_names_are_the_frames_times()
    {
        _box.Files.CopyFixture("cases/reports/stamps-in-image-names");

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([0, 0.05m, 0.1m, 0.25m, 0.3m, 0.35m], imported.Seconds().Select(time => time - 1400000000));
        Assert.Empty(imported.Codes());
    }

    [Theory]
    [InlineData("1400000000{0}00000000.png", 1400000000)]
    [InlineData("left-1400000000{0}00.jpg", 1400000000)]
    [InlineData("1400000000_{0}00000000.png", 1400000000)]
    [InlineData("frame_000{0}_t1400000000.{0}.png", 1400000000)]
    [InlineData("2014-05-13_16-53-20.{0}00.png", 1400000000)]
    [InlineData("IMG_20140513_165320_{0}00.png", 1400000000)]
    [InlineData("t12.{0}00000.png", 12)]
    public void A_time_in_a_name_is_read_in_each_spelling(string nameFormat, int wholeSeconds)
    {
        _box.Images($"frames/{nameFormat}", 1, 2, 7);

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([0.1m, 0.2m, 0.7m], imported.Seconds().Select(time => time - wholeSeconds));
    }

    [Theory]
    [InlineData("cam0.{0:D4}.png")]
    [InlineData("20240501_123000_{0:D4}.png")]
    [InlineData("1400000000_{0:D6}.png")]
    [InlineData("run2_640x480_{0}.png")]
    public void A_counter_beside_other_numbers_is_no_time(string nameFormat)
    {
        _box.Images($"frames/{nameFormat}", 8, 9, 10);

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([0, 0.1m, 0.2m], imported.Seconds());
        Assert.Equal([8, 9, 10], imported.Greys());
        Assert.Empty(imported.Codes());
    }

    [Fact]
    public void A_lost_frame_leaves_a_gap_in_time()
    {
        _box.Images("frames/{0}.png", 0, 1, 3, 4);

        var imported = _box.Import(ImageFolder.Read, "frames");

        Assert.Equal([0, 0.1m, 0.3m, 0.4m], imported.Seconds());
        Assert.Equal(["numbering"], imported.Codes());
    }

    [Fact]
    public void Images_that_count_from_1_get_the_poses_of_their_numbers_and_a_warning()
    {
        _box.Files.CopyFixture("cases/files/images-from-one");
        var options = RecordingBox.With(RecordingBox.Mono with { FrameRate = 1 });

        var imported = _box.Import(ImageFolder.Read, "images", options, new PoseSource(_box["poses.txt"]));

        Assert.Equal([0.120756, 0.240053, 0.356447, 0.468533], imported.TrueX()[..4]);
        Assert.Matches("images count from 1 to 5, and the poses .* from 0 to 5", imported.Message("numbering"));
    }

    [Fact]
    public void A_truth_with_frame_numbers_gives_each_frame_its_own_row()
    {
        _box.Files.CopyFixture("cases/files");
        var truth = new PoseSource(_box["frame-numbered-truth/cam0_to_world.txt"]);
        var expected = PoseFile
            .Load(_box["truth-from-zero.txt"])
            .Rows.ToDictionary(row => row.Stamp, row => row.Pose!.Value);

        var imported = _box.Import(ImageFolder.Read, "frames", truth: truth);

        var poses = imported.Sequence.TruePoses().ToList();
        Assert.Equal(36, poses.Count);
        Assert.All(poses, pose => Near.Equal(expected[pose.Time.ExactSeconds], pose.WorldFromCamera, 1e-5));
        Assert.Equal(["frame-numbers", "partial-truth"], imported.Codes());
    }

    [Theory]
    [InlineData(new[] { 0, 1, 2 }, new string[0])]
    [InlineData(new[] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 }, new[] { "frame-numbers" })]
    public void A_truth_with_a_pose_each_second_stays_in_seconds(int[] seconds, string[] codes)
    {
        _box.Images("frames/{0}.png", [.. Enumerable.Range(0, 20)]);

        var imported = _box.Import(ImageFolder.Read, "frames", truth: WriteTruth(seconds));

        Assert.Equal(Enumerable.Range(0, 20).Select(frame => frame / 10.0), imported.TrueX());
        Assert.Equal(codes, imported.Codes());
    }

    [Theory]
    [InlineData(new[] { 0, 1, 2, 4, 5 }, new[] { 0, 2, 3, 4, 5 }, new[] { 0, 2, 4, 5 }, "unused-rows")]
    [InlineData(new[] { 1, 2, 3 }, new[] { 0, 1, 2 }, new[] { 0, 1, 2 }, "paired-by-order")]
    [InlineData(new[] { 20, 21, 22 }, new[] { 19, 20, 21, 22, 23 }, new[] { 20, 21, 22 }, "unused-rows")]
    public void Numbered_poses_go_to_the_images_of_their_numbers(int[] images, int[] poses, int[] expected, string code)
    {
        _box.Images("frames/{0}.png", images);

        var imported = _box.Import(
            ImageFolder.Read,
            "frames",
            truth: WriteTruth(poses) with
            {
                Unit = TimeUnit.Frames,
            }
        );

        Assert.Equal(expected, imported.TrueX().Select(x => (int)x));
        Assert.Contains(code, imported.Codes());
    }

    [Fact]
    public void Times_without_numbers_must_fit_the_images()
    {
        _box.Images("frames/{0}.png", 0, 1, 2);
        WriteRows("times.txt", "0.{0}", 0, 1, 2, 3);

        var message = _box.Refusal(
            ImageFolder.Read,
            "frames",
            RecordingBox.MonoOptions with
            {
                TimesFile = _box["times.txt"],
            }
        );

        Assert.Contains("4 times here for 3 images", message);
    }

    [Theory]
    [InlineData("{0} 10.{0}")]
    [InlineData("{0:D6}.png,10.{0}")]
    [InlineData("10.{0} frames/{0:D6}.png")]
    public void Times_with_numbers_go_to_the_images_of_those_numbers(string rowFormat)
    {
        _box.Images("frames/{0:D6}.png", 0, 1, 2, 4, 5);
        WriteRows("times.txt", rowFormat, 0, 2, 3, 4, 5);

        var imported = _box.Import(
            ImageFolder.Read,
            "frames",
            RecordingBox.MonoOptions with
            {
                TimesFile = _box["times.txt"],
            }
        );

        Assert.Equal([0, 2, 4, 5], imported.Greys());
        Assert.Equal([10, 10.2m, 10.4m, 10.5m], imported.Seconds());
        Assert.Equal(["untimed-images", "unused-rows"], imported.Codes());
    }

    [Theory]
    [InlineData("split-stamps/times.txt")]
    [InlineData("date-times/timestamps.txt")]
    public void Split_stamps_and_dates_time_every_frame(string timesFile)
    {
        _box.Files.CopyFixture("cases/files");

        var imported = _box.Import(
            ImageFolder.Read,
            "frames",
            RecordingBox.MonoOptions with
            {
                TimesFile = _box[timesFile],
            }
        );

        var seconds = imported.Seconds();
        Assert.Equal(Enumerable.Range(0, 40).Select(frame => frame / 10m), seconds.Select(time => time - seconds[0]));
        Assert.Empty(imported.Codes());
    }

    [Fact]
    public void TartanAir_s_truth_is_turned_to_the_camera_s_axes()
    {
        _box.Files.CopyFixture("cases/files");
        var truth = new PoseSource(_box["tartanair-import-axes/pose_left.txt"]) { Format = TrajectoryFormat.TartanAir };
        var expected = PoseFile.Load(_box["truth.txt"]).Rows.ConvertAll(row => row.Pose!.Value);

        var imported = _box.Import(ImageFolder.Read, "frames", truth: truth);

        // The motion from the first camera does not depend on the world's axes.
        var poses = imported.Sequence.TruePoses().Select(keyframe => keyframe.WorldFromCamera).ToList();
        Assert.Equal(40, poses.Count);
        Assert.All(poses.Zip(expected), pair =>
            Near.Equal(expected[0].Inverse() * pair.Second, poses[0].Inverse() * pair.First, 1e-4)
        );
    }

    [Theory]
    [InlineData("1 0 0 nan\n0 1 0 0\n0 0 1 0\n", "every frame is lost")]
    [InlineData("1 0 0\n0 1 0\n0 0 1\n5 6 7\n", "0.txt:1: a row of the matrix needs 4 numbers")]
    [InlineData("1 0 0 0\n0 1 0 0\n0 0 1 0\n5 6 7 1\n", "written by columns")]
    public void A_frame_s_own_pose_file_that_holds_no_pose_is_refused(string matrix, string cause)
    {
        _box.Images("frames/{0}.png", 0);
        _box.Files.Write("poses/0.txt", matrix);

        Assert.Contains(cause, _box.Refusal(ImageFolder.Read, "frames", truth: new PoseSource(_box["poses"])));
    }

    public void Dispose() => _box.Dispose();

    private void WriteRows(string name, string rowFormat, params int[] numbers) =>
        _box.Files.Write(name, string.Concat(numbers.Select(number => string.Format(null, rowFormat, number) + "\n")));

    /// <summary>A truth whose x is its stamp.</summary>
    private PoseSource WriteTruth(int[] stamps)
    {
        WriteRows("truth.txt", "{0} {0} 0 0 0.6 0 0 0.8", stamps);
        return new PoseSource(_box["truth.txt"]);
    }
}
