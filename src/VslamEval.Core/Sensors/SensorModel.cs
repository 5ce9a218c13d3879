using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>Passes stored images through a <see cref="Sensor"/>: vignetting, exposure, mosaic, noise, clipping, demosaicing and sRGB, in that order.</summary>
internal sealed class SensorModel
{
    private static readonly float[] Light =
    [
        .. Enumerable.Range(0, 256).Select(code => (float)Srgb.Decode(code / 255.0)),
    ];

    private readonly Sensor _sensor;
    private readonly long _seed;
    private readonly float[] _falloff;
    private readonly float[] _normals;
    private readonly ExposureControl _exposure;

    public SensorModel(Sensor sensor, long seed, Sequence sequence)
    {
        var camera = sequence.Camera;
        (_sensor, _seed, _exposure) = (sensor, seed, new(sensor, seed, sequence, MeanLight));
        _normals =
            sensor.ShotNoise + sensor.ReadNoise > 0
                ? Array.ConvertAll(NormalStream.Quantiles, z => (float)z)
                : new float[1 << 16];

        // The cos⁴ law, 1 / (1 + a r²)², with the a that gives the furthest corner its loss.
        double Square(double u, double v) =>
            Math.Pow((u - camera.Cx) / camera.Fx, 2) + Math.Pow((v - camera.Cy) / camera.Fy, 2);
        var a =
            (1 / Math.Sqrt(1 - sensor.Vignetting) - 1)
            / Math.Max(
                1e-30,
                Enumerable
                    .Range(0, 4)
                    .Max(corner => Square(corner % 2 * (camera.Width - 1), corner / 2 * (camera.Height - 1)))
            );
        _falloff =
        [
            .. Enumerable
                .Range(0, camera.Width * camera.Height)
                .Select(i => (float)Math.Pow(1 + a * Square(i % camera.Width, i / camera.Width), -2)),
        ];
    }

    /// <summary>Takes a frame's stored colour images, and may write over them.</summary>
    public FrameImage[] Apply(FrameImage[] eyes, int index, PixelFormat format)
    {
        var gain = (float)_exposure.Gain(index, eyes[0]);
        return
        [
            .. eyes.Select(
                (eye, side) =>
                {
                    // Streams below zero, apart from those of the additive noise.
                    var (image, noise) = (
                        format == PixelFormat.Rgb ? eye : new(eye.Width, eye.Height, format),
                        new NormalStream(_seed, -1 - (2L * index + side))
                    );
                    (
                        (Action<FrameImage, float, NormalStream, FrameImage>)(
                            _sensor.Bayer == BayerPattern.None || Math.Min(eye.Width, eye.Height) < 2
                                ? Expose
                                : ExposeMosaic
                        )
                    )(eye, gain, noise, image);
                    return image;
                }
            ),
        ];
    }

    /// <summary>Writes a row from three of levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Encode(
        ReadOnlySpan<int> red,
        ReadOnlySpan<int> green,
        ReadOnlySpan<int> blue,
        FrameImage image,
        int y
    )
    {
        var encode = Srgb.FromLinear;
        var row = image.Row(y);
        for (var x = 0; image.Format == PixelFormat.Grey && x < row.Length; x++)
        {
            row[x] = ImageFile.Luma(encode[red[x]], encode[green[x]], encode[blue[x]]);
        }

        for (int x = 0, width = image.Format == PixelFormat.Rgb ? image.Width : 0; x < width; x++)
        {
            (row[3 * x], row[3 * x + 1], row[3 * x + 2]) = (encode[red[x]], encode[green[x]], encode[blue[x]]);
        }
    }

    // Every seventh pixel is plenty for a mean.
    private double MeanLight(FrameImage image)
    {
        var sum = 0.0;
        for (var i = 0; i < _falloff.Length; i += 7)
        {
            sum +=
                _falloff[i]
                * (
                    0.2126 * Light[image.Pixels[3 * i]]
                    + 0.7152 * Light[image.Pixels[3 * i + 1]]
                    + 0.0722 * Light[image.Pixels[3 * i + 2]]
                );
        }

        return sum / ((_falloff.Length + 6) / 7);
    }

    /// <summary>A row's levels from 0 to 65535, of one channel in its even columns and one in its odd. Up to a vector more is written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(
        FrameImage stored,
        int y,
        (int Even, int Odd) channel,
        float gain,
        ref NormalStream stream,
        Span<int> levels
    )
    {
        var (width, table, normals, noise) = (stored.Width, Light, _normals, stream);
        Span<float> lights = stackalloc float[width + Vector<float>.Count],
            draws = stackalloc float[width + Vector<float>.Count];
        var row = stored.Row(y);
        var falloff = _falloff.AsSpan(y * width, width);
        for (var x = 0; x < falloff.Length; x++)
        {
            (lights[x], draws[x]) = (
                falloff[x] * table[row[3 * x + ((x & 1) == 0 ? channel.Even : channel.Odd)]],
                normals[noise.Next()]
            );
        }

        var (shot, floor) = (
            (float)(_sensor.ShotNoise * _sensor.ShotNoise),
            new Vector<float>((float)(_sensor.ReadNoise * _sensor.ReadNoise))
        );
        for (var x = 0; x < width; x += Vector<float>.Count)
        {
            var light = gain * new Vector<float>(lights[x..]);
            var seen = Vector.ClampNative(
                light + new Vector<float>(draws[x..]) * Vector.SquareRoot(shot * light + floor),
                Vector<float>.Zero,
                Vector<float>.One
            );
            Vector.ConvertToInt32Native(65535 * seen + new Vector<float>(0.5f)).CopyTo(levels[x..]);
        }

        stream = noise;
    }

    private void Expose(FrameImage stored, float gain, NormalStream noise, FrameImage image)
    {
        int[][] levels = [.. Enumerable.Range(0, 3).Select(_ => new int[stored.Width + Vector<int>.Count])];
        for (var y = 0; y < stored.Height; y++)
        {
            for (var channel = 0; channel < 3; channel++)
            {
                Read(stored, y, (channel, channel), gain, ref noise, levels[channel]);
            }

            Encode(levels[0], levels[1], levels[2], image, y);
        }
    }

    /// <summary>Three rows of the mosaic are kept at a time, with a rim that mirrors the image and so keeps the colours' order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExposeMosaic(FrameImage stored, float gain, NormalStream noise, FrameImage image)
    {
        var (width, height, redX, redY) = (
            stored.Width,
            stored.Height,
            ((int)_sensor.Bayer - 1) & 1,
            ((int)_sensor.Bayer - 1) >> 1
        );
        int[][] rows = [.. Enumerable.Range(0, 6).Select(_ => new int[width + Vector<int>.Count + 2])];
        var (own, green, other) = (rows[3], rows[4], rows[5]);
        for (int y = 0, next = 0; y < height; y++)
        {
            for (; next <= Math.Min(y + 1, height - 1); next++)
            {
                var (raw, first) = (rows[next % 3], (next ^ redY) & 1);
                Read(stored, next, (first + redX, first + 1 - redX), gain, ref noise, raw.AsSpan(1));
                (raw[0], raw[width + 1]) = (raw[2], raw[width - 1]);
            }

            // A row has green and one colour of its own; the other colour lies in the rows beside it.
            var (above, here, below, blueRow) = (
                rows[(y > 0 ? y - 1 : 1) % 3],
                rows[y % 3],
                rows[(y + 1 < height ? y + 1 : y - 1) % 3],
                (y ^ redY) & 1
            );
            var isGreen = Vector.Equals(Vector<int>.Indices & Vector<int>.One, new Vector<int>(redX ^ blueRow ^ 1));
            for (var x = 0; x < width; x += Vector<int>.Count)
            {
                Vector<int> middle = new(here, x + 1),
                    across = new Vector<int>(here, x) + new Vector<int>(here, x + 2) + Vector<int>.One;
                var down = new Vector<int>(above, x + 1) + new Vector<int>(below, x + 1) + Vector<int>.One;
                var corners =
                    new Vector<int>(above, x)
                    + new Vector<int>(above, x + 2)
                    + new Vector<int>(below, x)
                    + new Vector<int>(below, x + 2)
                    + new Vector<int>(2);
                Vector.ConditionalSelect(isGreen, across >> 1, middle).CopyTo(own, x);
                Vector.ConditionalSelect(isGreen, middle, (across + down) >> 2).CopyTo(green, x);
                Vector.ConditionalSelect(isGreen, down >> 1, corners >> 2).CopyTo(other, x);
            }

            Encode(blueRow == 0 ? own : other, green, blueRow == 0 ? other : own, image, y);
        }
    }
}
