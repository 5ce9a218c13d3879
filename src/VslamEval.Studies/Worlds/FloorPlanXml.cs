namespace VslamEval.Studies;

/// <summary>The <c>world</c> element.</summary>
internal static class FloorPlanXml
{
    private const double MaxSide = 300;
    private const int MaxWalls = 10_000;
    private const int MaxTags = 20_000;

    // How far from a face a landmark may be written.
    private const double Snap = 0.25;

    private static readonly Bounds Coordinate = new(-10_000, 10_000);

    public static FloorPlan Load(string path)
    {
        var root = XmlInput
            .Load(path, "world")
            .Allow(["version", "name", "description", "landmarkSpacing"], ["start", "robot", "wall", "landmark"]);
        var (robot, spacing) = (root.Child("robot") is { } element ? ReadRobot(element) : new(), Spacing(root, 1));
        var walls = root.ChildrenNamed("wall")
            .SelectMany(wall =>
                ReadWalls(wall).Select(piece => (Wall: piece, Spacing: Spacing(wall, spacing), Element: wall))
            )
            .ToList();
        if (walls.Count is 0 or > MaxWalls)
        {
            throw root.Error(
                walls.Count == 0
                    ? "the world has no walls. Enclose it, as in <wall points=\"0 0  8 0  8 5  0 5  0 0\"/>."
                    : $"the world has {walls.Count} straight walls, and the limit is {MaxWalls}. Simplify it."
            );
        }

        var faces = walls.SelectMany(entry => entry.Wall.Faces).ToList();
        var extent = Box.Around(faces.Select(face => face.From));
        if (Math.Max(extent.Size.X, extent.Size.Y) > MaxSide)
        {
            throw root.Error(
                FormattableString.Invariant(
                    $"the world is {extent.Size.X:F0} x {extent.Size.Y:F0} m, and the limit is {MaxSide} m a side. Check that its lengths are metres."
                )
            );
        }

        var (index, startElement) = (
            new SegmentIndex(faces, robot.Range),
            root.RequiredChild("start").Allow(["x", "y", "heading"])
        );
        var start = new Pose2(
            Position(startElement),
            double.DegreesToRadians(startElement.Real("heading", new(-360, 360), 0))
        );
        foreach (
            var (wall, _, source) in walls.Where(entry =>
                entry.Wall.Contains(start.Position)
                || entry.Wall.Faces.Any(face => face.DistanceTo(start.Position) < robot.Radius)
            )
        )
        {
            throw startElement.Error(
                $"the start {start.Position} is {(wall.Contains(start.Position) ? "inside" : "too near")} the wall of line {source.Place.Line}. Move it into the open, at least the robot's radius of {Number.Format(robot.Radius)} m from any wall."
            );
        }

        var reach = new Reach(index, extent, start.Position, robot);
        if (reach.IsWedged)
        {
            throw startElement.Error(
                $"at the start {start.Position}, the robot has no room to move. Put it in the open."
            );
        }

        if (reach.Escape is { } escape)
        {
            throw startElement.Error(
                $"from the start, the robot gets outside all walls near {escape}, and would explore for ever. Close the outer wall, or move the start inside it."
            );
        }

        List<Wall> solid = [.. walls.Select(entry => entry.Wall)];
        var written = ReadTags(root, solid);
        var spaced = walls
            .Where(entry => entry.Spacing > 0)
            .GroupBy(entry => entry.Element)
            .SelectMany(line => TagSpacing.Along([.. line.Select(entry => entry.Wall)], line.First().Spacing))
            .Take(MaxTags + 1)
            .ToList();
        if (written.Count + spaced.Count > MaxTags)
        {
            throw root.Error(
                $"the walls hold more than the limit of {MaxTags} landmarks. Raise landmarkSpacing.",
                "landmarkSpacing"
            );
        }

        // Walls that overlap share a face, which gets its landmarks once.
        var (tags, nextId) = (written.FindAll(reach.Sees), written.Select(tag => tag.Id + 1).DefaultIfEmpty().Max());
        var hidden = written.Except(tags).ToList();
        foreach (
            var tag in spaced.Where(tag =>
                !solid.Exists(wall => wall.Contains(tag.Position + 0.01 * tag.Normal))
                && reach.Sees(tag)
                && tags.TrueForAll(other =>
                    (other.Position - tag.Position).Length > 0.19 || other.Normal.Dot(tag.Normal) < 0
                )
            )
        )
        {
            tags.Add(tag with { Id = nextId++ });
        }

        return tags.Count == 0
            ? throw root.Error(
                "the robot can see no landmark from anywhere. Give a landmarkSpacing that is shorter than the walls, or add <landmark> elements on its side of the walls."
            )
            : new(
                root.OptionalText("name") is { Length: > 0 } name ? name : Path.GetFileNameWithoutExtension(path),
                solid,
                index,
                tags,
                start,
                robot
            )
            {
                Warnings =
                    hidden.Count == 0
                        ? []
                        :
                        [
                            new(
                                "unreachable-landmarks",
                                $"landmark {hidden[0].Id} at {hidden[0].Position}{(hidden.Count > 1 ? $" and {hidden.Count - 1} more" : "")} cannot be seen from anywhere that the robot fits. Such landmarks are left out, also of the coverage."
                            ),
                        ],
            };
    }

    private static Point2 Position(Element element) =>
        new(element.Real("x", Coordinate), element.Real("y", Coordinate));

    private static double Spacing(Element element, double fallback) =>
        element.Real("landmarkSpacing", new(0, MaxSide), fallback) is var spacing && spacing is 0 or >= 0.2
            ? spacing
            : throw element.Error(
                "landmarkSpacing is too small. Give at least 0.2 m, or 0 for none.",
                "landmarkSpacing"
            );

    private static Robot ReadRobot(Element element)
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
        var usual = new Robot();
        double Angle(string name, Bounds degrees, double fallback) =>
            element.OptionalReal(name, degrees) is { } value ? double.DegreesToRadians(value) : fallback;
        return new()
        {
            Radius = element.Real("radius", new(0.1, 1), usual.Radius),
            Range = element.Real("range", new(3, 20), usual.Range),
            FieldOfView = Angle("fieldOfView", new(100, 360), usual.FieldOfView),
            DistanceNoise = element.Real("distanceNoise", new(0.001, 0.2), usual.DistanceNoise),
            HeadingNoise = Angle("headingNoise", new(0.01, 10), usual.HeadingNoise),
            RangeNoise = element.Real("rangeNoise", new(0.0001, 0.1), usual.RangeNoise),
            BearingNoise = Angle("bearingNoise", new(0.01, 5), usual.BearingNoise),
            ScanNoise = element.Real("scanNoise", new(0, 0.03), usual.ScanNoise),
        };
    }

    private static IEnumerable<Wall> ReadWalls(Element element)
    {
        var (numbers, thickness) = (
            element.Allow(["points", "thickness", "landmarkSpacing"]).Reals("points"),
            element.Real("thickness", new(0.02, 50), 0.2)
        );
        if (numbers.Length < 4 || numbers.Length % 2 != 0 || !numbers.All(Coordinate.Contains))
        {
            throw element.Error(
                $"points has {numbers.Length} numbers. Give x and y of two or more points, each {Coordinate} m and set apart by spaces, as in points=\"0 0  4 0\".",
                "points"
            );
        }

        var points = numbers.Chunk(2).Select(pair => new Point2(pair[0], pair[1])).ToList();
        return points.Zip(points.Skip(1), (from, to) =>
            (to - from).Length > 1e-3
                ? new Wall(new(from, to), thickness)
                : throw element.Error($"the point {from} stands twice in a row. Remove one.", "points")
        );
    }

    private static List<Tag> ReadTags(Element root, List<Wall> walls)
    {
        var (lines, faces) = (new Dictionary<long, int>(), walls.SelectMany(wall => wall.Faces).ToList());
        return
        [
            .. root.ChildrenNamed("landmark")
                .Take(MaxTags + 1)
                .Select(element =>
                {
                    var (id, point) = (element.Allow(["id", "x", "y"]).Long("id", 0, int.MaxValue), Position(element));
                    var near = faces
                        .Where(face => face.DistanceTo(point) <= Snap)
                        .Select(face => new Tag(id, face.At(face.ShareNearest(point)), face.Normal))
                        .Where(tag => !walls.Exists(wall => wall.Contains(tag.Position + 0.01 * tag.Normal)))
                        .OrderBy(tag => (tag.Position - point).Length)
                        .ToList();
                    return !lines.TryAdd(id, element.Place.Line)
                            ? throw element.Error(
                                $"landmark {id} stands in line {lines[id]} already. Give each its own id."
                            )
                        : near.Count == 0
                            ? throw element.Error(
                                $"landmark {id} at {point} is on no wall. Put it within {Number.Format(Snap)} m of a wall's face."
                            )
                        : near.Exists(other =>
                            other.Normal.Dot(near[0].Normal) < -0.9
                            && (other.Position - point).Length < (near[0].Position - point).Length + 1e-6
                        )
                            ? throw element.Error(
                                $"landmark {id} at {point} is in the middle of a wall. Move it towards the side that it faces."
                            )
                        : near[0];
                }),
        ];
    }
}
