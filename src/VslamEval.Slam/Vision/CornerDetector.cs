using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval.Slam;

/// <summary>Shi and Tomasi's corners: where the smaller eigenvalue of the gradients' second moments is large.</summary>
/// <param name="radius">Of the square over which they are summed.</param>
/// <param name="minStrength">In (grey levels a pixel)². It must be well above what sensor noise leaves after smoothing.</param>
internal sealed class CornerDetector(int radius, float minStrength = 6)
{
    // The weaker direction must have this share of the stronger, or the point slides along an edge.
    private const float MinRoundness = 0.15f;

    private Vector3[] _sums = [];

    /// <summary>The strongest corner of a window, if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Pixel Pixel, float Strength)? Best(SmoothImage image, Window window)
    {
        window = window.Inside(image, radius + 1);
        if (window.IsEmpty)
        {
            return null;
        }

        // Running sums of gx², gx gy and gy² over the window and its rim, after a first row and column of zeros.
        var (area, size) = (window.Shrunk(-radius), 2 * radius + 1);
        var stride = area.Width + 1;
        _sums = _sums.Length >= stride * (area.Height + 1) ? _sums : new Vector3[stride * (area.Height + 1)];
        Array.Clear(_sums, 0, stride);
        for (var y = 0; y < area.Height; y++)
        {
            var row = _sums[(y + 1) * stride] = Vector3.Zero;
            for (int x = 0, at = (area.Top + y) * image.Width + area.Left; x < area.Width; x++, at++)
            {
                var (gx, gy) = (
                    (image.Pixels[at + 1] - image.Pixels[at - 1]) / 2,
                    (image.Pixels[at + image.Width] - image.Pixels[at - image.Width]) / 2
                );
                row += new Vector3(gx * gx, gx * gy, gy * gy);
                _sums[(y + 1) * stride + x + 1] = _sums[y * stride + x + 1] + row;
            }
        }

        (Pixel Pixel, float Strength)? best = null;
        for (var y = 0; y < window.Height; y++)
        {
            for (int x = 0, at = y * stride; x < window.Width; x++, at++)
            {
                var moments =
                    (_sums[at + size * stride + size] - _sums[at + size * stride] - _sums[at + size] + _sums[at])
                    / (size * size);
                var (mean, half) = ((moments.X + moments.Z) / 2, (moments.X - moments.Z) / 2);
                var spread = MathF.Sqrt(half * half + moments.Y * moments.Y);
                if (mean - spread > (best?.Strength ?? minStrength) && mean - spread > MinRoundness * (mean + spread))
                {
                    best = (new(window.Left + x, window.Top + y), mean - spread);
                }
            }
        }

        return best;
    }
}
