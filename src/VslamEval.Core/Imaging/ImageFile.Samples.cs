using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;
using VslamEval.Files;

namespace VslamEval.Imaging;

// This part reads files with more than 8 bits a sample at their full precision: depth, and a sensor's raw values.
internal static partial class ImageFile
{
    /// <summary>
    /// Reads the samples of a file that <see cref="ImageHeader.IsWide"/> as they are stored, by rows from the top. A
    /// pixel has one if the file <see cref="ImageHeader.IsGrey"/>, and else three.
    /// </summary>
    public static ushort[] ReadSamples(string path)
    {
        var file = new Place(path);
        using var stream = TextFile.OpenBytes(path);
        try
        {
            return DecodeSamples(stream, ReadHeader(stream, file), file);
        }
        catch (Exception e) when (IsDecoderFailure(e))
        {
            throw Damaged(path, e);
        }
    }

    /// <summary>Scales a sample so that white becomes 255. One that is brighter stays at 255.</summary>
    public static byte ToByte(int sample, int white) =>
        (byte)(
            white == byte.MaxValue
                ? Math.Min(sample, white)
                : (Math.Min(sample, white) * byte.MaxValue + white / 2) / white
        );

    private static ushort[] DecodeSamples(Stream stream, ImageHeader header, Place file)
    {
        var samplesPerRow = header.Width * (header.IsGrey ? 1 : RgbChannels);
        var sampleCount = (long)samplesPerRow * header.Height;

        // The decoder holds a copy of its own. One array holds no more than an int counts.
        MemoryLimit.Require(2 * sizeof(ushort) * sampleCount, file, "the decoded image");
        var samples = new ushort[checked((int)sampleCount)];
        if (header.Kind == ImageKind.Pnm)
        {
            var reader = new PnmReader(stream, file);
            for (var y = 0; y < header.Height; y++)
            {
                reader.ReadRow(samples.AsSpan(y * samplesPerRow, samplesPerRow));
            }
        }
        else if (header.IsGrey)
        {
            DecodePng<L16>(stream, samples);
        }
        else
        {
            DecodePng<Rgb48>(stream, samples);
        }

        return samples;
    }

    private static void DecodePng<TPixel>(Stream stream, Span<ushort> samples)
        where TPixel : unmanaged, IPixel<TPixel>
    {
        stream.Position = 0;
        using var image = Image.Load<TPixel>(Settings, stream, Png);
        image.CopyPixelDataTo(MemoryMarshal.Cast<ushort, TPixel>(samples));
    }

    private static Image<Rgb24> DecodeWithWhite(Stream stream, ImageHeader header, int white, Place file)
    {
        var samples = DecodeSamples(stream, header, file);
        var copiesOfSample = header.IsGrey ? RgbChannels : 1;
        var samplesPerRow = samples.Length / header.Height;

        var image = new Image<Rgb24>(Settings, header.Width, header.Height);
        image.ProcessPixelRows(rows =>
        {
            for (var y = 0; y < rows.Height; y++)
            {
                var row = MemoryMarshal.AsBytes(rows.GetRowSpan(y));
                for (var i = 0; i < row.Length; i++)
                {
                    row[i] = ToByte(samples[y * samplesPerRow + i / copiesOfSample], white);
                }
            }
        });
        return image;
    }
}
