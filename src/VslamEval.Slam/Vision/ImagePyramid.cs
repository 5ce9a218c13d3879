namespace VslamEval.Slam.Vision;

/// <summary>An image and its halvings, down to a shorter side of about thirty pixels.</summary>
internal sealed class ImagePyramid
{
    // In pixels.
    private const int MinSide = 23;

    // This cost is a correlation of a half.
    private const float MaxShiftCost = 1;

    public ImagePyramid(int width, int height)
    {
        List<SmoothImage> levels = [new SmoothImage(width, height)];
        while (Math.Min(width, height) / 2 >= MinSide)
        {
            width /= 2;
            height /= 2;
            levels.Add(new SmoothImage(width, height));
        }

        Levels = [.. levels];
    }

    /// <summary>The images, from fine to coarse.</summary>
    public SmoothImage[] Levels { get; }

    /// <summary>The image at its full size.</summary>
    public SmoothImage Image => Levels[0];

    public void Load(ReadOnlySpan<byte> grey)
    {
        Image.Load(grey);
        for (var level = 1; level < Levels.Length; level++)
        {
            Levels[level].LoadHalved(Levels[level - 1]);
        }
    }

    /// <summary>
    /// How far the middle of an earlier image has moved in this one, or null where it is not found. The whole of the
    /// second coarsest level is searched, so the shift may be of any size.
    /// </summary>
    public Pixel? ShiftFrom(ImagePyramid earlier)
    {
        var level = Math.Max(0, Levels.Length - 2);
        var image = Levels[level];
        var middle = new Pixel(image.Width / 2, image.Height / 2);
        var template = new Template(radius: Math.Min(image.Width, image.Height) / 4);
        var patch = new Patch(earlier.Levels[level], middle, template.Radius + 1);
        if (!template.TryDraw(Appearance.Unwarped(patch, middle)))
        {
            return null;
        }

        var costs = new CostMap();
        costs.Compute(image, template, new Window(Left: 0, Top: 0, image.Width, image.Height));
        if (costs.Best() is not { Cost: < MaxShiftCost } best)
        {
            return null;
        }

        var scale = 1 << level;
        return new Pixel((best.Pixel.U - middle.U) * scale, (best.Pixel.V - middle.V) * scale);
    }
}
