using System.Numerics;
using System.Runtime.CompilerServices;

namespace VslamEval.Slam.Vision;

/// <summary>A corner, with the smaller eigenvalue of its structure tensor in (grey levels a pixel)².</summary>
internal readonly record struct Corner(Pixel Pixel, float Strength);

/// <summary>Finds Shi and Tomasi's corners.</summary>
/// <remarks>
/// The structure tensor [a b; b c] is the mean of [gx² gx·gy; gx·gy gy²] over a square, for the image gradient g. Its
/// eigenvalues are (a + c) / 2 ± sqrt(((a - c) / 2)² + b²). A shift of the square in any direction changes it by at
/// least the smaller one, so that is a corner's strength. The means come from an integral image.
/// </remarks>
/// <param name="radius">The radius of the square.</param>
/// <param name="minStrength">It must be well above what sensor noise leaves after smoothing.</param>
internal sealed class CornerDetector(int radius, float minStrength = 6)
{
    // The weaker direction must have this share of the stronger, or the point slides along an edge.
    private const float MinEigenvalueRatio = 0.15f;

    // Running sums of (gx², gx·gy, gy²), after a first row and a first column of zeros.
    private Vector3[] _integral = [];

    /// <summary>The radius of a square that is a little smaller than the templates cut at its corners.</summary>
    public static int RadiusForTemplate(int templateRadius) => Math.Max(2, templateRadius - 2);

    /// <summary>The strongest corner of each cell that holds none of the given pixels, strongest first.</summary>
    public List<Corner> BestOfEmptyCells(SmoothImage image, ImageGrid grid, IEnumerable<Pixel> occupants, int margin)
    {
        var occupiedCells = occupants.Select(grid.CellOf).ToHashSet();
        var corners = new List<Corner>();
        for (var cell = 0; cell < grid.Count; cell++)
        {
            if (!occupiedCells.Contains(cell) && Best(image, grid[cell].Inside(image, margin)) is { } corner)
            {
                corners.Add(corner);
            }
        }

        return [.. corners.OrderByDescending(corner => corner.Strength)];
    }

    /// <summary>The strongest corner of a window, if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Corner? Best(SmoothImage image, Window window)
    {
        window = window.Inside(image, radius + 1);
        if (window.IsEmpty)
        {
            return null;
        }

        var stride = Integrate(image, window.Grown(radius));
        var side = 2 * radius + 1;
        var integral = _integral;
        Corner? best = null;
        var strengthToBeat = minStrength;
        for (var y = 0; y < window.Height; y++)
        {
            for (var x = 0; x < window.Width; x++)
            {
                var topLeft = y * stride + x;
                var bottomLeft = topLeft + side * stride;
                var sum =
                    integral[bottomLeft + side] - integral[bottomLeft] - integral[topLeft + side] + integral[topLeft];
                var tensor = sum / (side * side);

                var meanEigenvalue = (tensor.X + tensor.Z) / 2;
                var halfDifference = (tensor.X - tensor.Z) / 2;
                var spread = MathF.Sqrt(halfDifference * halfDifference + tensor.Y * tensor.Y);
                var smaller = meanEigenvalue - spread;
                var larger = meanEigenvalue + spread;
                if (smaller > strengthToBeat && smaller > MinEigenvalueRatio * larger)
                {
                    best = new Corner(new Pixel(window.Left + x, window.Top + y), smaller);
                    strengthToBeat = smaller;
                }
            }
        }

        return best;
    }

    /// <summary>Fills the integral image over an area, and returns the length of its rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Integrate(SmoothImage image, Window area)
    {
        var stride = area.Width + 1;
        var length = stride * (area.Height + 1);
        if (_integral.Length < length)
        {
            _integral = new Vector3[length];
        }

        var integral = _integral;
        var pixels = image.Pixels;
        var width = image.Width;
        Array.Clear(integral, 0, stride);
        for (var y = 0; y < area.Height; y++)
        {
            var rowStart = (area.Top + y) * width + area.Left;
            var rowSum = Vector3.Zero;
            integral[(y + 1) * stride] = Vector3.Zero;
            for (var x = 0; x < area.Width; x++)
            {
                var at = rowStart + x;
                var gx = (pixels[at + 1] - pixels[at - 1]) / 2;
                var gy = (pixels[at + width] - pixels[at - width]) / 2;
                rowSum += new Vector3(gx * gx, gx * gy, gy * gy);
                integral[(y + 1) * stride + x + 1] = integral[y * stride + x + 1] + rowSum;
            }
        }

        return stride;
    }
}
