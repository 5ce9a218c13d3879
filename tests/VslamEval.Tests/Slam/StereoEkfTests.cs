using VslamEval.Sequences;

namespace VslamEval.Tests.Slam;

/// <summary>stereo-ekf on images, through the tool. The oracle is the truth of the rendered sequences.</summary>
[Collection(nameof(SmallCubeLoop))]
public class StereoEkfTests(SmallCubeLoop loop)
{
    [Fact]
    public void It_tracks_every_frame_of_the_loop_to_a_centimetre()
    {
        var summary = loop.Summary;

        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(1, summary.Number("trajectory.maps"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 1e-5, 0.010);
        Assert.InRange(summary.Number("measurements.error.mean"), 0.01, 0.3);
        Assert.InRange(summary.Number("measurements.bias.u"), -0.03, 0.03);
        Assert.InRange(summary.Number("measurements.bias.v"), -0.03, 0.03);
        Assert.DoesNotContain(summary.WarningCodes(), code => code != "weak-alignment");
    }

    [Fact]
    public void It_finds_its_first_landmarks_again_at_the_end_of_the_loop()
    {
        var frames = loop.Frames("log");
        var firstIds = frames[0].Features.Select(feature => feature.Id).ToHashSet();

        var foundHalfway = frames[70].Measurements.Count(measurement => firstIds.Contains(measurement.Id));
        var foundAtTheEnd = frames[137].Measurements.Count(measurement => firstIds.Contains(measurement.Id));

        Assert.Equal(0, foundHalfway);
        Assert.InRange(foundAtTheEnd, 10, 100);
    }

    [Fact]
    public async Task Replayed_features_are_kept_and_whole_pixel_matching_measures_them_worse()
    {
        string[] options = ["--features", "log", "--set", "matching=pixel"];

        var summary = await loop.RunAsync("stereo-ekf", "sequences/loop", "replay", options);

        var original = loop.Frames("log");
        var replayed = loop.Frames("replay");
        Assert.Equal(original.Select(frame => frame.Features), replayed.Select(frame => frame.Features));
        Assert.Equal(1, summary.Number("trajectory.coverage"));

        var columns = replayed.SelectMany(frame => frame.Measurements).Select(measurement => measurement.Pixel.U);
        Assert.All(columns, column => Assert.Equal(Math.Round(column), column));

        // Rounding to whole pixels alone has this standard deviation.
        var roundingNoise = 1 / Math.Sqrt(12);
        var subpixelError = loop.Summary.Number("measurements.error.mean");
        Assert.InRange(summary.Number("measurements.std.u"), roundingNoise, 0.45);
        Assert.True(summary.Number("measurements.error.mean") > 1.5 * subpixelError);
    }

    [Fact]
    public async Task A_run_repeats_exactly_and_needs_no_truth()
    {
        var frameCount = Sequence.Load(loop.Box["sequences/loop"]).Frames.Count;
        loop.Copy("blind", frameCount, withTruth: false);

        await loop.Box.Tool("run", "blind", "--noise", "2", "--out", "again").OutputAsync();

        var firstPoses = loop.Frames("log").Select(frame => frame.WorldFromCamera);
        var repeatedPoses = loop.Frames("again").Select(frame => frame.WorldFromCamera);
        Assert.Equal(firstPoses, repeatedPoses);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(14, 2)]
    public async Task In_the_dark_it_says_that_it_is_lost_and_then_recovers_or_starts_a_new_map(
        int darkFrames,
        int maps
    )
    {
        var sequence = loop.CopyWithDarkness($"dark{darkFrames}", frames: 50, firstDarkFrame: 20, darkFrames);

        var summary = await loop.RunAsync("stereo-ekf", sequence.Folder, $"log-dark{darkFrames}");

        Assert.Equal(maps, summary.Number("trajectory.maps"));
        Assert.Equal(darkFrames, summary.Number("trajectory.longestGapFrames"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.02);
    }

    [Fact]
    public async Task It_tracks_a_stretch_of_the_furnished_room_with_the_same_defaults()
    {
        var summary = await loop.RunAsync("stereo-ekf", "sequences/room", "log-room");

        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(20, summary.Number("trajectory.pairs"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.010);
        Assert.InRange(summary.Number("measurements.error.median"), 0, 0.3);
    }
}
