using System.Runtime.CompilerServices;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// Makes the image that a sequence stores from a recorded frame's images: rectified, with the left and right image side
/// by side, and in grey if the files have no colour. Several threads may use it at once.
/// </summary>
internal sealed class FrameComposer
{
    /// <summary>Every file is decoded to RGB, since only its pixels tell whether it has colour.</summary>
    private const int RgbChannels = 3;

    /// <summary>
    /// Keeps a position just short of the last pixel, so that it has a neighbour to interpolate with.
    /// </summary>
    private const double LastPixelInset = 1.001;

    private readonly int _width;
    private readonly int _height;

    /// <summary>Each camera's <see cref="Rectification.SourceMap"/>; null if the pixels are kept as they are.</summary>
    private readonly Pixel[][]? _sourceMaps;

    public FrameComposer(RecordedCamera[] cameras, Rectification rectification)
    {
        _width = rectification.Camera.Width;
        _height = rectification.Camera.Height;
        if (rectification.NeedsResampling)
        {
            _sourceMaps = Array.ConvertAll(cameras, rectification.SourceMap);
        }
    }

    /// <summary>The memory that a composer keeps, which is known before it is made.</summary>
    public static long BytesOfSourceMaps(Rectification rectification)
    {
        var camera = rectification.Camera;
        var pixelCount = (long)camera.Width * camera.Height * camera.CameraCount;
        return rectification.NeedsResampling ? pixelCount * Unsafe.SizeOf<Pixel>() : 0;
    }

    /// <param name="images">The left image in RGB, and for stereo the right one.</param>
    public FrameImage Compose(List<FrameImage> images)
    {
        var format = images.TrueForAll(IsGrey) ? PixelFormat.Grey : PixelFormat.Rgb;
        var composed = new FrameImage(_width * images.Count, _height, format);

        var bytesPerImageRow = _width * composed.Channels;
        for (var cameraIndex = 0; cameraIndex < images.Count; cameraIndex++)
        {
            var image = images[cameraIndex];
            for (var y = 0; y < _height; y++)
            {
                var target = composed.Row(y).Slice(cameraIndex * bytesPerImageRow, bytesPerImageRow);
                if (_sourceMaps is null)
                {
                    CopyRow(image.Row(y), target, composed.Channels);
                }
                else
                {
                    ResampleRow(image, _sourceMaps[cameraIndex].AsSpan(y * _width, _width), target, composed.Channels);
                }
            }
        }

        return composed;
    }

    private static bool IsGrey(FrameImage image)
    {
        var pixels = image.Pixels;
        for (var i = 0; i < pixels.Length; i += RgbChannels)
        {
            if (pixels[i] != pixels[i + 1] || pixels[i] != pixels[i + 2])
            {
                return false;
            }
        }

        return true;
    }

    private static void CopyRow(ReadOnlySpan<byte> rgbRow, Span<byte> target, int targetChannels)
    {
        if (targetChannels == RgbChannels)
        {
            rgbRow.CopyTo(target);
            return;
        }

        for (var x = 0; x < target.Length; x++)
        {
            target[x] = rgbRow[RgbChannels * x];
        }
    }

    private static void ResampleRow(
        FrameImage image,
        ReadOnlySpan<Pixel> sources,
        Span<byte> target,
        int targetChannels
    )
    {
        for (var x = 0; x < sources.Length; x++)
        {
            for (var channel = 0; channel < targetChannels; channel++)
            {
                target[x * targetChannels + channel] = SampleBilinearly(image, sources[x], channel);
            }
        }
    }

    private static byte SampleBilinearly(FrameImage image, Pixel position, int channel)
    {
        var u = Math.Clamp(position.U, 0, image.Width - LastPixelInset);
        var v = Math.Clamp(position.V, 0, image.Height - LastPixelInset);
        var column = (int)u;
        var row = (int)v;

        var pixels = image.Pixels;
        var topLeft = RgbChannels * (row * image.Width + column) + channel;
        var bottomLeft = topLeft + RgbChannels * image.Width;
        var top = double.Lerp(pixels[topLeft], pixels[topLeft + RgbChannels], u - column);
        var bottom = double.Lerp(pixels[bottomLeft], pixels[bottomLeft + RgbChannels], u - column);
        return (byte)(double.Lerp(top, bottom, v - row) + 0.5);
    }
}
