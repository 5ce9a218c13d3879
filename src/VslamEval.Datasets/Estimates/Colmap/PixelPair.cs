namespace VslamEval.Datasets.Estimates.Colmap;

/// <summary>Where something was expected in an image, and where it was found.</summary>
internal readonly record struct PixelPair(Pixel Expected, Pixel Found)
{
    /// <summary>The distance in pixels. It is infinite if a projection has failed.</summary>
    public double Distance
    {
        get
        {
            var distance = double.Hypot(Found.U - Expected.U, Found.V - Expected.V);
            return double.IsNaN(distance) ? double.PositiveInfinity : distance;
        }
    }

    /// <summary>It is 0 where there is no pair, since nothing then lies apart.</summary>
    public static double MedianDistance(IEnumerable<PixelPair> pairs)
    {
        var distances = pairs.Select(pair => pair.Distance).Order().ToList();
        return distances.Count == 0 ? 0 : distances[distances.Count / 2];
    }
}
