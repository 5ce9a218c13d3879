using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Worlds;

/// <summary>Reads a <c>world</c> file, and refuses a floor plan that a robot could not explore.</summary>
internal static class FloorPlanXml
{
    // The longest side of a world in metres.
    private const double MaxSide = 300;
    private const int MaxWalls = 10_000;

    // These are in metres.
    private const double DefaultSpacing = 1;
    private const double MinSpacing = 0.2;
    private const double DefaultThickness = 0.2;
    private const double MinWallLength = 1e-3;

    private static readonly Bounds Coordinate = new(-10_000, 10_000);

    public static FloorPlan Load(string path)
    {
        var root = XmlInput.Load(path, "world");
        root.Allow(["version", "name", "description", "landmarkSpacing"], ["start", "robot", "wall", "landmark"]);

        var robot = root.Child("robot") is { } robotElement ? ReadRobot(robotElement) : new RobotModel();
        var pieces = ReadWallPieces(root);
        var faceList = pieces.SelectMany(piece => piece.Wall.Faces).ToList();
        var extent = Box.Around(faceList.Select(face => face.From));
        CheckSize(root, extent);
        var faces = new SegmentIndex(faceList, robot.Range);

        var startElement = root.RequiredChild("start");
        var start = ReadStart(startElement);
        CheckStartIsClearOfWalls(startElement, start.Position, pieces, robot);
        var reachable = new ReachableArea(faces, extent, start.Position, robot);
        CheckStartIsEnclosed(startElement, start.Position, reachable);

        var landmarks = LandmarkXml.Read(root, pieces, reachable);
        var name = root.OptionalText("name");
        if (string.IsNullOrEmpty(name))
        {
            name = Path.GetFileNameWithoutExtension(path);
        }

        var walls = pieces.ConvertAll(piece => piece.Wall);
        return new FloorPlan(name, walls, faces, landmarks.Tags, start, robot) { Warnings = landmarks.Warnings };
    }

    /// <summary>Reads the attributes <c>x</c> and <c>y</c>.</summary>
    public static Point2 ReadPosition(Element element) =>
        new(element.Real("x", Coordinate), element.Real("y", Coordinate));

    private static RobotModel ReadRobot(Element element)
    {
        element.Allow([
            "radius",
            "range",
            "fieldOfView",
            "distanceNoise",
            "headingNoise",
            "rangeNoise",
            "bearingNoise",
            "scanNoise",
        ]);

        // The field of view is at least 100°, so that the four looks at a goal overlap.
        var defaults = new RobotModel();
        return new RobotModel
        {
            Radius = element.Real("radius", new Bounds(0.1, 1), defaults.Radius),
            Range = element.Real("range", new Bounds(3, 20), defaults.Range),
            FieldOfView = ReadAngle(element, "fieldOfView", new Bounds(100, 360)) ?? defaults.FieldOfView,
            DistanceNoise = element.Real("distanceNoise", new Bounds(0.001, 0.2), defaults.DistanceNoise),
            HeadingNoise = ReadAngle(element, "headingNoise", new Bounds(0.01, 10)) ?? defaults.HeadingNoise,
            RangeNoise = element.Real("rangeNoise", new Bounds(0.0001, 0.1), defaults.RangeNoise),
            BearingNoise = ReadAngle(element, "bearingNoise", new Bounds(0.01, 5)) ?? defaults.BearingNoise,
            ScanNoise = element.Real("scanNoise", new Bounds(0, 0.03), defaults.ScanNoise),
        };
    }

    /// <summary>Reads an optional attribute that is written in degrees, and returns radians.</summary>
    private static double? ReadAngle(Element element, string attribute, Bounds boundsInDegrees) =>
        element.OptionalReal(attribute, boundsInDegrees) is { } degrees ? double.DegreesToRadians(degrees) : null;

    private static List<WallPiece> ReadWallPieces(Element root)
    {
        var worldSpacing = ReadSpacing(root, DefaultSpacing);
        var pointsXml = new WallPointsXml(root);
        var pieces = new List<WallPiece>();
        foreach (var element in root.ChildrenNamed("wall"))
        {
            foreach (var wall in ReadWalls(element, pointsXml))
            {
                if (pieces.Count == MaxWalls)
                {
                    throw element.Error(
                        $"the world has too many straight walls: the limit is {MaxWalls}. Simplify it."
                    );
                }

                pieces.Add(new WallPiece(wall, ReadSpacing(element, worldSpacing), element));
            }
        }

        if (pieces.Count == 0)
        {
            throw root.Error("the world has no walls. Enclose it, as in <wall points=\"0 0  8 0  8 5  0 5  0 0\"/>.");
        }

        return pieces;
    }

    private static double ReadSpacing(Element element, double fallback)
    {
        var spacing = element.Real("landmarkSpacing", new Bounds(0, MaxSide), fallback);
        if (spacing is > 0 and < MinSpacing)
        {
            throw element.Error("landmarkSpacing is too small. Give at least 0.2 m, or 0 for none.", "landmarkSpacing");
        }

        return spacing;
    }

    /// <summary>
    /// A <c>wall</c> element is a polyline, with a straight wall from each of its points to the next.
    /// </summary>
    private static IEnumerable<Wall> ReadWalls(Element element, WallPointsXml pointsXml)
    {
        element.Allow(["points", "thickness", "landmarkSpacing"]);
        var numbers = pointsXml.ReadNumbers(element);
        var thickness = element.Real("thickness", new Bounds(0.02, 50), DefaultThickness);

        var isListOfPoints = numbers.Length >= 4 && numbers.Length % 2 == 0;
        if (!isListOfPoints || !numbers.All(Coordinate.Contains))
        {
            throw element.Error(
                $"points has {numbers.Length} numbers. Give x and y of two or more points, each {Coordinate} m "
                    + "and set apart by spaces, as in points=\"0 0  4 0\".",
                "points"
            );
        }

        var points = numbers.Chunk(2).Select(pair => new Point2(pair[0], pair[1])).ToList();
        for (var i = 1; i < points.Count; i++)
        {
            var line = new Segment(points[i - 1], points[i]);
            if (line.Length <= MinWallLength)
            {
                throw element.Error($"the point {line.From} stands twice in a row. Remove one.", "points");
            }

            yield return new Wall(line, thickness);
        }
    }

    private static Pose2 ReadStart(Element element)
    {
        element.Allow(["x", "y", "heading"]);
        var position = ReadPosition(element);
        var degrees = element.Real("heading", new Bounds(-360, 360), fallback: 0);
        return new Pose2(position, double.DegreesToRadians(degrees));
    }

    private static void CheckSize(Element root, Box extent)
    {
        if (Math.Max(extent.Size.X, extent.Size.Y) <= MaxSide)
        {
            return;
        }

        var size = FormattableString.Invariant($"{extent.Size.X:F0} x {extent.Size.Y:F0}");
        throw root.Error(
            $"the world is {size} m, and the limit is {MaxSide} m a side. Check that its lengths are metres."
        );
    }

    private static void CheckStartIsClearOfWalls(
        Element startElement,
        Point2 start,
        List<WallPiece> pieces,
        RobotModel robot
    )
    {
        foreach (var piece in pieces)
        {
            var isInside = piece.Wall.Contains(start);
            var isTooNear = piece.Wall.Faces.Any(face => face.DistanceTo(start) < robot.Radius);
            if (isInside || isTooNear)
            {
                var relation = isInside ? "inside" : "too near";
                throw startElement.Error(
                    $"the start {start} is {relation} the wall of line {piece.Source.Place.Line}. Move it into the "
                        + $"open, at least the robot's radius of {Number.Format(robot.Radius)} m from any wall."
                );
            }
        }
    }

    private static void CheckStartIsEnclosed(Element startElement, Point2 start, ReachableArea reachable)
    {
        if (reachable.IsEmpty)
        {
            throw startElement.Error($"at the start {start}, the robot has no room to move. Put it in the open.");
        }

        if (reachable.Escape is { } escape)
        {
            throw startElement.Error(
                $"from the start, the robot gets outside all walls near {escape}, and would explore for ever. "
                    + "Close the outer wall, or move the start inside it."
            );
        }
    }
}

/// <summary>One straight piece of a <c>wall</c> element.</summary>
/// <param name="Wall">Its geometry.</param>
/// <param name="LandmarkSpacing">The metres between its landmarks, or 0 if it gets none.</param>
/// <param name="Source">The element, which it shares with the other pieces of its polyline.</param>
internal sealed record WallPiece(Wall Wall, double LandmarkSpacing, Element Source);
