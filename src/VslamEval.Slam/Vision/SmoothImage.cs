using System.Numerics;

namespace VslamEval.Slam;

/// <summary>
/// A grey image as floats about zero, filtered with [1 2 1]/4 each way. That damps noise and aliasing,
/// and widens the minimum of a matching cost enough for a quadratic to fit it.
/// </summary>
internal sealed class SmoothImage(int width, int height)
{
    private readonly float[] _rows = new float[width * height];

    public int Width => width;

    public int Height => height;

    /// <summary>By rows, with room after the last for a vector load that starts inside the image.</summary>
    public float[] Pixels { get; } = new float[width * height + Vector<float>.Count];

    public void Load(ReadOnlySpan<byte> grey)
    {
        for (var y = 0; y < height; y++)
        {
            var from = grey.Slice(y * width, width);
            var to = _rows.AsSpan(y * width, width);
            int before = from[0], here = from[0];
            for (var x = 0; x < to.Length; x++)
            {
                int after = from[Math.Min(x + 1, width - 1)];
                to[x] = before + 2 * here + after - 4 * 128;
                (before, here) = (here, after);
            }
        }

        for (var y = 0; y < height; y++)
        {
            var (above, at, below, x) = (Math.Max(y - 1, 0) * width, y * width, Math.Min(y + 1, height - 1) * width, 0);
            for (; x + Vector<float>.Count <= width; x += Vector<float>.Count)
            {
                ((new Vector<float>(_rows, above + x) + 2 * new Vector<float>(_rows, at + x) + new Vector<float>(_rows, below + x)) * (1 / 16f)).CopyTo(Pixels, at + x);
            }

            for (; x < width; x++)
            {
                Pixels[at + x] = (_rows[above + x] + 2 * _rows[at + x] + _rows[below + x]) / 16;
            }
        }
    }
}
