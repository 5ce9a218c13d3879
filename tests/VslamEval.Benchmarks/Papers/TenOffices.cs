using VslamEval.Files;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Worlds;

namespace VslamEval.Benchmarks.Papers;

/// <summary>A world of two by five copies of the bundled office, with a door in each wall between them.</summary>
internal static class TenOffices
{
    private const int Columns = 2;
    private const int Rows = 5;

    // Between the middles of the office's outer walls, in metres.
    private const double Width = 45.8;
    private const double Height = 21.8;
    private const double WallThickness = 0.2;

    /// <summary>The office's file starts with its outer walls, which have no doors.</summary>
    private const int OuterWalls = 4;

    public static string WorldXml()
    {
        var office = FloorPlanXml.Load(Path.Combine(Repository.Bundled, "worlds/office.xml"));
        var walls = new List<Wall>();
        for (var row = 0; row < Rows; row++)
        {
            for (var column = 0; column < Columns; column++)
            {
                var corner = new Point2(column * Width, row * Height);
                walls.AddRange(WallsOfOffice(office, row, column).Select(wall => Shift(wall, corner)));
            }
        }

        walls.Add(ThinWall(0, 0, Columns * Width, 0));
        walls.Add(ThinWall(0, Rows * Height, Columns * Width, Rows * Height));
        walls.Add(ThinWall(0, 0, 0, Rows * Height));
        walls.Add(ThinWall(Columns * Width, 0, Columns * Width, Rows * Height));
        return $"""<world landmarkSpacing="1.8"><start x="3" y="6.5"/>{string.Concat(walls.Select(ToXml))}</world>""";
    }

    /// <summary>
    /// The inner walls, and a wall with a door of 1.5 m towards a neighbour to the south or the west.
    /// </summary>
    private static List<Wall> WallsOfOffice(FloorPlan office, int row, int column)
    {
        var walls = office.Walls.Skip(OuterWalls).ToList();
        if (row > 0)
        {
            walls.Add(ThinWall(0, 0, 40, 0));
            walls.Add(ThinWall(41.5, 0, Width, 0));
        }

        if (column > 0)
        {
            walls.Add(ThinWall(0, 0, 0, 5.5));
            walls.Add(ThinWall(0, 7, 0, Height));
        }

        return walls;
    }

    /// <summary>The coordinates count from the middle of the office's outer walls.</summary>
    private static Wall ThinWall(double fromX, double fromY, double toX, double toY)
    {
        var line = new Segment(new Point2(fromX, fromY), new Point2(toX, toY));
        return Shift(new Wall(line, WallThickness), new Point2(WallThickness / 2, WallThickness / 2));
    }

    private static Wall Shift(Wall wall, Point2 offset) =>
        wall with
        {
            Line = new Segment(wall.Line.From + offset, wall.Line.To + offset),
        };

    private static string ToXml(Wall wall)
    {
        var (from, to) = wall.Line;
        return FormattableString.Invariant(
            $"""<wall points="{from.X} {from.Y} {to.X} {to.Y}" thickness="{wall.Thickness}"/>"""
        );
    }
}
