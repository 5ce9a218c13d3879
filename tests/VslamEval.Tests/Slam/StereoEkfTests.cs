namespace VslamEval.Tests.Slam;

[Collection(nameof(SmallCubeLoop))]
public class StereoEkfTests(SmallCubeLoop loop)
{
    [Fact]
    public void It_tracks_every_frame_of_the_loop_to_a_centimetre()
    {
        Assert.Equal((1, 1), (loop.Summary.Number("trajectory.coverage"), loop.Summary.Number("trajectory.maps")));
        Assert.InRange(loop.Summary.Number("trajectory.ate.rmse"), 1e-5, 0.010);
        Assert.InRange(loop.Summary.Number("measurements.error.mean"), 0.01, 0.3);
        Assert.All(["u", "v"], axis => Assert.InRange(loop.Summary.Number($"measurements.bias.{axis}"), -0.03, 0.03));
        Assert.Empty(loop.Summary.WarningCodes());
    }

    [Fact]
    public void It_finds_its_first_landmarks_again_at_the_end_of_the_loop()
    {
        var frames = loop.Frames("log");
        var first = frames[0].Features.Select(feature => feature.Id).ToHashSet();
        int Found(int frame) => frames[frame].Measurements.Count(measurement => first.Contains(measurement.Id));
        Assert.Equal(0, Found(70));
        Assert.InRange(Found(137), 10, 100);
    }

    [Fact]
    public async Task Replayed_features_are_kept_and_whole_pixel_matching_measures_them_worse()
    {
        var summary = await loop.RunAsync(
            "stereo-ekf",
            "sequences/loop",
            "replay",
            "--features",
            "log",
            "--set",
            "matching=pixel"
        );
        Assert.Equal(
            loop.Frames("log").Select(frame => frame.Features),
            loop.Frames("replay").Select(frame => frame.Features)
        );
        Assert.All(loop.Frames("replay").SelectMany(frame => frame.Measurements), measurement =>
            Assert.Equal(Math.Round(measurement.Pixel.U), measurement.Pixel.U)
        );
        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.InRange(summary.Number("measurements.std.u"), 1 / Math.Sqrt(12), 0.45);
        Assert.True(summary.Number("measurements.error.mean") > 1.5 * loop.Summary.Number("measurements.error.mean"));
    }

    [Fact]
    public async Task A_run_repeats_exactly_and_needs_no_truth()
    {
        loop.Copy("blind", Sequence.Load(loop.Box["sequences/loop"]).Frames.Count, withTruth: false);
        await loop.Box.Tool("run", "blind", "--noise", "2", "--out", "again").OutputAsync();
        Assert.Equal(
            loop.Frames("log").Select(frame => frame.WorldFromCamera),
            loop.Frames("again").Select(frame => frame.WorldFromCamera)
        );
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(14, 2)]
    public async Task In_the_dark_it_says_that_it_is_lost_and_then_recovers_or_starts_a_new_map(
        int darkFrames,
        int maps
    )
    {
        var sequence = loop.Copy($"dark{darkFrames}", 50, withTruth: true);
        (sequence with { Frames = [.. sequence.Frames.Skip(20).Take(darkFrames)] }).WithImages((_, _, _, _) => 10);
        var summary = await loop.RunAsync("stereo-ekf", sequence.Folder, $"log-dark{darkFrames}");
        Assert.Equal(
            (maps, darkFrames),
            (summary.Number("trajectory.maps"), summary.Number("trajectory.longestGapFrames"))
        );
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.02);
    }

    [Fact]
    public async Task It_tracks_a_stretch_of_the_furnished_room_with_the_same_defaults()
    {
        var summary = await loop.RunAsync("stereo-ekf", "sequences/room", "log-room");
        Assert.Equal((1, 20), (summary.Number("trajectory.coverage"), summary.Number("trajectory.pairs")));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.010);
        Assert.InRange(summary.Number("measurements.error.median"), 0, 0.3);
    }
}
