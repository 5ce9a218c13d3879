using System.Numerics;
using System.Runtime.CompilerServices;
using VslamEval.Imaging;

namespace VslamEval.Sensors;

/// <summary>
/// The light-sensitive part of the <see cref="SensorModel"/>, which derives its formulas. It turns stored sRGB bytes
/// into the noisy 16-bit levels that a sensor would read out.
/// </summary>
internal sealed class PixelArray
{
    /// <summary>The light meter looks at every seventh pixel, which is plenty for a mean.</summary>
    private const int MeteringStride = 7;

    // The luminance of linear sRGB, after Rec. 709.
    private const double RedLuminance = 0.2126;
    private const double GreenLuminance = 0.7152;
    private const double BlueLuminance = 0.0722;

    private static readonly float[] LightOfByte =
    [
        .. Enumerable.Range(0, 256).Select(code => (float)Srgb.Decode(code / 255.0)),
    ];

    private readonly float[] _vignetting;
    private readonly float[] _normalQuantiles;
    private readonly float _shotVarianceAtWhite;
    private readonly float _readVariance;

    public PixelArray(Sensor sensor, Camera camera)
    {
        _vignetting = VignettingMap.Compute(camera, sensor.Vignetting);
        _shotVarianceAtWhite = (float)(sensor.ShotNoise * sensor.ShotNoise);
        _readVariance = (float)(sensor.ReadNoise * sensor.ReadNoise);

        // A sensor without noise looks its draws up in zeros, which saves computing the quantiles.
        var hasNoise = sensor.ShotNoise + sensor.ReadNoise > 0;
        _normalQuantiles = hasNoise
            ? Array.ConvertAll(NormalStream.Quantiles, quantile => (float)quantile)
            : new float[ushort.MaxValue + 1];
    }

    /// <summary>The mean luminance that reaches the sensor from a stored colour image, after vignetting.</summary>
    public double MeanLight(FrameImage stored)
    {
        var sum = 0.0;
        var count = 0;
        for (var pixel = 0; pixel < _vignetting.Length; pixel += MeteringStride)
        {
            var red = LightOfByte[stored.Pixels[3 * pixel]];
            var green = LightOfByte[stored.Pixels[3 * pixel + 1]];
            var blue = LightOfByte[stored.Pixels[3 * pixel + 2]];
            var luminance = RedLuminance * red + GreenLuminance * green + BlueLuminance * blue;
            sum += _vignetting[pixel] * luminance;
            count++;
        }

        return sum / count;
    }

    /// <summary>Reads out one row, with one colour for each pixel.</summary>
    /// <param name="stored">The stored colour image.</param>
    /// <param name="y">The row.</param>
    /// <param name="filters">The colours that the row's pixels measure.</param>
    /// <param name="gain">The factor of the exposure.</param>
    /// <param name="noise">The image's random stream. It advances by one number for each pixel.</param>
    /// <param name="levels">Gets the row's levels. Up to a vector more than the row's width is written.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRow(
        FrameImage stored,
        int y,
        RowFilters filters,
        float gain,
        ref NormalStream noise,
        Span<int> levels
    )
    {
        var width = stored.Width;
        var storedRow = stored.Row(y);
        var vignetting = _vignetting.AsSpan(y * width, width);
        Span<float> lights = stackalloc float[width + Vector<float>.Count];
        Span<float> normals = stackalloc float[width + Vector<float>.Count];

        // The table look-ups are scalar, so they get a loop of their own. Local copies can stay in registers there.
        var lightOfByte = LightOfByte;
        var quantiles = _normalQuantiles;
        var stream = noise;
        for (var x = 0; x < vignetting.Length; x++)
        {
            var channel = (x & 1) == 0 ? filters.Even : filters.Odd;
            lights[x] = vignetting[x] * lightOfByte[storedRow[3 * x + channel]];
            normals[x] = quantiles[stream.Next()];
        }

        noise = stream;
        ExposeAndDigitise(lights, normals, width, gain, levels);
    }

    /// <summary>Applies the gain, adds the noise, clips and rounds, for a vector of pixels at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ExposeAndDigitise(
        ReadOnlySpan<float> lights,
        ReadOnlySpan<float> normals,
        int width,
        float gain,
        Span<int> levels
    )
    {
        var shotVarianceAtWhite = _shotVarianceAtWhite;
        var readVariance = new Vector<float>(_readVariance);
        var halfLevel = new Vector<float>(0.5f);
        for (var x = 0; x < width; x += Vector<float>.Count)
        {
            var exposed = gain * new Vector<float>(lights[x..]);
            var standardDeviation = Vector.SquareRoot(shotVarianceAtWhite * exposed + readVariance);
            var noisy = exposed + new Vector<float>(normals[x..]) * standardDeviation;
            var clipped = Vector.ClampNative(noisy, Vector<float>.Zero, Vector<float>.One);
            var rounded = Vector.ConvertToInt32Native(LevelRow.White * clipped + halfLevel);
            rounded.CopyTo(levels[x..]);
        }
    }
}
