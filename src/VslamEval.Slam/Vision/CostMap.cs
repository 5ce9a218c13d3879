using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VslamEval.Slam;

/// <summary>
/// A template's normalised sum of squared differences (NSSD) at every position of a window. With both sides at
/// mean 0 and length 1 that is 2 - 2 · correlation: 0 for a perfect match, 2 for none.
/// </summary>
internal sealed class CostMap
{
    private float[] _costs = [];
    private int _stride;

    public Window Window { get; private set; }

    public float this[int u, int v] => _costs[(v - Window.Top) * _stride + u - Window.Left];

    /// <summary>The position of the least cost; null for an empty window.</summary>
    public (Pixel At, float Cost)? Best()
    {
        (Pixel At, float Cost)? best = null;
        for (var v = Window.Top; v <= Window.Bottom; v++)
        {
            for (var u = Window.Left; u <= Window.Right; u++)
            {
                best = this[u, v] < (best?.Cost ?? float.MaxValue) ? (new(u, v), this[u, v]) : best;
            }
        }

        return best;
    }

    /// <summary>Covers as much of the window as the template fits the image in. Each vector lane is a position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(SmoothImage image, Template template, Window window)
    {
        var (lanes, radius, size) = (Vector<float>.Count, template.Radius, 2 * template.Radius + 1);
        Window = window = window.Inside(image, radius);
        if (window.IsEmpty)
        {
            return;
        }

        _stride = (window.Width + lanes - 1) / lanes * lanes;
        _costs = _costs.Length >= _stride * window.Height ? _costs : new float[2 * _stride * window.Height];
        ref var pixels = ref MemoryMarshal.GetArrayDataReference(image.Pixels);
        for (var v = 0; v < window.Height; v++)
        {
            for (var u = 0; u < window.Width; u += lanes)
            {
                Vector<float> product = default,
                    sum = default,
                    squares = default;
                for (var y = 0; y < size; y++)
                {
                    var start = (nuint)((window.Top + v - radius + y) * image.Width + window.Left + u - radius);
                    foreach (var expected in template.Values.AsSpan(y * size, size))
                    {
                        var seen = Vector.LoadUnsafe(ref pixels, start++);
                        product = Vector.MultiplyAddEstimate(seen, new Vector<float>(expected), product);
                        squares = Vector.MultiplyAddEstimate(seen, seen, squares);
                        sum += seen;
                    }
                }

                // The floor keeps rounding in a flat area from passing for contrast.
                var energy = Vector.Max(squares - sum * sum / (size * size), new Vector<float>(4));
                (new Vector<float>(2) - 2 * product / Vector.SquareRoot(energy)).CopyTo(_costs, v * _stride + u);
            }
        }
    }
}
