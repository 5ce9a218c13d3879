using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VslamEval.Slam.Vision;

/// <summary>The whole pixel at which a template fits best, and its cost there.</summary>
internal readonly record struct CostMinimum(Pixel Pixel, float Cost);

/// <summary>A template's normalised sum of squared differences (NSSD) at every position of a window.</summary>
/// <remarks>
/// With the template T and the image square both at mean 0 and length 1, the NSSD is 2 - 2 · correlation: 0 for a
/// perfect match, and 2 for none. T has mean 0, so the n raw grey values I need no centring in the product, and
/// the correlation is Σ T I / sqrt(Σ I² - (Σ I)² / n). One pass gives all three sums.
/// </remarks>
internal sealed class CostMap
{
    /// <summary>The cost of two squares that have nothing in common.</summary>
    public const float Uncorrelated = 2;

    /// <summary>The cost up to which two squares match. It is a correlation of 0.8.</summary>
    public const float MaxMatchCost = 0.4f;

    // In grey levels². This floor keeps rounding in a flat area from passing for contrast.
    private const float MinEnergy = 4;

    private float[] _costs = [];
    private int _stride;

    /// <summary>The positions that have a cost.</summary>
    public Window Window { get; private set; }

    /// <summary>The cost with the template's middle on this pixel of the image.</summary>
    public float this[int u, int v] => _costs[(v - Window.Top) * _stride + u - Window.Left];

    /// <summary>The least cost, or null for an empty window.</summary>
    public CostMinimum? Best()
    {
        CostMinimum? best = null;
        var leastCost = float.MaxValue;
        for (var v = Window.Top; v <= Window.Bottom; v++)
        {
            for (var u = Window.Left; u <= Window.Right; u++)
            {
                if (this[u, v] < leastCost)
                {
                    leastCost = this[u, v];
                    best = new CostMinimum(new Pixel(u, v), leastCost);
                }
            }
        }

        return best;
    }

    /// <summary>Computes the costs over the part of the window where the template fits into the image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(SmoothImage image, Template template, Window window)
    {
        var radius = template.Radius;
        window = window.Inside(image, radius);
        Window = window;
        if (window.IsEmpty)
        {
            return;
        }

        var lanes = Vector<float>.Count;
        _stride = (window.Width + lanes - 1) / lanes * lanes;
        if (_costs.Length < _stride * window.Height)
        {
            _costs = new float[2 * _stride * window.Height];
        }

        for (var row = 0; row < window.Height; row++)
        {
            for (var column = 0; column < window.Width; column += lanes)
            {
                var costs = CostsFrom(image, template, window.Left + column - radius, window.Top + row - radius);
                costs.CopyTo(_costs, row * _stride + column);
            }
        }
    }

    /// <summary>The costs of neighbouring positions, one in each lane, given the first one's top left pixel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> CostsFrom(SmoothImage image, Template template, int left, int top)
    {
        var side = 2 * template.Radius + 1;
        ref var pixels = ref MemoryMarshal.GetArrayDataReference(image.Pixels);
        var product = Vector<float>.Zero;
        var sum = Vector<float>.Zero;
        var sumOfSquares = Vector<float>.Zero;
        for (var y = 0; y < side; y++)
        {
            var at = (nuint)((top + y) * image.Width + left);
            foreach (var expected in template.Values.AsSpan(y * side, side))
            {
                var seen = Vector.LoadUnsafe(ref pixels, at);
                product = Vector.MultiplyAddEstimate(seen, new Vector<float>(expected), product);
                sumOfSquares = Vector.MultiplyAddEstimate(seen, seen, sumOfSquares);
                sum += seen;
                at++;
            }
        }

        var energy = Vector.Max(sumOfSquares - sum * sum / (side * side), new Vector<float>(MinEnergy));
        return new Vector<float>(Uncorrelated) - 2 * product / Vector.SquareRoot(energy);
    }
}
