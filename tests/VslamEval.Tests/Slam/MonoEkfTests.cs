using System.Text.Json.Nodes;
using VslamEval.Evaluation.Alignment;
using VslamEval.Sequences;

namespace VslamEval.Tests.Slam;

/// <summary>
/// mono-ekf and imm-ekf on images, through the tool. The oracle is the truth of the rendered sequence.
/// </summary>
public class MonoEkfTests(ShortWalk walk) : IClassFixture<ShortWalk>
{
    [Fact]
    public void The_bank_tracks_every_frame_names_the_motion_and_invents_no_depth()
    {
        var summary = walk.Imm;

        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(1, summary.Number("trajectory.maps"));
        Assert.Equal("sim3", (string)summary["trajectory"]!["alignment"]!);

        // The lag at the start of translation is a few centimetres on any path, and this one is under a metre long.
        Assert.InRange(AteOverPathLength(summary), 1e-5, 0.02);
        Assert.InRange(summary.Number("motion.agreement"), 0.9, 1);
        Assert.InRange(summary.Number("motion.unboundedBeforeTranslation"), 0.95, 1);
        Assert.InRange(summary.Number("map.landmarks"), 40, 130);
        Assert.InRange(summary.Number("map.error.median"), 1e-5, 0.1);
    }

    [Fact]
    public void One_model_starts_from_the_same_features_and_searches_over_twice_the_area()
    {
        Assert.Equal(walk.Frames("imm")[0].Features, walk.Frames("mono")[0].Features);
        Assert.Equal(1, walk.Mono.Number("trajectory.coverage"));
        Assert.InRange(MedianSearchArea(walk.Imm), 1, MedianSearchArea(walk.Mono) / 2);
    }

    [Fact]
    public async Task A_bank_of_one_is_the_single_filter_and_needs_no_truth()
    {
        walk.Copy("blind", ShortWalk.FrameCount, withTruth: false);

        await RunToolAsync(
            "run",
            "blind",
            "--system",
            "imm-ekf",
            "--noise",
            "2",
            "--set",
            "models=general:1",
            "--out",
            "one"
        );

        var singleFilterPoses = walk.Frames("mono").Select(frame => frame.WorldFromCamera);
        var bankPoses = walk.Frames("one").Select(frame => frame.WorldFromCamera);
        Assert.Equal(singleFilterPoses, bankPoses);
    }

    [Fact]
    public async Task It_keeps_replayed_features_and_tracks_while_it_learns_the_transitions()
    {
        string[] options = ["--features", "mono", "--set", "learnTransitions=true"];

        var summary = await walk.RunAsync("imm-ekf", ShortWalk.Folder, "replay", options);

        var originalFeatures = walk.Frames("mono").Select(frame => frame.Features);
        var replayedFeatures = walk.Frames("replay").Select(frame => frame.Features);
        Assert.Equal(originalFeatures, replayedFeatures);
        Assert.InRange(summary.Number("motion.agreement"), 0.9, 1);
        Assert.InRange(AteOverPathLength(summary), 1e-5, 0.02);
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(20, 2)]
    public async Task In_the_dark_it_says_that_it_is_lost_and_then_recovers_or_starts_a_new_map(
        int darkFrames,
        int maps
    )
    {
        var sequence = walk.CopyWithDarkness($"dark{darkFrames}", ShortWalk.FrameCount, firstDarkFrame: 75, darkFrames);

        var summary = await walk.RunAsync("imm-ekf", sequence.Folder, $"log-dark{darkFrames}");

        Assert.Equal(maps, summary.Number("trajectory.maps"));
        Assert.Equal(darkFrames, summary.Number("trajectory.longestGapFrames"));
    }

    [Fact]
    public async Task Among_the_copies_of_a_repeating_texture_the_prediction_decides()
    {
        // The first search spans several periods, and noise alone sets the copies apart.
        const double ShiftPerFrame = 0.4;
        var camera = new Camera
        {
            Width = 320,
            Height = 240,
            Fx = 400,
            Fy = 400,
            Cx = 160,
            Cy = 120,
        };
        var sequence = MadeSequence.Create(walk.Box["tiles"], camera, Enumerable.Repeat(Pose.Identity, 3));
        sequence.WithImages((frame, u, v, _) => TileGrey(u - ShiftPerFrame * frame, v));

        await RunToolAsync("run", "tiles", "--system", "mono-ekf", "--noise", "2", "--out", "log-tiles");

        var frames = walk.Frames("log-tiles");
        Assert.InRange(frames[1].Measurements.Count, 40, 50);
        Assert.All(frames[1].Measurements, match =>
        {
            var firstPixel = frames[0].Features.Single(feature => feature.Id == match.Id).Pixel;
            Assert.Equal(firstPixel.U + ShiftPerFrame, match.Pixel.U, 0.2);
        });
    }

    [Theory]
    [InlineData("models=general:1 turning:2", "is no model")]
    [InlineData("models=stationary stationary", "stands twice")]
    [InlineData("transitions=0.9 0.1", "2 numbers for 7 models")]
    public async Task A_wrong_bank_is_refused_with_its_cause(string parameter, string cause)
    {
        var command = walk.Box.Tool(
            "run",
            ShortWalk.Folder,
            "--system",
            "imm-ekf",
            "--set",
            parameter,
            "--out",
            "wrong"
        );

        var result = await command.EndsWithAsync(2);

        Assert.Contains(cause, result.StandardError);
    }

    [DataFact]
    [Trait("Category", LongTests.Category)]
    public async Task On_real_hand_held_frames_the_three_monocular_systems_agree()
    {
        // The clip has no truth, so the systems are each other's oracle.
        await ImportDeskClipAsync();

        // Bundle adjustment has no pose until it has seen parallax.
        var adjusted = await PathOnDeskClipAsync("keyframe-ba", firstTrackedFrame: 40);
        var singleModel = await PathOnDeskClipAsync("mono-ekf", firstTrackedFrame: 0);
        var bank = await PathOnDeskClipAsync("imm-ekf", firstTrackedFrame: 0);

        Assert.InRange(RelativeDisagreement(adjusted, singleModel), 0, 0.05);
        Assert.InRange(RelativeDisagreement(adjusted, bank), 0, 0.05);
        Assert.InRange(RelativeDisagreement(singleModel, bank), 0, 0.05);
    }

    private static double AteOverPathLength(JsonNode summary) =>
        summary.Number("trajectory.ate.rmse") / summary.Number("trajectory.pathLength");

    private static double MedianSearchArea(JsonNode summary)
    {
        var searchArea = summary["values"]!.AsArray().Single(value => (string?)value!["name"] == "searchArea");
        return searchArea!.Number("median");
    }

    /// <summary>A chequerboard with soft edges, which repeats about every eleven pixels.</summary>
    private static int TileGrey(double u, double v)
    {
        var wave = 4 * Math.Sin(u / 1.7) * Math.Sin(v / 1.7);
        return (int)(128 + 100 * Math.Tanh(wave));
    }

    /// <summary>The largest distance between two paths after a similarity fit, over the extent of the first.</summary>
    private static double RelativeDisagreement(List<Vector3d> reference, List<Vector3d> other)
    {
        var pairs = reference.Zip(other, (one, two) => new PointPair(one, two));
        var referenceFromOther = new PointFit([.. pairs]).Best(withScale: true);
        var largestDistance = reference.Zip(other, (one, two) => (one - referenceFromOther * two).Length).Max();
        var extent = reference.Max(from => reference.Max(to => (to - from).Length));
        return largestDistance / extent;
    }

    private async Task RunToolAsync(params string[] arguments) => await walk.Box.Tool(arguments).OutputAsync();

    /// <summary>
    /// Imports the clip as the sequence "desk", and checks its camera against the clip's own lens model.
    /// </summary>
    private async Task ImportDeskClipAsync()
    {
        walk.Box.Write(
            "desk.xml",
            """
            <camera type="mono" width="320" height="240" fx="195" fy="195" cx="162" cy="125">
              <distortion model="equidistant" k1="-0.008934" k2="-0.032902" k3="-0.005196" k4="0.001914"/>
            </camera>
            """
        );
        await RunToolAsync("import", "images", TestData.At("desk-clip"), "--camera", "desk.xml", "--out", "desk");

        // The clip's lens takes an offset p to p / sqrt(1 + 2k |p|²). The polynomial follows that over the whole image.
        var camera = Sequence.Load(walk.Box["desk"]).Camera;
        for (var offset = 0.0; offset <= 410; offset += 10)
        {
            var expectedColumn = 162 + offset / Math.Sqrt(1 + 18e-6 * offset * offset);
            Assert.Equal(expectedColumn, camera.Project(new Vector3d(offset / 195, 0, 1)).U, 0.05);
        }
    }

    /// <summary>Checks that a system tracks the clip in one map, and returns the last part of its path.</summary>
    private async Task<List<Vector3d>> PathOnDeskClipAsync(string system, int firstTrackedFrame)
    {
        const int ComparedFrames = 560;
        var log = $"desk-{system}";
        await RunToolAsync("run", "desk", "--system", system, "--out", log);

        var frames = walk.Frames(log)[firstTrackedFrame..];
        Assert.All(frames, frame => Assert.True(frame is { WorldFromCamera: not null, Map: 0 }));
        return [.. frames[^ComparedFrames..].Select(frame => frame.WorldFromCamera!.Value.Translation)];
    }
}
