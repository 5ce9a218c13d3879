namespace VslamEval.Tests.Slam;

/// <summary>
/// The keyframe systems, run through the tool on images. The oracle is the truth that <c>evaluate</c> traces in the
/// rendered scene, or that of the recording. Errors are in metres, or in pixels for measurements.
/// </summary>
[Collection(nameof(SmallCubeLoop))]
public class KeyframeBaTests(SmallCubeLoop loop)
{
    private const string KeyframeBa = "keyframe-ba";

    [Fact]
    public async Task In_stereo_it_beats_the_filter_closes_the_loop_and_repeats_without_the_truth()
    {
        var summary = await loop.RunAsync(KeyframeBa, "sequences/loop", "ba");
        var frames = loop.Frames("ba");

        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(1, summary.Number("trajectory.maps"));
        Assert.Equal(1, summary.Number("finalTrajectory.coverage"));
        Assert.DoesNotContain(summary.WarningCodes(), code => code != "weak-alignment");

        var liveError = summary.Number("trajectory.ate.rmse");
        var errorOfStereoEkf = loop.Summary.Number("trajectory.ate.rmse");
        Assert.InRange(liveError, 1e-5, Math.Min(0.005, errorOfStereoEkf));
        Assert.InRange(summary.Number("finalTrajectory.ate.rmse"), 1e-5, liveError);
        Assert.InRange(summary.Number("measurements.error.mean"), 0.01, 0.2);
        Assert.InRange(summary.Number("map.error.median"), 1e-5, 0.02);
        Assert.InRange(frames.Average(frame => frame.Measurements.Count), 200, 500);

        // The first frame's features are out of view halfway round the loop, and are found again at its end.
        Assert.Equal(0, CountMeasuredFeatures(createdIn: frames[0], measuredIn: frames[70]));
        Assert.InRange(CountMeasuredFeatures(createdIn: frames[0], measuredIn: frames[137]), 30, 400);

        // A copy of the first frames without their truth gives the very same poses.
        const int CopiedFrames = 40;
        loop.Copy("ba-blind", CopiedFrames, withTruth: false);
        await loop
            .Box.Tool("run", "ba-blind", "--system", KeyframeBa, "--noise", "2", "--out", "ba-again")
            .OutputAsync();
        Assert.Equal(
            frames.Take(CopiedFrames).Select(frame => frame.WorldFromCamera),
            loop.Frames("ba-again").Select(frame => frame.WorldFromCamera)
        );
    }

    [Theory]
    [InlineData("loop", 12, 0.003)]
    [InlineData("room", 7, 0.006)]
    public async Task With_a_monocular_camera_it_tracks_every_frame_after_the_bootstrap(
        string sequence,
        int maxBootstrapFrames,
        double maxErrorPerPathLength
    )
    {
        var log = $"mono-{sequence}";

        var summary = await loop.RunAsync(KeyframeBa, $"sequences/{sequence}", log, Set("mono=true"));

        AssertTrackedInFirstMap(loop.Frames(log).Skip(maxBootstrapFrames));
        Assert.Equal("sim3", (string)summary["trajectory"]!["alignment"]!);
        Assert.Equal(1, summary.Number("finalTrajectory.coverage"));

        var errorPerPathLength = summary.Number("trajectory.ate.rmse") / summary.Number("trajectory.pathLength");
        Assert.InRange(errorPerPathLength, 0, maxErrorPerPathLength);
    }

    [Fact]
    public async Task It_keeps_the_features_of_another_systems_log()
    {
        const string LogOfStereoEkf = "log";

        var summary = await loop.RunAsync(KeyframeBa, "sequences/loop", "ba-replay", "--features", LogOfStereoEkf);

        Assert.Equal(
            loop.Frames(LogOfStereoEkf).Select(frame => frame.Features),
            loop.Frames("ba-replay").Select(frame => frame.Features)
        );
        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.01);
    }

    /// <summary>At 15 frames a second, 14 dark frames last longer than the half second that ends a map.</summary>
    [Theory]
    [InlineData(3, false, 1)]
    [InlineData(14, false, 2)]
    [InlineData(14, true, 2)]
    public async Task In_the_dark_it_says_that_it_is_lost_and_then_recovers_or_starts_a_new_map(
        int darkFrames,
        bool mono,
        int expectedMaps
    )
    {
        const int DarkGrey = 10;
        var sequence = loop.Copy($"ba-dark{darkFrames}{mono}", frames: 56, withTruth: true);
        var darkPart = sequence with { Frames = [.. sequence.Frames.Skip(20).Take(darkFrames)] };
        darkPart.WithImages((_, _, _, _) => DarkGrey);

        var summary = await loop.RunAsync(KeyframeBa, sequence.Folder, sequence.Folder + "-log", Set($"mono={mono}"));

        Assert.Equal(expectedMaps, summary.Number("trajectory.maps"));
        Assert.Equal(expectedMaps, summary.Number("finalTrajectory.maps"));
        Assert.InRange(summary.Number("finalTrajectory.ate.rmse"), 0, 0.01);

        var maxBootstrapFrames = mono ? 7 : 0;
        Assert.InRange(summary.Number("trajectory.longestGapFrames"), darkFrames, darkFrames + maxBootstrapFrames);
    }

    [Theory]
    [InlineData(false, "exact", 0.005)]
    [InlineData(true, "approximate", 0.015)]
    public async Task The_information_filter_tracks_behind_the_same_front_end(bool mono, string pose, double maxError)
    {
        var sequence = loop.Copy($"filter{mono}", frames: 70, withTruth: true);
        var log = $"filter-log{mono}";
        var settings = Set($"mono={mono}", "features=150", $"pose={pose}", "covariance=true");

        var summary = await loop.RunAsync("information-filter", sequence.Folder, log, settings);
        var frames = loop.Frames(log);

        var maxBootstrapFrames = mono ? 12 : 0;
        AssertTrackedInFirstMap(frames.Skip(maxBootstrapFrames));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 1e-5, maxError);
        Assert.InRange(summary.Number("map.error.median"), 1e-5, 20 * maxError);

        // Only keyframes have a covariance.
        Assert.InRange(frames.Count(frame => frame.PoseCovariance is not null), 5, 60);
    }

    [DataFact]
    public async Task On_real_images_from_a_car_it_beats_frame_to_frame_odometry()
    {
        const double ErrorOfOdometry = 0.214;
        await loop.Box.Tool("import", "kitti", TestData.At("kitti-clip"), "--out", "kitti").OutputAsync();

        var summary = await loop.RunAsync(KeyframeBa, "kitti", "ba-kitti", "--noise", "0");

        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(1, summary.Number("trajectory.maps"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, ErrorOfOdometry);
    }

    /// <summary>The command-line arguments that set some of a system's parameters.</summary>
    private static string[] Set(params string[] assignments) =>
        [.. assignments.SelectMany(assignment => new[] { "--set", assignment })];

    private static int CountMeasuredFeatures(LogFrame createdIn, LogFrame measuredIn)
    {
        var ids = createdIn.Features.Select(feature => feature.Id).ToHashSet();
        return measuredIn.Measurements.Count(measurement => ids.Contains(measurement.Id));
    }

    private static void AssertTrackedInFirstMap(IEnumerable<LogFrame> frames)
    {
        foreach (var frame in frames)
        {
            Assert.NotNull(frame.WorldFromCamera);
            Assert.Equal(0, frame.Map);
        }
    }
}
