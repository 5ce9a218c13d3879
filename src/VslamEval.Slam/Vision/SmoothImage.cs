using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval.Slam.Vision;

/// <summary>
/// A grey image as floats about zero, filtered with [1 2 1] / 4 along both axes. That damps noise and aliasing, and
/// widens the minimum of a matching cost enough for a quadratic to fit it.
/// </summary>
/// <remarks>
/// Both filters here are separable. For each row, the vertical pass fills a line buffer from index 1 on, the line's
/// end values are repeated on either side, and the horizontal pass reads the line.
/// </remarks>
internal sealed class SmoothImage(int width, int height)
{
    private const float MidGrey = 128;

    public int Width => width;

    public int Height => height;

    /// <summary>The values by rows, with room after the last for a vector load that starts inside the image.</summary>
    public float[] Pixels { get; } = new float[width * height + Vector<float>.Count];

    /// <summary>Takes an image of this size, and filters it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<byte> grey)
    {
        var line = NewLine(width);
        for (var y = 0; y < height; y++)
        {
            SumThreeRows(grey, y, line);
            RepeatEnds(line, width);

            // What the last vector writes beyond the row, the next row replaces.
            for (var x = 0; x < width; x += Vector<float>.Count)
            {
                var sum =
                    new Vector<float>(line, x) + 2 * new Vector<float>(line, x + 1) + new Vector<float>(line, x + 2);
                var centred = sum * (1 / 16f) - new Vector<float>(MidGrey);
                centred.CopyTo(Pixels, y * width + x);
            }
        }
    }

    /// <summary>
    /// Takes an image of twice the size, and filters it with [1 3 3 1] / 8 along both axes, so that a pixel's centre
    /// lies amid its four finer ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LoadHalved(SmoothImage finer)
    {
        var line = NewLine(finer.Width);
        for (var y = 0; y < height; y++)
        {
            finer.SumFourRows(2 * y, line);
            RepeatEnds(line, finer.Width);
            for (var x = 0; x < width; x++)
            {
                var sum = line[2 * x] + 3 * (line[2 * x + 1] + line[2 * x + 2]) + line[2 * x + 3];
                Pixels[y * width + x] = sum * (1 / 64f);
            }
        }
    }

    /// <summary>A buffer for one row, its two repeated ends, and the overhang of the last vector.</summary>
    private static float[] NewLine(int length) => new float[length + Vector<float>.Count + 2];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RepeatEnds(float[] line, int length)
    {
        line[0] = line[1];
        line[length + 1] = line[length];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreAsFloats(Vector<ushort> sums, Span<float> target)
    {
        var lower = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenLower(sums)));
        var upper = Vector.ConvertToSingle(Vector.AsVectorInt32(Vector.WidenUpper(sums)));
        lower.CopyTo(target);
        upper.CopyTo(target[Vector<float>.Count..]);
    }

    /// <summary>The vertical pass of [1 2 1] about a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumThreeRows(ReadOnlySpan<byte> grey, int y, float[] line)
    {
        var aboveStart = Math.Max(y - 1, 0) * width;
        var middleStart = y * width;
        var belowStart = Math.Min(y + 1, height - 1) * width;
        var lanes = Vector<byte>.Count;
        var x = 0;
        for (; x + lanes <= width; x += lanes)
        {
            var above = new Vector<byte>(grey[(aboveStart + x)..]);
            var middle = new Vector<byte>(grey[(middleStart + x)..]);
            var below = new Vector<byte>(grey[(belowStart + x)..]);
            var firstHalf = Vector.WidenLower(above) + (Vector.WidenLower(middle) << 1) + Vector.WidenLower(below);
            var secondHalf = Vector.WidenUpper(above) + (Vector.WidenUpper(middle) << 1) + Vector.WidenUpper(below);
            StoreAsFloats(firstHalf, line.AsSpan(x + 1));
            StoreAsFloats(secondHalf, line.AsSpan(x + 1 + lanes / 2));
        }

        for (; x < width; x++)
        {
            line[x + 1] = grey[aboveStart + x] + 2 * grey[middleStart + x] + grey[belowStart + x];
        }
    }

    /// <summary>The vertical pass of [1 3 3 1] about a row and the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumFourRows(int y, float[] line)
    {
        var pixels = Pixels;
        var aboveStart = Math.Max(y - 1, 0) * width;
        var firstStart = y * width;
        var secondStart = firstStart + width;
        var belowStart = Math.Min(y + 2, height - 1) * width;
        for (var x = 0; x < width; x += Vector<float>.Count)
        {
            var inner = new Vector<float>(pixels, firstStart + x) + new Vector<float>(pixels, secondStart + x);
            var sum = new Vector<float>(pixels, aboveStart + x) + 3 * inner + new Vector<float>(pixels, belowStart + x);
            sum.CopyTo(line, x + 1);
        }
    }
}
