using System.Runtime.CompilerServices;

namespace VslamEval.Slam.Vision;

/// <summary>
/// The surroundings of a feature as it was first seen. Templates are warped from it, so a track cannot drift.
/// </summary>
internal sealed class Patch
{
    // A sample stays just short of the last row and column, since it also reads the next ones.
    private const double LastSampleInset = 1.001;

    private readonly float[] _pixels;
    private readonly int _left;
    private readonly int _top;
    private readonly int _side;

    /// <summary>Copies a square of an image. Beyond the image, the border's pixels repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Patch(SmoothImage image, Pixel centre, int radius)
    {
        Centre = centre;
        _left = (int)Math.Round(centre.U) - radius;
        _top = (int)Math.Round(centre.V) - radius;
        _side = 2 * radius + 1;
        _pixels = new float[_side * _side];

        var fitsAcross = _left >= 0 && _left + _side <= image.Width;
        for (var y = 0; y < _side; y++)
        {
            var rowStart = Math.Clamp(_top + y, 0, image.Height - 1) * image.Width;
            if (fitsAcross)
            {
                image.Pixels.AsSpan(rowStart + _left, _side).CopyTo(_pixels.AsSpan(y * _side));
                continue;
            }

            for (var x = 0; x < _side; x++)
            {
                var column = Math.Clamp(_left + x, 0, image.Width - 1);
                _pixels[y * _side + x] = image.Pixels[rowStart + column];
            }
        }
    }

    /// <summary>The feature's position in the first image.</summary>
    public Pixel Centre { get; }

    /// <summary>The grey values by rows, about the whole pixel nearest the centre.</summary>
    public ReadOnlySpan<float> Pixels => _pixels;

    /// <summary>The radius that leaves room for a template at any rotation and at the furthest zoom.</summary>
    public static int RadiusForWarping(int templateRadius) => 5 * templateRadius / 2 + 2;

    /// <summary>The bilinear value at a position of the first image.</summary>
    public float Sample(double u, double v)
    {
        var x = Math.Clamp(u - _left, 0, _side - LastSampleInset);
        var y = Math.Clamp(v - _top, 0, _side - LastSampleInset);
        var at = (int)y * _side + (int)x;
        var across = (float)(x - (int)x);
        var down = (float)(y - (int)y);
        var above = float.Lerp(_pixels[at], _pixels[at + 1], across);
        var below = float.Lerp(_pixels[at + _side], _pixels[at + _side + 1], across);
        return float.Lerp(above, below, down);
    }
}
