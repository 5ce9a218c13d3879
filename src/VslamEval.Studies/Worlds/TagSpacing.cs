namespace VslamEval.Studies;

/// <summary>Spreads landmarks evenly over walls. A curve's pieces count as one wall, so that it gets as many however finely it is drawn.</summary>
internal static class TagSpacing
{
    private const double MaxBend = 30.1 * Math.PI / 180;

    /// <summary>Over the pieces of one line, without ids. Some may be hidden in other walls.</summary>
    public static IEnumerable<Tag> Along(List<Wall> pieces, double spacing)
    {
        for (var (first, next) = (0, 1); first < pieces.Count; next++)
        {
            if (
                next == pieces.Count
                || Math.Abs(Point2.Wrap(pieces[next].Line.Along.Angle - pieces[next - 1].Line.Along.Angle)) > MaxBend
            )
            {
                foreach (
                    var tag in next - first == 1
                        ? pieces[first].Faces.SelectMany(face => OnFace(face, spacing))
                        : OnCurve(pieces[first..next], spacing)
                )
                {
                    yield return tag;
                }

                first = next;
            }
        }
    }

    private static IEnumerable<double> Spread(double length, double spacing) =>
        (int)Math.Round(length / spacing) is var count ? Enumerable.Range(0, count).Select(i => (i + 0.5) / count) : [];

    private static IEnumerable<Tag> OnFace(Segment face, double spacing) =>
        Spread(face.Length, spacing).Select(share => new Tag(0, face.At(share), face.Normal));

    private static IEnumerable<Tag> OnCurve(List<Wall> pieces, double spacing)
    {
        var (length, faces, at, passed) = (
            pieces.Sum(piece => piece.Line.Length),
            new SegmentIndex([.. pieces.SelectMany(piece => piece.Faces)], 1),
            0,
            0.0
        );
        foreach (var way in Spread(length, spacing).Select(share => share * length))
        {
            for (; passed + pieces[at].Line.Length < way; at++)
            {
                passed += pieces[at].Line.Length;
            }

            // On the outside of a bend, the end of the next piece may stand before the face, so the landmark goes where a ray from there lands.
            var (line, thickness) = pieces[at];
            foreach (var normal in (Point2[])[line.Normal, -1 * line.Normal])
            {
                var centre = line.At((way - passed) / line.Length);
                var ray = new Segment(centre + thickness * normal, centre);
                yield return new(0, ray.At(Math.Min(0.5, faces.Cast(ray))), normal);
            }
        }
    }
}
