namespace VslamEval.Rendering.Views;

/// <summary>
/// Points that stand for a round aperture. They lie like the seeds of a sunflower, and are then moved and stretched to
/// have the disc's own mean and spread along each axis, so that a few of them already blur by the right amount.
/// </summary>
internal static class ApertureSamples
{
    /// <summary>Fewer points lie on a line, and cannot spread over a disc.</summary>
    public const int MinCount = 3;

    /// <summary>The points in the camera's frame. They all lie at its centre for a pinhole, or if too few.</summary>
    public static Vector3d[] Of(double diameter, int count)
    {
        if (diameter == 0 || count < MinCount)
        {
            return new Vector3d[count];
        }

        var seeds = SunflowerSeeds(count);
        var mean = MeanOf(seeds);

        // Along any axis, the standard deviation of a disc is a quarter of its diameter.
        var discSpread = diameter / 4;
        var stretchX = discSpread / Math.Sqrt(seeds.Average(seed => Math.Pow(seed.X - mean.X, 2)));
        var stretchY = discSpread / Math.Sqrt(seeds.Average(seed => Math.Pow(seed.Y - mean.Y, 2)));

        return OutwardsAndBack(count)
            .Select(index => seeds[index] - mean)
            .Select(centred => new Vector3d(stretchX * centred.X, stretchY * centred.Y, 0))
            .ToArray();
    }

    /// <summary>Each seed is turned from the last by the golden angle, and has an equal share of the area.</summary>
    private static Vector3d[] SunflowerSeeds(int count)
    {
        var seeds = new Vector3d[count];
        for (var index = 0; index < count; index++)
        {
            var angle = index * Math.PI * (3 - Math.Sqrt(5));
            var (sine, cosine) = Math.SinCos(angle);
            var radius = Math.Sqrt(index + 0.5);
            seeds[index] = radius * new Vector3d(cosine, sine, 0);
        }

        return seeds;
    }

    private static Vector3d MeanOf(Vector3d[] seeds)
    {
        var sum = Vector3d.Zero;
        foreach (var seed in seeds)
        {
            sum += seed;
        }

        return sum / seeds.Length;
    }

    /// <summary>
    /// The even indices upwards, and then the odd ones downwards. The samples are also spread over time, and in the
    /// seeds' own order the defocus would widen along a streak of motion blur.
    /// </summary>
    private static IEnumerable<int> OutwardsAndBack(int count) =>
        Enumerable.Range(0, count).OrderBy(index => index % 2 == 0 ? index : 2 * count - index);
}
