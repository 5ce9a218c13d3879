using System.Text;

namespace VslamEval.Tests.Studies;

public sealed class ExploreTests : IDisposable
{
    private const string Room = """<wall points="0 0  8 0  8 5  0 5  0 0"/>""";
    private const string Start = """<start x="2" y="2"/>""";

    private readonly Sandbox _box = new();

    [Fact]
    public async Task Both_planners_map_the_office_without_a_collision()
    {
        var summary = await _box.JsonAsync("explore", "office", "--out", "out");
        Assert.Equal(
            (274, 46, 22),
            (
                summary.Number("world.landmarks"),
                Math.Round(summary.Number("world.width"), 6),
                Math.Round(summary.Number("world.height"), 6)
            )
        );
        Assert.Empty(summary.WarningCodes());
        var planners = summary["planners"]!.AsArray();
        Assert.All(planners.Append(summary), planner =>
        {
            Assert.Equal(0, planner!.Number("collisions"));
            Assert.InRange(planner!.Number("coverage"), 0.95, 1);
            Assert.InRange(planner!.Number("positionError"), 0.005, 0.147);
            Assert.InRange(planner!.Number("orientationError"), 0.05, 1.24);
        });
        Assert.InRange(planners[1]!.Number("variables") / summary.Number("variables"), 100, 1000);
        Assert.All(
            (string[])
                [
                    "gain-exploitation",
                    "gain-exploration",
                    "gain-total",
                    "map-tfg",
                    "map-frontier",
                    "coverage",
                    "position-error",
                    "orientation-error",
                ],
            plot => Assert.Contains("<polyline", _box.Read($"out/plots/{plot}.svg"))
        );
    }

    [Fact]
    public async Task A_run_keeps_its_budget_and_depends_on_its_seed_alone()
    {
        var (both, one) = (
            await _box.JsonAsync("explore", "small", "--seeds", "2", "--budget", "6", "--out", "a"),
            await _box.JsonAsync("explore", "small", "--planner", "tfg", "--seed", "2", "--budget", "6", "--out", "b")
        );
        var runs = both["planners"]![0]!["runs"]!;
        Assert.Equal(runs[1]!.Number("positionError"), one.Number("positionError"));
        Assert.NotEqual(runs[0]!.Number("positionError"), one.Number("positionError"));
        Assert.InRange(one.Number("distance"), 5.9, 6 + 1e-9);
        Assert.Equal(["budget"], one.WarningCodes());
    }

    [Fact]
    public async Task Thin_slanted_walls_without_landmarks_are_passed_safely_and_the_run_ends()
    {
        const string World = """
            <world name="&lt;b>é&lt;/script>" landmarkSpacing="1.5"><start x="1" y="1" heading="40"/>
              <wall points="0 0  12 1  11 9  -1 7  0 0"/>
              <wall points="4 0.3  5 5.5" thickness="0.03"/><wall points="8 8.5  7.5 3  10 3.5" thickness="0.03" landmarkSpacing="0"/>
              <wall points="2.5 4  2.52 4" thickness="0.05"/><wall points="9 6  10 6  10 7  9 7  9 6" thickness="0.05" landmarkSpacing="0"/>
              <landmark id="7" x="9.5" y="6.1"/><landmark id="8" x="9.5" y="5.9"/>
            </world>
            """;
        await File.WriteAllTextAsync(_box["w.xml"], World.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        var summary = await _box.JsonAsync("explore", "w.xml", "--seeds", "3", "--budget", "300", "--out", "out");
        Assert.Equal(["unreachable-landmarks"], summary.WarningCodes());
        Assert.All(summary["planners"]!.AsArray(), planner =>
            Assert.Equal((0, true), (planner!.Number("collisions"), planner!.Number("coverage") >= 0.95))
        );
        Assert.DoesNotContain("<b>é", _box.Read("out/report.html"));
    }

    [Theory]
    [InlineData(
        $"""<start x="0.05" y="2"/>{"\n"}{Room}""",
        "w.xml:2: the start (0.05, 2) is inside the wall of line 3"
    )]
    [InlineData($"""<start x="0.2" y="2"/>{Room}""", "too near the wall")]
    [InlineData($"""<start x="20" y="2"/>{Room}""", "outside all walls")]
    [InlineData($"""{Start}<wall points="0 0  8 0  8 5  0 5  0 1"/>""", "Close the outer wall")]
    [InlineData("""<start x="0.3" y="0.3"/><wall points="8 5  0 5  0 0  8 0"/>""", "Close the outer wall")]
    [InlineData($"""{Start}<wall points="0 0  8 0  8"/>""", "points has 5 numbers")]
    [InlineData($"""{Start}<wall points="0 0  8000 0"/>""", "limit is 300 m")]
    [InlineData($"""{Start}{Room}<wal points="1 1 2 1"/>""", "Did you mean \"wall\"")]
    [InlineData($"""{Start}{Room}<landmark id="1" x="4" y="3"/>""", "landmark 1 at (4, 3) is on no wall")]
    [InlineData($"""{Start}{Room}<landmark id="1" x="4" y="0"/>""", "middle of a wall")]
    [InlineData(
        $"""{Start}{Room}<landmark id="1" x="4" y="0.1"/><landmark id="1" x="5" y="0.1"/>""",
        "stands in line 2 already"
    )]
    [InlineData(Room, "has no <start>")]
    [InlineData(Start, "has no walls")]
    public void A_malformed_plan_is_refused_with_its_cause(string body, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    VslamEval.Studies.FloorPlanXml.Load(_box.Write("w.xml", $"<world>\n{body}</world>"))
                )
                .Message
        );

    [Theory]
    [InlineData(24)]
    [InlineData(100)]
    [InlineData(128)]
    public void A_curve_has_as_many_landmarks_however_finely_it_is_drawn(int pieces)
    {
        var points = Enumerable
            .Range(0, pieces + 1)
            .Select(i => Math.SinCos(Math.Tau * i / pieces))
            .Select(at => FormattableString.Invariant($"{5 * at.Cos} {5 * at.Sin}"));
        foreach (var (start, radius) in ((string, double)[])[("0", 4.9), ("7", 5.1)])
        {
            var plan = VslamEval.Studies.FloorPlanXml.Load(
                _box.Write(
                    "w.xml",
                    $"""
                    <world><start x="{start}" y="0"/><wall points="{string.Join(
                        ' ',
                        points
                    )}"/><wall points="-9 -9  9 -9  9 9  -9 9  -9 -9" landmarkSpacing="0"/></world>
                    """
                )
            );
            Assert.Equal(31, plan.Tags.Count);
            Assert.All(plan.Tags, tag => Assert.Equal(radius, tag.Position.Length, 0.05));
        }
    }

    [Fact]
    public async Task Both_planners_find_their_way_from_a_corner_through_passages_of_90_centimetres()
    {
        _box.Write(
            "w.xml",
            """
            <world><start x="0.3" y="0.3" heading="45"/><wall points="0 0  3.3 0  3.3 4.4  0 4.4  0 0"/>
              <wall points="1.1 0  1.1 1.1"/><wall points="0 2.2  2.2 2.2  2.2 1.1"/><wall points="1.1 3.3  3.3 3.3"/>
            </world>
            """
        );
        var summary = await _box.JsonAsync("explore", "w.xml", "--seeds", "3", "--out", "out");
        Assert.InRange(summary.Number("world.landmarks"), 22, 30);
        Assert.All(summary["planners"]!.AsArray(), planner =>
            Assert.Equal((0, 1), (planner!.Number("collisions"), planner!.Number("coverage")))
        );
        Assert.Equal(0.02, summary.Number("clearance"), 1e-9);
        Assert.Contains(
            "--out is empty",
            (await _box.Tool("explore", "w.xml", "--out", "").EndsWithAsync(2)).StandardError
        );
    }

    [Fact]
    public async Task Its_output_renders_and_keyframe_ba_tracks_a_stretch_with_a_turn_and_a_drive()
    {
        await _box.Tool("explore", "small", "--planner", "tfg", "--out", "out").OutputAsync();
        var keyframes = TrajectoryXml.Load(_box["out/trajectory.xml"]).Keyframes;
        Assert.All(keyframes.Zip(keyframes.Skip(1)), pair =>
            Assert.InRange(
                (pair.First.WorldFromCamera.Inverse() * pair.Second.WorldFromCamera).Rotation.Angle
                    / pair.Second.Time.SecondsSince(pair.First.Time),
                0,
                double.DegreesToRadians(30.1)
            )
        );

        var sets = (int)(
            10
            * keyframes
                .First(keyframe => keyframe.WorldFromCamera.Translation != keyframes[0].WorldFromCamera.Translation)
                .Time.Seconds
        );
        await _box.Tool("render", "out/setup.xml", "--frames", $"{sets - 7}:{sets + 11}").OutputAsync();
        await _box.Tool("run", "sequences/small-tfg", "--system", "keyframe-ba", "--out", "log").OutputAsync();
        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");
        Assert.Equal((1, 1), (summary.Number("trajectory.coverage"), summary.Number("trajectory.maps")));
        Assert.InRange(summary.Number("trajectory.pathLength"), 0.3, 1);
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.01);

        // The scene is the plan: whatever a feature lies on is a wall's face, a tag just before it, the floor or the ceiling.
        var faces = VslamEval.Studies.FloorPlanXml.Load(Path.Combine(Repository.Bundled, "worlds/small.xml")).Faces;
        var onWalls = DataFile
            .Read(_box["log/evaluation/data/landmarks.dat"], "trueX", "trueY", "trueZ")
            .Where(point => point[2] is > 0.001 and < 2.599)
            .ToList();
        Assert.InRange(onWalls.Count, 50, 5000);
        Assert.All(onWalls, point =>
            Assert.InRange(faces.Clearance(new VslamEval.Studies.Point2(point[0], point[1]), 1), 0, 0.0031)
        );
    }

    public void Dispose() => _box.Dispose();
}
