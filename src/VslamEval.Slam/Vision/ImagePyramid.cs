namespace VslamEval.Slam;

/// <summary>An image and its halvings, down to a shorter side of about thirty pixels.</summary>
internal sealed class ImagePyramid
{
    public ImagePyramid(int width, int height)
    {
        List<SmoothImage> levels = [new(width, height)];
        while (Math.Min(width /= 2, height /= 2) >= 23)
        {
            levels.Add(new(width, height));
        }

        Levels = [.. levels];
    }

    public SmoothImage[] Levels { get; }

    public SmoothImage Image => Levels[0];

    public void Load(ReadOnlySpan<byte> grey)
    {
        Image.Load(grey);
        for (var level = 1; level < Levels.Length; level++)
        {
            Levels[level].LoadHalved(Levels[level - 1]);
        }
    }

    /// <summary>How far the middle of an earlier image has moved in this one, however far that is; null where it is not found.</summary>
    public Pixel? ShiftFrom(ImagePyramid earlier)
    {
        var level = Math.Max(0, Levels.Length - 2);
        var (before, now) = (earlier.Levels[level], Levels[level]);
        var (middle, template, costs) = (
            new Pixel(now.Width / 2, now.Height / 2),
            new Template(Math.Min(now.Width, now.Height) / 4),
            new CostMap()
        );
        if (!template.Draw(Appearance.Unwarped(new(before, middle, template.Radius + 1), middle)))
        {
            return null;
        }

        costs.Compute(now, template, new(0, 0, now.Width, now.Height));
        return costs.Best() is var (at, cost) && cost < 1
            ? new((at.U - middle.U) * (1 << level), (at.V - middle.V) * (1 << level))
            : null;
    }
}
