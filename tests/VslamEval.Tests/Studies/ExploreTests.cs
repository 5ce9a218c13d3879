using System.Text;
using System.Text.Json.Nodes;
using VslamEval.Steps;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Worlds;
using VslamEval.Trajectories;

namespace VslamEval.Tests.Studies;

/// <summary>The command <c>explore</c>, run as a user would run it.</summary>
public sealed class ExploreTests : IDisposable
{
    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

    [Fact]
    public async Task Both_planners_map_the_office_without_a_collision()
    {
        var summary = await _box.JsonAsync("explore", "office", "--out", "out");

        // The office has the size of the world in table I of Mu et al.
        Assert.Equal(274, summary.Number("world.landmarks"));
        Assert.Equal(46, Math.Round(summary.Number("world.width"), 6));
        Assert.Equal(22, Math.Round(summary.Number("world.height"), 6));
        Assert.Empty(summary.WarningCodes());

        // The greatest errors that are allowed are those of the paper's table II.
        var planners = PlannersOf(summary);
        foreach (var metrics in planners.Append(summary))
        {
            Assert.Equal(0, metrics.Number("collisions"));
            Assert.InRange(metrics.Number("coverage"), 0.95, 1);
            Assert.InRange(metrics.Number("positionError"), 0.005, 0.147);
            Assert.InRange(metrics.Number("orientationError"), 0.05, 1.24);
        }

        // The grid needs far more variables than the feature graph, whose metrics stand at the top.
        Assert.InRange(planners[1].Number("variables") / summary.Number("variables"), 100, 1000);

        string[] plots =
        [
            "gain-exploitation",
            "gain-exploration",
            "gain-total",
            "map-tfg",
            "map-frontier",
            "coverage",
            "position-error",
            "orientation-error",
        ];
        Assert.All(plots, plot => Assert.Contains("<polyline", _box.Read($"out/plots/{plot}.svg")));
    }

    [Fact]
    public async Task A_run_keeps_its_budget_and_depends_on_its_seed_alone()
    {
        string[] shortRun = ["explore", "small", "--budget", "6"];

        var twoSeeds = await _box.JsonAsync([.. shortRun, "--seeds", "2", "--out", "a"]);
        var secondSeed = await _box.JsonAsync([.. shortRun, "--planner", "tfg", "--seed", "2", "--out", "b"]);

        var runs = PlannersOf(twoSeeds)[0]["runs"]!;
        Assert.Equal(runs[1]!.Number("positionError"), secondSeed.Number("positionError"));
        Assert.NotEqual(runs[0]!.Number("positionError"), secondSeed.Number("positionError"));
        Assert.InRange(secondSeed.Number("distance"), 5.9, 6 + 1e-9);
        Assert.Equal(["budget"], secondSeed.WarningCodes());
    }

    [Fact]
    public async Task Thin_slanted_walls_without_landmarks_are_passed_safely_and_the_run_ends()
    {
        // Landmark 7 is inside a closed box. The name holds markup, and the file is UTF-16 with Windows' line ends.
        const string World = """
            <world name="&lt;b>é&lt;/script>" landmarkSpacing="1.5">
              <start x="1" y="1" heading="40"/>
              <wall points="0 0  12 1  11 9  -1 7  0 0"/>
              <wall points="4 0.3  5 5.5" thickness="0.03"/>
              <wall points="8 8.5  7.5 3  10 3.5" thickness="0.03" landmarkSpacing="0"/>
              <wall points="2.5 4  2.52 4" thickness="0.05"/>
              <wall points="9 6  10 6  10 7  9 7  9 6" thickness="0.05" landmarkSpacing="0"/>
              <landmark id="7" x="9.5" y="6.1"/>
              <landmark id="8" x="9.5" y="5.9"/>
            </world>
            """;
        await File.WriteAllTextAsync(_box["w.xml"], World.ReplaceLineEndings("\r\n"), Encoding.Unicode);

        var summary = await _box.JsonAsync("explore", "w.xml", "--seeds", "3", "--budget", "300", "--out", "out");

        Assert.Equal(["unreachable-landmarks"], summary.WarningCodes());
        foreach (var planner in PlannersOf(summary))
        {
            Assert.Equal(0, planner.Number("collisions"));
            Assert.True(planner.Number("coverage") >= 0.95);
        }

        Assert.DoesNotContain("<b>é", _box.Read("out/report.html"));
    }

    [Fact]
    public async Task Both_planners_find_their_way_from_a_corner_through_passages_of_90_centimetres()
    {
        const string Maze = """
            <world>
              <start x="0.3" y="0.3" heading="45"/>
              <wall points="0 0  3.3 0  3.3 4.4  0 4.4  0 0"/>
              <wall points="1.1 0  1.1 1.1"/>
              <wall points="0 2.2  2.2 2.2  2.2 1.1"/>
              <wall points="1.1 3.3  3.3 3.3"/>
            </world>
            """;
        _box.Write("w.xml", Maze);

        var summary = await _box.JsonAsync("explore", "w.xml", "--seeds", "3", "--out", "out");

        Assert.InRange(summary.Number("world.landmarks"), 22, 30);
        foreach (var planner in PlannersOf(summary))
        {
            Assert.Equal(0, planner.Number("collisions"));
            Assert.Equal(1, planner.Number("coverage"));
        }

        // The robot never gets nearer to a wall than at its start, where its rim has 2 cm.
        Assert.Equal(0.02, summary.Number("clearance"), 1e-9);

        var withoutFolder = await _box.Tool("explore", "w.xml", "--out", "").EndsWithAsync(2);
        Assert.Contains("--out is empty", withoutFolder.StandardError);
    }

    [Fact]
    [Trait("Category", LongTests.Category)]
    public async Task Its_output_renders_and_keyframe_ba_tracks_a_stretch_with_a_turn_and_a_drive()
    {
        await _box.Tool("explore", "small", "--planner", "tfg", "--out", "out").OutputAsync();

        var keyframes = TrajectoryXml.Load(_box["out/trajectory.xml"]).Keyframes;
        AssertTurnsSlowly(keyframes);

        // Only the frames about the end of the first turn and the start of the first drive are rendered.
        const int FrameRate = 10;
        var start = keyframes[0].WorldFromCamera.Translation;
        var firstOfDrive = keyframes.First(keyframe => keyframe.WorldFromCamera.Translation != start);
        var driveFrame = (int)(FrameRate * firstOfDrive.Time.Seconds);
        await _box.Tool("render", "out/setup.xml", "--frames", $"{driveFrame - 7}:{driveFrame + 11}").OutputAsync();
        await _box.Tool("run", "sequences/small-tfg", "--system", "keyframe-ba", "--out", "log").OutputAsync();
        var summary = await _box.JsonAsync("evaluate", "log", "--only", "summary");

        Assert.Equal(1, summary.Number("trajectory.coverage"));
        Assert.Equal(1, summary.Number("trajectory.maps"));
        Assert.InRange(summary.Number("trajectory.pathLength"), 0.3, 1);
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 0, 0.01);
        AssertLandmarksLieOnThePlan(_box["log/evaluation/data/landmarks.dat"], ExploredMap.SmallWorld);
    }

    private static List<JsonNode> PlannersOf(JsonNode summary) =>
        [.. summary["planners"]!.AsArray().Select(planner => planner!)];

    private static void AssertTurnsSlowly(IReadOnlyList<Keyframe> keyframes)
    {
        foreach (var (before, after) in keyframes.Zip(keyframes.Skip(1)))
        {
            var angle = (before.WorldFromCamera.Inverse() * after.WorldFromCamera).Rotation.Angle;
            var turnRate = angle / after.Time.SecondsSince(before.Time);
            Assert.InRange(turnRate, 0, double.DegreesToRadians(30.1));
        }
    }

    /// <summary>
    /// The scene must be the plan. The oracle is the ray tracer's truth: whatever a feature lies on is the floor, the
    /// ceiling at 2.6 m, a wall's face, or a tag just before that face.
    /// </summary>
    private static void AssertLandmarksLieOnThePlan(string landmarksFile, FloorPlan plan)
    {
        var onWalls = DataFile
            .Read(landmarksFile, "trueX", "trueY", "trueZ")
            .Select(row => new Vector3d(row[0], row[1], row[2]))
            .Where(point => point.Z is > 0.001 and < 2.599)
            .ToList();

        Assert.InRange(onWalls.Count, 50, 5000);
        foreach (var point in onWalls)
        {
            var distanceFromFace = plan.Faces.Clearance(new Point2(point.X, point.Y), limit: 1);
            Assert.InRange(distanceFromFace, 0, 0.0031);
        }
    }
}
