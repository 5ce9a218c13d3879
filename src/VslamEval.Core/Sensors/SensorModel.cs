using System.Buffers;
using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>Passes stored images through a <see cref="Sensor"/>: vignetting, exposure, mosaic, noise, clipping, demosaicing and sRGB, in that order.</summary>
internal sealed class SensorModel
{
    private static readonly float[] Light = [.. Enumerable.Range(0, 256).Select(code => (float)Srgb.Decode(code / 255.0))];

    private readonly Sensor _sensor;
    private readonly long _seed;
    private readonly float[] _falloff;
    private readonly float[] _normals;
    private readonly ExposureControl _exposure;

    public SensorModel(Sensor sensor, long seed, Sequence sequence)
    {
        var camera = sequence.Camera;
        (_sensor, _seed, _exposure) = (sensor, seed, new(sensor, seed, sequence, MeanLight));
        _normals = sensor.ShotNoise + sensor.ReadNoise > 0 ? Array.ConvertAll(NormalStream.Quantiles, z => (float)z) : new float[1 << 16];

        // The cos⁴ law, 1 / (1 + a r²)², with the a that gives the furthest corner its loss.
        double Square(double u, double v) => Math.Pow((u - camera.Cx) / camera.Fx, 2) + Math.Pow((v - camera.Cy) / camera.Fy, 2);
        var a = (1 / Math.Sqrt(1 - sensor.Vignetting) - 1) / Math.Max(1e-30, Enumerable.Range(0, 4).Max(corner => Square(corner % 2 * (camera.Width - 1), corner / 2 * (camera.Height - 1))));
        _falloff = [.. Enumerable.Range(0, camera.Width * camera.Height).Select(i => (float)Math.Pow(1 + a * Square(i % camera.Width, i / camera.Width), -2))];
    }

    /// <summary>Takes a frame's stored colour images.</summary>
    public FrameImage[] Apply(FrameImage[] eyes, int index, PixelFormat format)
    {
        var gain = (float)_exposure.Gain(index, eyes[0]);
        return [.. eyes.Select((eye, side) =>
        {
            // Streams below zero, apart from those of the additive noise.
            var (image, noise) = (new FrameImage(eye.Width, eye.Height, format), new NormalStream(_seed, -1 - (2L * index + side)));
            ((Action<FrameImage, float, NormalStream, FrameImage>)(_sensor.Bayer == BayerPattern.None || Math.Min(eye.Width, eye.Height) < 2 ? Expose : ExposeMosaic))(eye, gain, noise, image);
            return image;
        })];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Read(float light, float shot, float floor, float normal) => Math.Clamp(float.ConvertToIntegerNative<int>(65535 * Math.Min(light + normal * MathF.Sqrt(shot * light + floor), 2) + 0.5f), 0, 65535);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(byte[] pixels, bool isGrey, int at, byte red, byte green, byte blue)
    {
        if (isGrey)
        {
            pixels[at] = ImageFile.Luma(red, green, blue);
        }
        else
        {
            (pixels[3 * at], pixels[3 * at + 1], pixels[3 * at + 2]) = (red, green, blue);
        }
    }

    // Every seventh pixel is plenty for a mean.
    private double MeanLight(FrameImage image)
    {
        var sum = 0.0;
        for (var i = 0; i < _falloff.Length; i += 7)
        {
            sum += _falloff[i] * (0.2126 * Light[image.Pixels[3 * i]] + 0.7152 * Light[image.Pixels[3 * i + 1]] + 0.0722 * Light[image.Pixels[3 * i + 2]]);
        }

        return sum / ((_falloff.Length + 6) / 7);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expose(FrameImage stored, float gain, NormalStream noise, FrameImage image)
    {
        var (shot, floor, from, light, encode, isGrey) = ((float)Math.Pow(_sensor.ShotNoise, 2), (float)Math.Pow(_sensor.ReadNoise, 2), stored.Pixels, Light, Srgb.FromLinear, image.Channels == 1);
        for (var i = 0; i < _falloff.Length; i++)
        {
            var share = gain * _falloff[i];
            var red = encode[Read(share * light[from[3 * i]], shot, floor, _normals[noise.Next()])];
            var green = encode[Read(share * light[from[3 * i + 1]], shot, floor, _normals[noise.Next()])];
            Put(image.Pixels, isGrey, i, red, green, encode[Read(share * light[from[3 * i + 2]], shot, floor, _normals[noise.Next()])]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExposeMosaic(FrameImage stored, float gain, NormalStream noise, FrameImage image)
    {
        var (shot, floor, from, light, encode, isGrey) = ((float)Math.Pow(_sensor.ShotNoise, 2), (float)Math.Pow(_sensor.ReadNoise, 2), stored.Pixels, Light, Srgb.FromLinear, image.Channels == 1);
        var (width, height, stride, redX, redY) = (stored.Width, stored.Height, stored.Width + 2, ((int)_sensor.Bayer - 1) & 1, ((int)_sensor.Bayer - 1) >> 1);

        // With a rim that mirrors the image, which keeps the colours' order.
        var raw = ArrayPool<ushort>.Shared.Rent(stride * (height + 2));
        for (var y = 0; y < height; y++)
        {
            var (row, channel) = ((y + 1) * stride + 1, (y ^ redY) & 1);
            for (int x = 0, i = y * width; x < width; x++, i++)
            {
                raw[row + x] = (ushort)Read(gain * _falloff[i] * light[from[3 * i + channel + ((x ^ redX) & 1)]], shot, floor, _normals[noise.Next()]);
            }

            (raw[row - 1], raw[row + width]) = (raw[row + 1], raw[row + width - 2]);
        }

        Array.Copy(raw, 2 * stride, raw, 0, stride);
        Array.Copy(raw, (height - 1) * stride, raw, (height + 1) * stride, stride);
        for (var y = 0; y < height; y++)
        {
            var blueRow = (y ^ redY) & 1;
            for (int x = 0, at = (y + 1) * stride + 1; x < width; x++, at++)
            {
                var (across, down) = (raw[at - 1] + raw[at + 1], raw[at - stride] + raw[at + stride]);
                var (rows, green, other) = ((x ^ redX) & 1) == blueRow
                    ? (raw[at], (across + down + 2) >> 2, (raw[at - stride - 1] + raw[at - stride + 1] + raw[at + stride - 1] + raw[at + stride + 1] + 2) >> 2)
                    : ((across + 1) >> 1, (int)raw[at], (down + 1) >> 1);
                Put(image.Pixels, isGrey, y * width + x, encode[blueRow == 0 ? rows : other], encode[green], encode[blueRow == 0 ? other : rows]);
            }
        }

        ArrayPool<ushort>.Shared.Return(raw);
    }
}
