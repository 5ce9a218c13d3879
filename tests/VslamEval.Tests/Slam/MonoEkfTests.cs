using System.Text.Json.Nodes;
using VslamEval.Evaluation;

namespace VslamEval.Tests.Slam;

/// <summary>The experiment of Civera, Davison and Montiel in four seconds, in the cube. `scripts/bench imm` has the full size.</summary>
public sealed class ShortWalk() : RenderedRuns("sequences/walk")
{
    public JsonNode Imm { get; private set; } = null!;

    public JsonNode Mono { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        // Still until frame 20, turning from then on, and walking from frame 55.
        var keyframes = Enumerable
            .Range(0, 121)
            .Select(frame =>
            {
                double Since(int start) =>
                    Math.Max(0, frame - start) is var done && done < 8 ? done * done / 16.0 : done - 4;
                var (heading, walked) = (1 + 0.004 * Since(20), Since(55));
                var (x, y, z) = (0.013 * walked, -0.004 * walked, 1.4 + 0.05 * (1 - Math.Cos(walked / 12)));
                return FormattableString.Invariant(
                    $"""<keyframe time="{frame / 30.0:F9}" x="{x}" y="{y}" z="{z}" lookAt="{x + Math.Cos(heading)} {y + Math.Sin(heading)} {z - 0.2}"/>"""
                );
            });
        await Box.Tool(
                "render",
                Box.Write(
                    "walk.xml",
                    $"""<setup><scene source="cube"/><camera source="wide"/><options antialiasingDepth="2"/><trajectory>{string.Concat(keyframes)}</trajectory></setup>"""
                )
            )
            .OutputAsync();
        Imm = await RunAsync("imm-ekf", "sequences/walk", "imm");
        Mono = await RunAsync("mono-ekf", "sequences/walk", "mono");
    }
}

public class MonoEkfTests(ShortWalk walk) : IClassFixture<ShortWalk>
{
    [Fact]
    public void The_bank_tracks_every_frame_names_the_motion_and_invents_no_depth()
    {
        Assert.Equal(
            (1, 1, "sim3"),
            (
                walk.Imm.Number("trajectory.coverage"),
                walk.Imm.Number("trajectory.maps"),
                (string)walk.Imm["trajectory"]!["alignment"]!
            )
        );

        // The lag at the start of translation is a few centimetres on any path, and this one is under a metre long.
        Assert.InRange(walk.Imm.Number("trajectory.ate.rmse") / walk.Imm.Number("trajectory.pathLength"), 1e-5, 0.02);
        Assert.InRange(walk.Imm.Number("motion.agreement"), 0.9, 1);
        Assert.InRange(walk.Imm.Number("motion.unboundedBeforeTranslation"), 0.95, 1);
        Assert.InRange(walk.Imm.Number("map.landmarks"), 40, 130);
        Assert.InRange(walk.Imm.Number("map.error.median"), 1e-5, 0.1);
    }

    [Fact]
    public void One_model_starts_from_the_same_features_and_searches_over_twice_the_area()
    {
        static double Area(JsonNode summary) =>
            summary["values"]!.AsArray().Single(value => (string?)value!["name"] == "searchArea")!.Number("median");
        Assert.Equal(walk.Frames("imm")[0].Features, walk.Frames("mono")[0].Features);
        Assert.Equal(1, walk.Mono.Number("trajectory.coverage"));
        Assert.InRange(Area(walk.Imm), 1, Area(walk.Mono) / 2);
    }

    [Fact]
    public async Task A_bank_of_one_is_the_single_filter_and_needs_no_truth()
    {
        walk.Copy("blind", 121, withTruth: false);
        await walk
            .Box.Tool(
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
            )
            .OutputAsync();
        Assert.Equal(
            walk.Frames("mono").Select(frame => frame.WorldFromCamera),
            walk.Frames("one").Select(frame => frame.WorldFromCamera)
        );
    }

    [Fact]
    public async Task It_keeps_replayed_features_and_tracks_while_it_learns_the_transitions()
    {
        var summary = await walk.RunAsync(
            "imm-ekf",
            "sequences/walk",
            "replay",
            "--features",
            "mono",
            "--set",
            "learnTransitions=true"
        );
        Assert.Equal(
            walk.Frames("mono").Select(frame => frame.Features),
            walk.Frames("replay").Select(frame => frame.Features)
        );
        Assert.InRange(summary.Number("motion.agreement"), 0.9, 1);
        Assert.InRange(summary.Number("trajectory.ate.rmse") / summary.Number("trajectory.pathLength"), 1e-5, 0.02);
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(20, 2)]
    public async Task In_the_dark_it_says_that_it_is_lost_and_then_recovers_or_starts_a_new_map(
        int darkFrames,
        int maps
    )
    {
        var sequence = walk.Copy($"dark{darkFrames}", 121, withTruth: true);
        (sequence with { Frames = [.. sequence.Frames.Skip(75).Take(darkFrames)] }).WithImages((_, _, _, _) => 10);
        var summary = await walk.RunAsync("imm-ekf", sequence.Folder, $"log-dark{darkFrames}");
        Assert.Equal(
            (maps, darkFrames),
            (summary.Number("trajectory.maps"), summary.Number("trajectory.longestGapFrames"))
        );
    }

    [Fact]
    public async Task Among_the_copies_of_a_repeating_texture_the_prediction_decides()
    {
        // The first search spans several periods, and noise alone sets the copies apart.
        MadeSequence
            .Create(
                walk.Box["tiles"],
                new()
                {
                    Width = 320,
                    Height = 240,
                    Fx = 400,
                    Fy = 400,
                    Cx = 160,
                    Cy = 120,
                },
                Enumerable.Repeat(Pose.Identity, 3)
            )
            .WithImages(
                (frame, u, v, _) =>
                    (int)(128 + 100 * Math.Tanh(4 * Math.Sin((u - 0.4 * frame) / 1.7) * Math.Sin(v / 1.7)))
            );
        await walk.Box.Tool("run", "tiles", "--system", "mono-ekf", "--noise", "2", "--out", "log-tiles").OutputAsync();
        var frames = walk.Frames("log-tiles");
        Assert.InRange(frames[1].Measurements.Count, 40, 50);
        Assert.All(frames[1].Measurements, match =>
            Assert.Equal(frames[0].Features.Single(feature => feature.Id == match.Id).Pixel.U + 0.4, match.Pixel.U, 0.2)
        );
    }

    [Theory]
    [InlineData("models=general:1 turning:2", "is no model")]
    [InlineData("models=stationary stationary", "stands twice")]
    [InlineData("transitions=0.9 0.1", "2 numbers for 7 models")]
    public async Task A_wrong_bank_is_refused_with_its_cause(string parameter, string cause) =>
        Assert.Contains(
            cause,
            (
                await walk
                    .Box.Tool("run", "sequences/walk", "--system", "imm-ekf", "--set", parameter, "--out", "wrong")
                    .EndsWithAsync(2)
            ).StandardError
        );

    [DataFact]
    public async Task On_real_hand_held_frames_the_three_monocular_systems_agree()
    {
        // The clip's lens takes an offset p to p / sqrt(1 + 2k |p|²). This polynomial follows that over the whole image.
        walk.Box.Write(
            "desk.xml",
            """
            <camera type="mono" width="320" height="240" fx="195" fy="195" cx="162" cy="125">
              <distortion model="equidistant" k1="-0.008934" k2="-0.032902" k3="-0.005196" k4="0.001914"/>
            </camera>
            """
        );
        await walk
            .Box.Tool("import", "images", TestData.At("desk-clip"), "--camera", "desk.xml", "--out", "desk")
            .OutputAsync();
        var camera = Sequence.Load(walk.Box["desk"]).Camera;
        Assert.All(Enumerable.Range(0, 42).Select(i => 10.0 * i), p =>
            Assert.Equal(162 + p / Math.Sqrt(1 + 18e-6 * p * p), camera.Project(new(p / 195, 0, 1)).U, 0.05)
        );

        var paths = new List<List<Vector3d>>();
        foreach (var system in (string[])["keyframe-ba", "mono-ekf", "imm-ekf"])
        {
            await walk.Box.Tool("run", "desk", "--system", system, "--out", $"desk-{system}").OutputAsync();

            // Bundle adjustment has no pose until it has seen parallax.
            var frames = walk.Frames($"desk-{system}")[(system == "keyframe-ba" ? 40 : 0)..];
            Assert.All(frames, frame => Assert.True(frame is { WorldFromCamera: not null, Map: 0 }));
            paths.Add([.. frames[^560..].Select(frame => frame.WorldFromCamera!.Value.Translation)]);
        }

        Assert.All([(0, 1), (0, 2), (1, 2)], pair =>
        {
            var (reference, other) = (paths[pair.Item1], paths[pair.Item2]);
            var fit = new PointFit([.. reference.Zip(other, (one, two) => new PointPair(one, two))]).Best(
                withScale: true
            );
            Assert.InRange(
                reference.Zip(other).Max(both => (both.First - fit * both.Second).Length)
                    / reference.Max(from => reference.Max(to => (to - from).Length)),
                0,
                0.05
            );
        });
    }
}
