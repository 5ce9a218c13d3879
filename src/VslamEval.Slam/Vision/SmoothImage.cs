using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval.Slam;

/// <summary>
/// A grey image as floats about zero, filtered with [1 2 1]/4 each way. That damps noise and aliasing,
/// and widens the minimum of a matching cost enough for a quadratic to fit it.
/// </summary>
internal sealed class SmoothImage(int width, int height)
{
    public int Width => width;

    public int Height => height;

    /// <summary>By rows, with room after the last for a vector load that starts inside the image.</summary>
    public float[] Pixels { get; } = new float[width * height + Vector<float>.Count];

    /// <summary>Filters an image of twice the size with [1 3 3 1]/8 each way, so that a pixel's centre lies amid its four finer ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadHalved(SmoothImage finer)
    {
        var (wide, from, line) = (finer.Width, finer.Pixels, new float[finer.Width + Vector<float>.Count + 2]);
        for (var y = 0; y < height; y++)
        {
            var (first, second, last) = (
                Math.Max(2 * y - 1, 0) * wide,
                2 * y * wide,
                Math.Min(2 * y + 2, finer.Height - 1) * wide
            );
            for (var x = 0; x < wide; x += Vector<float>.Count)
            {
                (
                    new Vector<float>(from, first + x)
                    + 3 * (new Vector<float>(from, second + x) + new Vector<float>(from, second + wide + x))
                    + new Vector<float>(from, last + x)
                ).CopyTo(line, x + 1);
            }

            (line[0], line[wide + 1]) = (line[1], line[wide]);
            for (var x = 0; x < width; x++)
            {
                Pixels[y * width + x] =
                    (line[2 * x] + 3 * (line[2 * x + 1] + line[2 * x + 2]) + line[2 * x + 3]) * (1 / 64f);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<byte> grey)
    {
        var (line, lanes) = (new float[width + Vector<float>.Count + 2], Vector<byte>.Count);
        for (var y = 0; y < height; y++)
        {
            var (above, at, below, x) = (Math.Max(y - 1, 0) * width, y * width, Math.Min(y + 1, height - 1) * width, 0);
            for (; x + lanes <= width; x += lanes)
            {
                Vector<byte> first = new(grey[(above + x)..]),
                    second = new(grey[(at + x)..]),
                    third = new(grey[(below + x)..]);
                Store(
                    Vector.WidenLower(first) + (Vector.WidenLower(second) << 1) + Vector.WidenLower(third),
                    line.AsSpan(x + 1)
                );
                Store(
                    Vector.WidenUpper(first) + (Vector.WidenUpper(second) << 1) + Vector.WidenUpper(third),
                    line.AsSpan(x + 1 + lanes / 2)
                );
            }

            for (; x < width; x++)
            {
                line[x + 1] = grey[above + x] + 2 * grey[at + x] + grey[below + x];
            }

            // What the last vector writes beyond the row, the next row replaces.
            (line[0], line[width + 1]) = (line[1], line[width]);
            for (x = 0; x < width; x += Vector<float>.Count)
            {
                (
                    (new Vector<float>(line, x) + 2 * new Vector<float>(line, x + 1) + new Vector<float>(line, x + 2))
                        * (1 / 16f)
                    - new Vector<float>(128)
                ).CopyTo(Pixels, at + x);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<ushort> sums, Span<float> target)
    {
        Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(sums))).CopyTo(target);
        Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(sums))).CopyTo(target[Vector<float>.Count..]);
    }
}
