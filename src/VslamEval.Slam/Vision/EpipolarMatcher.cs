namespace VslamEval.Slam.Vision;

/// <summary>Finds a new feature of the left image in the right one, with no knowledge of its depth.</summary>
/// <remarks>
/// The feature lies on its epipolar curve, which is its own row unless the lens distorts. The unwarped patch is
/// compared with every column of that curve up to a disparity of a quarter of the image's width. The parabola through
/// the least cost c₀ and its neighbours c₋ and c₊ has its minimum (c₋ - c₊) / (2 (c₋ - 2c₀ + c₊)) columns to the right.
/// </remarks>
internal sealed class EpipolarMatcher(ViewField field, SmoothImage right, int radius, bool subpixel)
{
    // A curved epipolar line is followed in level pieces of this many columns.
    private const int PieceLength = 4;
    private const double PieceMiddle = (PieceLength - 1) / 2.0;

    // Columns within this distance of the best one belong to its own dip, and are no rivals.
    private const int DipRadius = 3;

    // A unique match is a very good one, and every rival costs at least this factor and this margin more.
    private const float MaxUniqueCost = CostMap.MaxMatchCost / 2;
    private const double RivalFactor = 1.5;
    private const double RivalMargin = 0.08;

    private readonly Template _template = new(radius);
    private readonly CostMap _pieceCosts = new();
    private readonly int _maxDisparity = field.Camera.Width / 4;

    /// <summary>
    /// The disparity of the feature at a left pixel, or null where it has no match. With <paramref name="unique"/>, a
    /// rival match on the curve refuses it.
    /// </summary>
    public double? FindDisparity(Patch patch, Pixel pixel, bool unique)
    {
        // The range has room for the neighbours of a match at either end.
        var leftColumn = (int)Math.Round(pixel.U);
        var firstColumn = Math.Max(radius, leftColumn - _maxDisparity - 1);
        var lastColumn = Math.Min(right.Width - 1 - radius, leftColumn + 2);
        Span<float> costs = stackalloc float[Math.Max(0, lastColumn - firstColumn + 1)];
        ComputeCosts(patch, pixel, firstColumn, costs);

        var best = IndexOfLeast(costs);
        var isAtAnEnd = best == 0 || best == costs.Length - 1;
        if (isAtAnEnd || costs[best] > CostMap.MaxMatchCost)
        {
            return null;
        }

        if (unique && IsAmbiguous(costs, best))
        {
            return null;
        }

        var wholeDisparity = leftColumn - firstColumn - best;
        if (!subpixel)
        {
            return wholeDisparity;
        }

        var before = costs[best - 1];
        var after = costs[best + 1];
        var vertexOffset = (before - after) / (2 * (before - 2 * costs[best] + after));
        return wholeDisparity - vertexOffset;
    }

    private static int IndexOfLeast(ReadOnlySpan<float> costs)
    {
        var best = 0;
        for (var i = 1; i < costs.Length; i++)
        {
            if (costs[i] < costs[best])
            {
                best = i;
            }
        }

        return best;
    }

    private static bool IsAmbiguous(ReadOnlySpan<float> costs, int best)
    {
        var rivalCost = CostMap.Uncorrelated;
        for (var i = 0; i < costs.Length; i++)
        {
            if (Math.Abs(i - best) > DipRadius)
            {
                rivalCost = Math.Min(rivalCost, costs[i]);
            }
        }

        return costs[best] > MaxUniqueCost || rivalCost < RivalFactor * costs[best] + RivalMargin;
    }

    /// <summary>Fills in the cost of each column along the curve. Columns out of view count as uncorrelated.</summary>
    private void ComputeCosts(Patch patch, Pixel pixel, int firstColumn, Span<float> costs)
    {
        costs.Fill(CostMap.Uncorrelated);
        var appearance = Appearance.Unwarped(patch, pixel);
        if (!field.HasCurvedEpipolarLines)
        {
            ComputePiece(appearance, pixel, firstColumn, pixel.V, costs);
            return;
        }

        var ray = field.Camera.Unproject(pixel);
        for (var start = 0; start < costs.Length; start += PieceLength)
        {
            var column = firstColumn + start;
            var row = field.EpipolarRowAt(ray, column + PieceMiddle);
            var length = Math.Min(PieceLength, costs.Length - start);
            ComputePiece(appearance, pixel, column, row, costs.Slice(start, length));
        }
    }

    /// <summary>Fills in the costs along a row, which need not be a whole one.</summary>
    private void ComputePiece(Appearance appearance, Pixel pixel, int firstColumn, double row, Span<float> costs)
    {
        if (!double.IsFinite(row))
        {
            return;
        }

        // The template keeps the feature's fraction of a column, so that whole columns are whole disparities.
        var wholeRow = (int)Math.Round(row);
        if (!_template.TryDraw(appearance, pixel.U - (int)Math.Round(pixel.U), row - wholeRow))
        {
            return;
        }

        _pieceCosts.Compute(
            right,
            _template,
            new Window(firstColumn, wholeRow, firstColumn + costs.Length - 1, wholeRow)
        );
        if (_pieceCosts.Window.IsEmpty)
        {
            return;
        }

        for (var i = 0; i < costs.Length; i++)
        {
            costs[i] = _pieceCosts[firstColumn + i, wholeRow];
        }
    }
}
