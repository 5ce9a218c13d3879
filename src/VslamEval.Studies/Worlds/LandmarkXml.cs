using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Worlds;

/// <summary>The landmarks of a floor plan, with a warning if some that its file lists had to be left out.</summary>
internal sealed record PlacedLandmarks(IReadOnlyList<Tag> Tags, IReadOnlyList<Warning> Warnings);

/// <summary>
/// Places the landmarks of a <c>world</c> file: those that it lists, and those that <c>landmarkSpacing</c> spreads over
/// its walls. Only landmarks that the robot can get to see are kept, so that a complete map has a coverage of 100%.
/// </summary>
internal static class LandmarkXml
{
    private const int MaxLandmarks = 20_000;

    // How many metres from a face a landmark may be written.
    private const double MaxSnapDistance = 0.25;

    // In metres, just below the least spacing. Landmarks that are nearer to each other come from overlapping walls.
    private const double DuplicateDistance = 0.19;

    // Two faces are opposite sides of a wall if the cosine between their normals is below this.
    private const double OppositeCosine = -0.9;

    // Two faces are equally near a point if their distances differ by less than this many metres.
    private const double TieDistance = 1e-6;

    public static PlacedLandmarks Read(Element root, List<WallPiece> pieces, ReachableArea reachable)
    {
        var walls = pieces.ConvertAll(piece => piece.Wall);
        var listed = ReadListed(root, walls);
        var spaced = SpreadOverWalls(pieces);
        if (listed.Count + spaced.Count > MaxLandmarks)
        {
            throw root.Error(
                $"the walls hold more than the limit of {MaxLandmarks} landmarks. Raise landmarkSpacing.",
                "landmarkSpacing"
            );
        }

        var tags = listed.FindAll(reachable.CanSee);
        var unreachable = listed.Except(tags).ToList();

        var nextId = listed.Count == 0 ? 0 : listed.Max(tag => tag.Id) + 1;
        foreach (var tag in spaced)
        {
            if (!tag.IsBuriedIn(walls) && reachable.CanSee(tag) && !IsDuplicate(tag, tags))
            {
                tags.Add(tag with { Id = nextId });
                nextId++;
            }
        }

        if (tags.Count == 0)
        {
            throw root.Error(
                "the robot can see no landmark from anywhere. Give a landmarkSpacing that is shorter than the walls, "
                    + "or add <landmark> elements on its side of the walls."
            );
        }

        return new PlacedLandmarks(tags, WarningsAbout(unreachable));
    }

    /// <summary>Reads the <c>landmark</c> elements, up to one more than the limit.</summary>
    private static List<Tag> ReadListed(Element root, List<Wall> walls)
    {
        var faces = walls.SelectMany(wall => wall.Faces).ToList();
        var lineOfId = new Dictionary<long, int>();
        var tags = new List<Tag>();
        foreach (var element in root.ChildrenNamed("landmark").Take(MaxLandmarks + 1))
        {
            element.Allow(["id", "x", "y"]);
            var id = element.Long("id", min: 0, max: int.MaxValue);
            var position = FloorPlanXml.ReadPosition(element);
            if (!lineOfId.TryAdd(id, element.Place.Line))
            {
                throw element.Error($"landmark {id} stands in line {lineOfId[id]} already. Give each its own id.");
            }

            tags.Add(SnapToFace(element, id, position, faces, walls));
        }

        return tags;
    }

    /// <summary>Moves a listed landmark onto the nearest face that no other wall covers.</summary>
    private static Tag SnapToFace(Element element, long id, Point2 position, List<Segment> faces, List<Wall> walls)
    {
        double SnapDistance(Tag tag) => (tag.Position - position).Length;

        var candidates = faces
            .Where(face => face.DistanceTo(position) <= MaxSnapDistance)
            .Select(face => new Tag(id, face.PointNearest(position), face.Normal))
            .Where(tag => !tag.IsBuriedIn(walls))
            .OrderBy(SnapDistance)
            .ToList();
        if (candidates.Count == 0)
        {
            throw element.Error(
                $"landmark {id} at {position} is on no wall. "
                    + $"Put it within {Number.Format(MaxSnapDistance)} m of a wall's face."
            );
        }

        var nearest = candidates[0];
        var isAmbiguous = candidates.Exists(other =>
            other.Normal.Dot(nearest.Normal) < OppositeCosine
            && SnapDistance(other) < SnapDistance(nearest) + TieDistance
        );
        if (isAmbiguous)
        {
            throw element.Error(
                $"landmark {id} at {position} is in the middle of a wall. Move it towards the side that it faces."
            );
        }

        return nearest;
    }

    /// <summary>The landmarks that <c>landmarkSpacing</c> asks for, up to one more than the limit.</summary>
    private static List<Tag> SpreadOverWalls(List<WallPiece> pieces)
    {
        var polylines = pieces.Where(piece => piece.LandmarkSpacing > 0).GroupBy(piece => piece.Source);
        var tags = polylines.SelectMany(polyline =>
            TagSpacing.Along([.. polyline.Select(piece => piece.Wall)], polyline.First().LandmarkSpacing)
        );
        return [.. tags.Take(MaxLandmarks + 1)];
    }

    /// <summary>Walls that overlap share a face, which must get its landmarks only once.</summary>
    private static bool IsDuplicate(Tag tag, List<Tag> placed)
    {
        return placed.Exists(other =>
            (other.Position - tag.Position).Length <= DuplicateDistance && other.Normal.Dot(tag.Normal) >= 0
        );
    }

    private static List<Warning> WarningsAbout(List<Tag> unreachable)
    {
        if (unreachable.Count == 0)
        {
            return [];
        }

        var first = unreachable[0];
        var others = unreachable.Count > 1 ? $" and {unreachable.Count - 1} more" : "";
        var message =
            $"landmark {first.Id} at {first.Position}{others} cannot be seen from anywhere that the robot fits. "
            + "Such landmarks are left out, also of the coverage.";
        return [new Warning("unreachable-landmarks", message)];
    }
}
