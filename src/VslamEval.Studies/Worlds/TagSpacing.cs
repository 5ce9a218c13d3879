using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Worlds;

/// <summary>
/// Spreads landmarks evenly over walls. The pieces of a curve count as one wall, so that it gets the same number of
/// landmarks however finely it is drawn.
/// </summary>
internal static class TagSpacing
{
    // Pieces that meet at up to 30° belong to one curve. The extra tenth of a degree allows for rounding.
    private const double MaxBend = 30.1 * Math.PI / 180;

    // The ray that finds a curve's surface runs from one thickness before the centre line to that line, so the piece's
    // own face is half-way along it.
    private const double OwnFaceFraction = 0.5;

    /// <summary>
    /// The landmarks on the pieces of one polyline. They have no ids yet, and some may be buried in walls.
    /// </summary>
    public static IEnumerable<Tag> Along(List<Wall> pieces, double spacing)
    {
        return SplitAtCorners(pieces)
            .SelectMany(stretch =>
                stretch.Count == 1 ? OnStraightWall(stretch[0], spacing) : OnCurve(stretch, spacing)
            );
    }

    private static IEnumerable<List<Wall>> SplitAtCorners(List<Wall> pieces)
    {
        var first = 0;
        for (var next = 1; next <= pieces.Count; next++)
        {
            if (next == pieces.Count || MeetAtCorner(pieces[next - 1], pieces[next]))
            {
                yield return pieces[first..next];
                first = next;
            }
        }
    }

    private static bool MeetAtCorner(Wall before, Wall after)
    {
        var bend = Point2.WrapAngle(after.Line.Along.Angle - before.Line.Along.Angle);
        return Math.Abs(bend) > MaxBend;
    }

    /// <summary>The fractions of a length at which landmarks stand. Less than half of the spacing gets none.</summary>
    private static IEnumerable<double> EvenFractions(double length, double spacing)
    {
        var count = (int)Math.Round(length / spacing);
        return Enumerable.Range(0, count).Select(index => (index + 0.5) / count);
    }

    private static IEnumerable<Tag> OnStraightWall(Wall wall, double spacing)
    {
        foreach (var face in wall.Faces)
        {
            foreach (var fraction in EvenFractions(face.Length, spacing))
            {
                yield return new Tag(Id: 0, face.At(fraction), face.Normal);
            }
        }
    }

    /// <summary>Spreads positions along the curve's centre line, and puts a landmark on both sides of each.</summary>
    private static IEnumerable<Tag> OnCurve(List<Wall> pieces, double spacing)
    {
        var curveLength = pieces.Sum(piece => piece.Line.Length);
        var faces = new SegmentIndex([.. pieces.SelectMany(piece => piece.Faces)], maxRayLength: 1);

        var pieceIndex = 0;
        var lengthBeforePiece = 0.0;
        foreach (var fraction in EvenFractions(curveLength, spacing))
        {
            var arcLength = fraction * curveLength;
            while (lengthBeforePiece + pieces[pieceIndex].Line.Length < arcLength)
            {
                lengthBeforePiece += pieces[pieceIndex].Line.Length;
                pieceIndex++;
            }

            var piece = pieces[pieceIndex];
            var centre = piece.Line.At((arcLength - lengthBeforePiece) / piece.Line.Length);
            yield return OnSurface(centre, piece.Line.Normal, piece.Thickness, faces);
            yield return OnSurface(centre, -1 * piece.Line.Normal, piece.Thickness, faces);
        }
    }

    /// <summary>
    /// On the outside of a bend, the end of the next piece may stand before this piece's face. The landmark therefore
    /// goes where a ray from outside first meets the curve.
    /// </summary>
    private static Tag OnSurface(Point2 centre, Point2 normal, double thickness, SegmentIndex faces)
    {
        var ray = new Segment(centre + thickness * normal, centre);
        var hitFraction = Math.Min(OwnFaceFraction, faces.Cast(ray));
        return new Tag(Id: 0, ray.At(hitFraction), normal);
    }
}
