namespace VslamEval.Rendering.PovRay.Batching;

/// <summary>How the views of one process are spread over its images.</summary>
/// <param name="ViewCount">The number of views.</param>
/// <param name="ViewsPerImage">One for an animation, or all of them where they are the tiles of one image.</param>
/// <param name="ImageHeight">The height of each image, which may have unused rows below its tiles.</param>
internal readonly record struct BatchLayout(int ViewCount, int ViewsPerImage, int ImageHeight)
{
    public int ImageCount => ViewCount / ViewsPerImage;
}
