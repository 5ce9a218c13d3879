namespace VslamEval.Tests.Slam;

[Collection(nameof(SmallCubeLoop))]
public class KeyframeBaTests(SmallCubeLoop loop)
{
    [Fact]
    public async Task In_stereo_it_beats_the_filter_closes_the_loop_and_repeats_without_the_truth()
    {
        var summary = await loop.RunAsync("keyframe-ba", "sequences/loop", "ba");
        Assert.Equal(
            (1, 1, 1),
            (
                summary.Number("trajectory.coverage"),
                summary.Number("trajectory.maps"),
                summary.Number("finalTrajectory.coverage")
            )
        );
        Assert.InRange(
            summary.Number("trajectory.ate.rmse"),
            1e-5,
            Math.Min(0.005, loop.Summary.Number("trajectory.ate.rmse"))
        );
        Assert.InRange(summary.Number("finalTrajectory.ate.rmse"), 1e-5, summary.Number("trajectory.ate.rmse"));
        Assert.InRange(summary.Number("measurements.error.mean"), 0.01, 0.2);
        Assert.InRange(summary.Number("map.error.median"), 1e-5, 0.02);
        Assert.Empty(summary.WarningCodes());

        var frames = loop.Frames("ba");
        var first = frames[0].Features.Select(feature => feature.Id).ToHashSet();
        int Found(int frame) => frames[frame].Measurements.Count(measurement => first.Contains(measurement.Id));
        Assert.Equal(0, Found(70));
        Assert.InRange(Found(137), 30, 400);
        Assert.InRange(frames.Average(frame => frame.Measurements.Count), 200, 500);

        loop.Copy("ba-blind", 40, withTruth: false);
        await loop
            .Box.Tool("run", "ba-blind", "--system", "keyframe-ba", "--noise", "2", "--out", "ba-again")
            .OutputAsync();
        Assert.Equal(
            frames.Take(40).Select(frame => frame.WorldFromCamera),
            loop.Frames("ba-again").Select(frame => frame.WorldFromCamera)
        );
    }

    [Theory]
    [InlineData("loop", 12)]
    [InlineData("room", 7)]
    public async Task With_one_eye_it_tracks_every_frame_after_the_bootstrap(string sequence, int mostWaited)
    {
        var summary = await loop.RunAsync(
            "keyframe-ba",
            $"sequences/{sequence}",
            $"mono-{sequence}",
            "--set",
            "mono=true"
        );
        var frames = loop.Frames($"mono-{sequence}");
        Assert.All(frames.Skip(mostWaited), frame => Assert.True(frame is { WorldFromCamera: not null, Map: 0 }));
        Assert.Equal(
            ("sim3", 1),
            ((string)summary["trajectory"]!["alignment"]!, summary.Number("finalTrajectory.coverage"))
        );
        Assert.InRange(
            summary.Number("trajectory.ate.rmse") / summary.Number("trajectory.pathLength"),
            0,
            sequence == "loop" ? 0.003 : 0.006
        );
    }

    [Fact]
    public async Task It_keeps_the_features_of_another_systems_log()
    {
        var summary = await loop.RunAsync("keyframe-ba", "sequences/loop", "ba-replay", "--features", "log");
        Assert.Equal(
            loop.Frames("log").Select(frame => frame.Features),
            loop.Frames("ba-replay").Select(frame => frame.Features)
        );
        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.01);
    }

    [Theory]
    [InlineData(3, false, 1)]
    [InlineData(14, false, 2)]
    [InlineData(14, true, 2)]
    public async Task In_the_dark_it_says_that_it_is_lost_and_then_recovers_or_starts_a_new_map(
        int darkFrames,
        bool mono,
        int maps
    )
    {
        var sequence = loop.Copy($"ba-dark{darkFrames}{mono}", 56, withTruth: true);
        (sequence with { Frames = [.. sequence.Frames.Skip(20).Take(darkFrames)] }).WithImages((_, _, _, _) => 10);
        var summary = await loop.RunAsync(
            "keyframe-ba",
            sequence.Folder,
            sequence.Folder + "-log",
            "--set",
            $"mono={mono}"
        );
        Assert.Equal((maps, maps), (summary.Number("trajectory.maps"), summary.Number("finalTrajectory.maps")));
        Assert.InRange(summary.Number("trajectory.longestGapFrames"), darkFrames, darkFrames + (mono ? 7 : 0));
        Assert.InRange(summary.Number("finalTrajectory.ate.rmse"), 0, 0.01);
    }

    [Theory]
    [InlineData(false, "exact", 0.005)]
    [InlineData(true, "approximate", 0.015)]
    public async Task The_information_filter_tracks_behind_the_same_front_end(bool mono, string pose, double mostError)
    {
        var sequence = loop.Copy($"filter{mono}", 70, withTruth: true);
        var summary = await loop.RunAsync(
            "information-filter",
            sequence.Folder,
            $"filter-log{mono}",
            "--set",
            $"mono={mono}",
            "--set",
            "features=150",
            "--set",
            $"pose={pose}",
            "--set",
            "covariance=true"
        );
        var frames = loop.Frames($"filter-log{mono}");
        Assert.All(frames.Skip(mono ? 12 : 0), frame => Assert.True(frame is { WorldFromCamera: not null, Map: 0 }));
        Assert.InRange(frames.Count(frame => frame.PoseCovariance is not null), 5, 60);
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 1e-5, mostError);
        Assert.InRange(summary.Number("map.error.median"), 1e-5, 20 * mostError);
    }

    [DataFact]
    public async Task On_real_images_from_a_car_it_beats_frame_to_frame_odometry()
    {
        await loop.Box.Tool("import", "kitti", TestData.At("kitti-clip"), "--out", "kitti").OutputAsync();
        var summary = await loop.RunAsync("keyframe-ba", "kitti", "ba-kitti", "--noise", "0");
        Assert.Equal((1, 1), (summary.Number("trajectory.coverage"), summary.Number("trajectory.maps")));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.214);
    }
}
