using System.Numerics;
using System.Runtime.CompilerServices;
using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>
/// Finds where a patch lies in an image, and how it is warped, by Baker and Matthews's inverse compositional steps. The six
/// steepest-descent images are made orthogonal to the patch and to a constant, which takes contrast and brightness out of the fit.
/// </summary>
internal sealed class AffineAligner
{
    /// <summary>Beyond this stretch, one view has detail that the other lacks.</summary>
    public const float MaxStrain = 2;

    private const float MinCorrelation = 0.85f;

    // How hard a warp is held to the expected one, against the weight that the patch itself gives it.
    private const double WarpStiffness = 2;

    private readonly int _radius;
    private readonly int _length;

    // The patch with mean 0 and length 1, and then the six images, each padded with zeros to whole vectors.
    private readonly float[] _images;
    private readonly double[] _stiffness = new double[6];
    private readonly Matrix _factor = new(6, 6);
    private bool _isSound;

    // From the middle pixel to the feature. The patch is never resampled, which would blur it.
    private Pixel _offset;

    public AffineAligner(int radius)
    {
        (_radius, _length) = (
            radius,
            ((2 * radius + 1) * (2 * radius + 1) / Vector<float>.Count + 1) * Vector<float>.Count
        );
        _images = new float[7 * _length];
    }

    /// <summary>
    /// Takes a feature's patch, whose radius is one more than ours. With <paramref name="alongRow"/>, the warp leaves rows as they are,
    /// as it does between a pair's eyes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AffineAligner Load(Patch patch, bool alongRow = false)
    {
        var (size, wide) = (2 * _radius + 1, 2 * _radius + 3);
        var values = patch.Pixels;
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, wide * wide);
        _offset = new(patch.Centre.U - Math.Round(patch.Centre.U), patch.Centre.V - Math.Round(patch.Centre.V));
        for (int y = -_radius, i = 0; y <= _radius; y++)
        {
            for (int x = -_radius, at = (y + _radius + 1) * wide + 1; x <= _radius; x++, i++, at++)
            {
                var (byU, byV) = ((values[at + 1] - values[at - 1]) / 2, (values[at + wide] - values[at - wide]) / 2);
                (_images[i], _images[_length + i], _images[2 * _length + i]) = (values[at], byU, byV);
                (
                    _images[3 * _length + i],
                    _images[4 * _length + i],
                    _images[5 * _length + i],
                    _images[6 * _length + i]
                ) = (byU * x, byU * y, byV * x, byV * y);
            }
        }

        var scale = 1 / Centre(Image(0), size * size);
        _isSound = scale < 1;
        if (!_isSound)
        {
            // A flat patch. Its infinite scale would leave NaN in the padding, for every later one.
            return this;
        }

        Mix(Image(0), scale, Image(0), 0);
        for (var i = 1; i < 7; i++)
        {
            Centre(Image(i), size * size);
            Mix(Image(i), scale, Image(0), -scale * Dot(Image(i), Image(0)));
            for (var j = 1; j <= i; j++)
            {
                _factor[j - 1, i - 1] = Dot(Image(j), Image(i));
            }
        }

        var typical = (_factor[0, 0] + _factor[1, 1]) / 2 * size * size / 12;
        for (var i = 2; i < 6; i++)
        {
            _factor[i, i] += _stiffness[i] = (alongRow && i >= 4 ? 100 : WarpStiffness) * typical;
        }

        _isSound = Kernels.Best.TryCholesky(_factor);
        return this;
    }

    /// <summary>The best fit near the expected one; null where it leaves the image, does not settle, or is no likeness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sight? Align(SmoothImage image, Sight expected)
    {
        var (pixel, warp, _) = expected;
        Span<float> seen = stackalloc float[_length];
        Span<double> step = stackalloc double[6],
            total = stackalloc double[6];
        pixel = warp.Moved(pixel, -_offset.U, -_offset.V);
        for (var iteration = 0; _isSound && iteration < 15 && Sample(image, pixel, warp, seen); iteration++)
        {
            var length = Centre(seen, (2 * _radius + 1) * (2 * _radius + 1));
            if (!(length > 1))
            {
                return null;
            }

            for (var i = 0; i < 6; i++)
            {
                step[i] = Dot(Image(i + 1), seen) / length - _stiffness[i] * total[i];
            }

            Kernels.Best.Substitute(_factor, step);
            Kernels.Best.AddScaled(total, 1, step);
            warp *= new Warp(1 + (float)step[2], (float)step[3], (float)step[4], 1 + (float)step[5]).Inverse();
            pixel = warp.Moved(pixel, -step[0], -step[1]);
            if (step[0] * step[0] + step[1] * step[1] < (iteration < 8 ? 2e-4 : 4e-3))
            {
                return Dot(Image(0), seen) > MinCorrelation * length && warp.Strain < MaxStrain
                    ? new(warp.Moved(pixel, _offset.U, _offset.V), warp)
                    : null;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        var sum = Vector<float>.Zero;
        for (var i = 0; i < a.Length; i += Vector<float>.Count)
        {
            sum = Vector.MultiplyAddEstimate(new Vector<float>(a[i..]), new Vector<float>(b[i..]), sum);
        }

        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix(Span<float> target, float own, ReadOnlySpan<float> other, float share)
    {
        for (var i = 0; i < target.Length; i += Vector<float>.Count)
        {
            (own * new Vector<float>(target[i..]) + share * new Vector<float>(other[i..])).CopyTo(target[i..]);
        }
    }

    /// <summary>Takes the mean out of the first values, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Centre(Span<float> values, int count)
    {
        var sum = Vector<float>.Zero;
        for (var i = 0; i < values.Length; i += Vector<float>.Count)
        {
            sum += new Vector<float>(values[i..]);
        }

        var mean = new Vector<float>(Vector.Sum(sum) / count);
        for (var i = 0; i < values.Length; i += Vector<float>.Count)
        {
            (new Vector<float>(values[i..]) - mean).CopyTo(values[i..]);
        }

        values[count..].Clear();
        return MathF.Sqrt(Dot(values, values));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Image(int index) => _images.AsSpan(index * _length, _length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Sample(SmoothImage image, Pixel pixel, Warp warp, Span<float> seen)
    {
        var (reachU, reachV) = (
            _radius * (Math.Abs(warp.A) + Math.Abs(warp.B)) + 0.01,
            _radius * (Math.Abs(warp.C) + Math.Abs(warp.D)) + 0.01
        );
        if (
            !(
                pixel.U > reachU
                && pixel.V > reachV
                && pixel.U + reachU < image.Width - 1
                && pixel.V + reachV < image.Height - 1
            )
        )
        {
            return false;
        }

        // Offsets from a whole pixel keep a float's digits.
        var (left, top, width, pixels) = ((int)(pixel.U - reachU), (int)(pixel.V - reachV), image.Width, image.Pixels);
        var (first, next, radius) = (top * width + left, 0, _radius);
        for (var y = -radius; y <= radius; y++)
        {
            var (u, v) = (
                (float)(pixel.U - left) - warp.A * radius + warp.B * y,
                (float)(pixel.V - top) - warp.C * radius + warp.D * y
            );
            for (var x = -radius; x <= radius; x++, u += warp.A, v += warp.C)
            {
                var (column, row) = (float.ConvertToIntegerNative<int>(u), float.ConvertToIntegerNative<int>(v));
                var (at, across) = (first + row * width + column, u - column);
                var (above, below) = (
                    pixels[at] + across * (pixels[at + 1] - pixels[at]),
                    pixels[at + width] + across * (pixels[at + width + 1] - pixels[at + width])
                );
                seen[next++] = above + (v - row) * (below - above);
            }
        }

        return true;
    }
}
