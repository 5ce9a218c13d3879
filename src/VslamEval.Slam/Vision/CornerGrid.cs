namespace VslamEval.Slam;

/// <summary>Keeps a filter's few features spread over the image.</summary>
internal sealed class CornerGrid(Camera camera, int features, int templateRadius)
{
    private readonly CornerDetector _corners = new(Math.Max(2, templateRadius - 2));

    // More cells than features, since some have no corner that will do.
    private readonly ImageGrid _cells = new(camera, features * 3 / 2);

    /// <inheritdoc cref="ImageGrid.Spread"/>
    public IEnumerable<T> Spread<T>(IEnumerable<T> items, Func<T, Pixel> pixelOf) => _cells.Spread(items, pixelOf);

    /// <summary>What <paramref name="accept"/> makes of the strongest corners of the cells that have no working feature, clear of all that are taken.</summary>
    public List<T> Pick<T>(
        SmoothImage image,
        int margin,
        IEnumerable<Pixel> working,
        IEnumerable<Pixel> taken,
        int count,
        Func<Pixel, T?> accept
    )
        where T : struct
    {
        var (occupied, near, found) = (working.Select(_cells.CellOf).ToHashSet(), taken.ToList(), new List<T>());
        var corners = Enumerable
            .Range(0, _cells.Count)
            .Where(cell => !occupied.Contains(cell))
            .Select(cell => _corners.Best(image, _cells[cell].Inside(image, margin)))
            .OfType<(Pixel Pixel, float Strength)>();
        foreach (
            var (pixel, _) in corners.OrderByDescending(corner => corner.Strength).TakeWhile(_ => found.Count < count)
        )
        {
            if (
                near.TrueForAll(other =>
                    Math.Max(Math.Abs(other.U - pixel.U), Math.Abs(other.V - pixel.V)) > 2 * templateRadius
                ) && accept(pixel) is { } feature
            )
            {
                found.Add(feature);
                near.Add(pixel);
            }
        }

        return found;
    }
}
