namespace VslamEval.Slam.Vision;

/// <summary>Keeps a filter's few features spread over the image.</summary>
internal sealed class CornerGrid(Camera camera, int features, int templateRadius)
{
    private readonly CornerDetector _detector = new(CornerDetector.RadiusForTemplate(templateRadius));

    // There are more cells than features, since some have no corner that will do.
    private readonly ImageGrid _cells = new(camera, features * 3 / 2);

    /// <inheritdoc cref="ImageGrid.Spread"/>
    public IEnumerable<T> Spread<T>(IReadOnlyList<T> items, Func<T, Pixel> pixelOf) => _cells.Spread(items, pixelOf);

    /// <summary>Makes new features of the strongest corners of the cells that have no working feature.</summary>
    /// <param name="image">The image to look in.</param>
    /// <param name="margin">How far inside the image a corner must lie, in pixels.</param>
    /// <param name="working">The features that occupy their cell.</param>
    /// <param name="taken">The features whose templates a new one must not overlap.</param>
    /// <param name="count">The most features to return.</param>
    /// <param name="tryCreate">Makes a feature of a corner, or refuses it with null.</param>
    public List<T> Pick<T>(
        SmoothImage image,
        int margin,
        IEnumerable<Pixel> working,
        IEnumerable<Pixel> taken,
        int count,
        Func<Pixel, T?> tryCreate
    )
        where T : struct
    {
        var neighbours = taken.ToList();
        var picked = new List<T>();
        foreach (var corner in _detector.BestOfEmptyCells(image, _cells, working, margin))
        {
            if (picked.Count >= count)
            {
                break;
            }

            var isClear = Spacing.IsClear(corner.Pixel, neighbours, distance: 2 * templateRadius);
            if (isClear && tryCreate(corner.Pixel) is { } feature)
            {
                picked.Add(feature);
                neighbours.Add(corner.Pixel);
            }
        }

        return picked;
    }
}
