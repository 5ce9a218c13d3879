using VslamEval.Studies.Plane;
using VslamEval.Studies.Worlds;

namespace VslamEval.Tests.Studies;

/// <summary>Reading a floor plan: what is refused, and where its landmarks go.</summary>
public sealed class FloorPlanTests : IDisposable
{
    private const string Room = """<wall points="0 0  8 0  8 5  0 5  0 0"/>""";
    private const string Start = """<start x="2" y="2"/>""";

    private readonly Sandbox _box = new();

    public void Dispose() => _box.Dispose();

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
    public void A_malformed_plan_is_refused_with_its_cause(string body, string message)
    {
        var path = _box.Write("w.xml", $"<world>\n{body}</world>");

        var refusal = Assert.Throws<InputException>(() => FloorPlanXml.Load(path));

        Assert.Contains(message, refusal.Message);
    }

    [Theory]
    [InlineData(24)]
    [InlineData(100)]
    [InlineData(128)]
    public void A_curve_has_as_many_landmarks_however_finely_it_is_drawn(int pieces)
    {
        // The wall is 0.2 m thick, and the robot can see only the face on its own side.
        var fromInside = LoadRoundWall(pieces, startX: 0);
        AssertHasLandmarksOnCircle(fromInside, radius: 4.9);

        var fromOutside = LoadRoundWall(pieces, startX: 7);
        AssertHasLandmarksOnCircle(fromOutside, radius: 5.1);
    }

    /// <summary>
    /// The centre line is 10π metres long, which gives 31 landmarks at the default spacing of a metre.
    /// </summary>
    private static void AssertHasLandmarksOnCircle(FloorPlan plan, double radius)
    {
        Assert.Equal(31, plan.Tags.Count);
        Assert.All(plan.Tags, tag => Assert.Equal(radius, tag.Position.Length, 0.05));
    }

    /// <summary>A round wall with a radius of 5 m, in a square room that has no landmarks.</summary>
    private FloorPlan LoadRoundWall(int pieces, int startX)
    {
        var corners = Enumerable.Range(0, pieces + 1).Select(i => Point2.Polar(5, Math.Tau * i / pieces));
        var points = string.Join(' ', corners.Select(corner => FormattableString.Invariant($"{corner.X} {corner.Y}")));
        var world = $"""
            <world>
              <start x="{startX}" y="0"/>
              <wall points="{points}"/>
              <wall points="-9 -9  9 -9  9 9  -9 9  -9 -9" landmarkSpacing="0"/>
            </world>
            """;
        return FloorPlanXml.Load(_box.Write("w.xml", world));
    }
}
