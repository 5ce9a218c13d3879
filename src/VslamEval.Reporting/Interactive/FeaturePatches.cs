using System.Collections.Concurrent;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Sequences;

namespace VslamEval.Reporting.Interactive;

/// <summary>The frame and the pixel at which a feature was initialised.</summary>
internal sealed record FeatureOrigin(long Id, int Frame, Pixel Pixel);

/// <summary>Cuts out the image around each feature's first pixel, which shows what the system chose to track.</summary>
internal static class FeaturePatches
{
    private const int RadiusPixels = 12;
    private const int SidePixels = 2 * RadiusPixels + 1;
    private const int BytesPerRgbPixel = 3;

    /// <summary>
    /// The patches by feature id, each a square of grey bytes by rows, in base 64. The page draws that itself, since it
    /// is smaller than any image file of that size. A feature whose image cannot be read has none.
    /// </summary>
    public static IReadOnlyDictionary<long, string> Cut(
        Sequence sequence,
        IEnumerable<FeatureOrigin> origins,
        CancellationToken cancellation
    )
    {
        var patches = new ConcurrentDictionary<long, string>();
        void CutFromOneFrame(IGrouping<int, FeatureOrigin> originsInFrame)
        {
            if (FrameImages.TryReadLeft(sequence, originsInFrame.Key) is not { } image)
            {
                return;
            }

            foreach (var origin in originsInFrame)
            {
                patches[origin.Id] = Convert.ToBase64String(GreyPatch(image, origin.Pixel));
            }
        }

        Workers.ForEach(origins.GroupBy(origin => origin.Frame), CutFromOneFrame, cancellation);
        return patches;
    }

    /// <summary>Beyond the image's border, the border's pixels repeat.</summary>
    private static byte[] GreyPatch(FrameImage image, Pixel centre)
    {
        var left = (int)Math.Round(centre.U) - RadiusPixels;
        var top = (int)Math.Round(centre.V) - RadiusPixels;
        var patch = new byte[SidePixels * SidePixels];
        for (var row = 0; row < SidePixels; row++)
        {
            var imageRow = image.Row(Math.Clamp(top + row, 0, image.Height - 1));
            for (var column = 0; column < SidePixels; column++)
            {
                var x = Math.Clamp(left + column, 0, image.Width - 1);
                var rgb = imageRow.Slice(BytesPerRgbPixel * x, BytesPerRgbPixel);
                patch[row * SidePixels + column] = ImageFile.Luma(rgb[0], rgb[1], rgb[2]);
            }
        }

        return patch;
    }
}
