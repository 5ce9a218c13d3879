using VslamEval.Results.Exploration;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Exploration;

/// <summary>Packs points and segments into the flat arrays of <see cref="ExplorationPictures"/>.</summary>
internal static class Centimetres
{
    private const double PerMetre = 100;

    public static int[] Of(IEnumerable<Point2> points)
    {
        var numbers = new List<int>();
        foreach (var point in points)
        {
            numbers.Add((int)Math.Round(PerMetre * point.X));
            numbers.Add((int)Math.Round(PerMetre * point.Y));
        }

        return [.. numbers];
    }

    public static int[] Of(IEnumerable<Segment> segments) =>
        Of(segments.SelectMany(segment => new[] { segment.From, segment.To }));
}
