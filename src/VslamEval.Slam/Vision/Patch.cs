using System.Runtime.CompilerServices;

namespace VslamEval.Slam;

/// <summary>The surroundings of a feature as it was first seen. Templates are warped from it, so a track cannot drift.</summary>
internal sealed class Patch
{
    private readonly float[] _pixels;
    private readonly int _left;
    private readonly int _top;
    private readonly int _size;

    /// <summary>Beyond the image, the border's pixels repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Patch(SmoothImage image, Pixel centre, int radius)
    {
        (_left, _top, _size) = ((int)Math.Round(centre.U) - radius, (int)Math.Round(centre.V) - radius, 2 * radius + 1);
        (Centre, _pixels) = (centre, new float[_size * _size]);
        for (var y = 0; y < _size; y++)
        {
            var row = Math.Clamp(_top + y, 0, image.Height - 1) * image.Width;
            if (_left >= 0 && _left + _size <= image.Width)
            {
                image.Pixels.AsSpan(row + _left, _size).CopyTo(_pixels.AsSpan(y * _size));
                continue;
            }

            for (var x = 0; x < _size; x++)
            {
                _pixels[y * _size + x] = image.Pixels[row + Math.Clamp(_left + x, 0, image.Width - 1)];
            }
        }
    }

    public Pixel Centre { get; }

    /// <summary>By rows, about the whole pixel nearest the centre.</summary>
    public ReadOnlySpan<float> Pixels => _pixels;

    /// <summary>The bilinear value at a position of the first image.</summary>
    public float Sample(double u, double v)
    {
        var (x, y) = (Math.Clamp(u - _left, 0, _size - 1.001), Math.Clamp(v - _top, 0, _size - 1.001));
        var (at, across, down) = ((int)y * _size + (int)x, (float)(x - (int)x), (float)(y - (int)y));
        return float.Lerp(
            float.Lerp(_pixels[at], _pixels[at + 1], across),
            float.Lerp(_pixels[at + _size], _pixels[at + _size + 1], across),
            down
        );
    }
}
