using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Studies.Worlds;

namespace VslamEval.Tests.Studies;

/// <summary>Lists of numbers in which commas separate, or are decimal marks.</summary>
public sealed class CommaListTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void Five_comma_pairs_are_a_room_and_four_are_refused_with_both_readings()
    {
        _box.CopyFixture("cases/files/world-comma-pairs");

        var room = FloorPlanXml.Load(_box["outline.xml"]);

        Assert.Equal(FloorPlanXml.Load(_box["inner-spaces.xml"]).Walls.Take(4), room.Walls);
        Bulk.IsRefused(
            () => FloorPlanXml.Load(_box["inner.xml"]),
            $"{_box["inner.xml"]}:4",
            "4 points, \"2 2  2 4  4 4  4 2\", or 2 points with decimal commas, \"2.2 2.4  4.4 4.2\""
        );
    }

    [Theory]
    [InlineData("2,2 2,4", "", new[] { 2, 2, 2, 4.0 })]
    [InlineData("2,2 2.5,4 4,4 4,2", "", new[] { 2, 2, 2.5, 4, 4, 4, 4, 2 })]
    [InlineData("2,2 2,-4 4,4 4,2", "", new[] { 2, 2, 2, -4, 4, 4, 4, 2.0 })]
    [InlineData("(2,2), (2,4), (4,4), (4,2)", "", new[] { 2, 2, 2, 4, 4, 4, 4, 2.0 })]
    [InlineData("2 2, 2 4, 4 4", "", new[] { 2, 2, 2, 4, 4, 4.0 })]
    [InlineData("2 2,2 4", "", new[] { 2, 2, 2, 4.0 })]
    [InlineData("2,2 2,4 4,4 4,2", "<wall points='0,0 6,0 6,5'/>", new[] { 2, 2, 2, 4, 4, 4, 4, 2.0 })]
    [InlineData("2,2 2,4 4,4 4,2", "<start x='1,5' y='1'/>", new[] { 2.2, 2.4, 4.4, 4.2 })]
    [InlineData("2,2 2,4  4,4 4,2", "", new[] { 2.2, 2.4, 4.4, 4.2 })]
    [InlineData("2,2 2,4; 4,4 4,2", "", new[] { 2.2, 2.4, 4.4, 4.2 })]
    [InlineData("2,2 2 4,4 4", "", new[] { 2.2, 2, 4.4, 4 })]
    public void A_walls_commas_are_read_as_the_list_or_its_file_shows(string points, string other, double[] expected)
    {
        Assert.Equal(expected, ReadWall(points, other));
    }

    [Theory]
    [InlineData("2 2,2 4,4 4")]
    [InlineData("2,2; 2,4; 4,4; 4,2")]
    public void A_wall_with_two_readings_is_refused(string points) =>
        Bulk.IsRefused(() => ReadWall(points, ""), $"{_box["world.xml"]}:1", "with decimal commas");

    [Theory]
    [InlineData("0,3,1.5")]
    [InlineData("0, 3, 1.5")]
    [InlineData("0 , 3 , 1.5")]
    [InlineData("0, 3,1.5")]
    [InlineData("[0, 3, 1.5]")]
    [InlineData("(0; 3; 1,5)")]
    [InlineData("0 3 1,5")]
    public void A_vector_is_read_however_it_is_punctuated(string text)
    {
        var place = new Place("setup.xml");
        var keyframe = new Element("keyframe", place, [new Field("lookAt", text, place)], children: []);

        Assert.Equal(new Vector3d(0, 3, 1.5), keyframe.Vector("lookAt"));
    }

    public void Dispose() => _box.Dispose();

    private double[] ReadWall(string points, string other)
    {
        var world = XmlInput.Load(_box.Write("world.xml", $"<world><wall points='{points}'/>{other}</world>"), "world");
        return new WallPointsXml(world).ReadNumbers(world.Children[0]);
    }
}
