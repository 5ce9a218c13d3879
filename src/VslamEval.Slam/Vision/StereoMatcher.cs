using System.Runtime.CompilerServices;

namespace VslamEval.Slam.Vision;

/// <summary>
/// Finds a feature in both images of a parallel pair at once, as in section 3 of Funke and Pietzsch. A position is
/// (u, v, d): the left pixel, and the disparity.
/// </summary>
/// <remarks>
/// <para>
/// The cost of a position is the left template's NSSD at (u, v) plus the right one's at (u - d, v), so two cost maps
/// hold the whole volume. The match is the position of least cost within the ellipsoid eᵀΛe ≤ gate, where e is the
/// offset from the prediction and Λ the inverse of the innovation covariance.
/// </para>
/// <para>
/// For a left pixel, write e = a + t (0, 0, 1) with a = (Δu, Δv, 0), and let b = Λa. Then eᵀΛe is
/// aᵀb + 2 t b₃ + t² Λ₃₃. That is least at m = -b₃ / Λ₃₃, and within the gate for |t - m|² ≤ (gate - aᵀb) / Λ₃₃ + m².
/// So each left pixel has one interval of right columns to try.
/// </para>
/// <para>With <c>subpixel</c>, a <see cref="QuadraticFit"/> to the costs around the match refines it.</para>
/// </remarks>
internal sealed class StereoMatcher(ViewField field, SmoothImage left, SmoothImage right, int radius, bool subpixel)
{
    // The 99.9% quantile of chi-square with three degrees of freedom.
    private const double Gate = 16.27;

    private readonly Template _template = new(radius);
    private readonly CostMap _leftCosts = new();
    private readonly CostMap _rightCosts = new();

    // The whole rows by which a lens puts the feature of the present search lower in the right image.
    private int _rowShift;

    /// <summary>The area of the left image, in pixels, that a search with this covariance covers.</summary>
    public static double SearchArea(Matrix3d covariance)
    {
        var determinant = covariance[0, 0] * covariance[1, 1] - covariance[0, 1] * covariance[0, 1];
        return Math.PI * Gate * Math.Sqrt(determinant);
    }

    /// <summary>The (u, v, d) of the match inside the ellipsoid about the prediction, or null for none.</summary>
    public Vector3d? Search(Appearance inLeft, Appearance inRight, Vector3d predicted, Matrix3d covariance)
    {
        // Whole pixels are searched, so even a sure prediction must reach its neighbours.
        covariance += SearchEllipse.RoundingVariance * Matrix3d.Identity;
        if (!TryComputeCostMaps(inLeft, inRight, predicted, covariance))
        {
            return null;
        }

        if (LeastCostInEllipsoid(predicted, covariance.Inverse()) is not { } best)
        {
            return null;
        }

        Span<double> costsAround = stackalloc double[QuadraticFit.SampleCount];
        GatherCostsAround(best, costsAround);
        if (HasLowerNeighbour(costsAround))
        {
            // The position is on the ellipsoid's rim, with a better one just outside. That is a slope and no match.
            return null;
        }

        return subpixel ? Refine(inLeft, inRight, best, costsAround) : best.WithDisparity;
    }

    private static bool HasLowerNeighbour(ReadOnlySpan<double> costsAround)
    {
        foreach (var cost in costsAround)
        {
            if (cost < costsAround[QuadraticFit.MiddleSample])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Computes both images' costs over the ellipsoid's extent. False where either has none.</summary>
    private bool TryComputeCostMaps(Appearance inLeft, Appearance inRight, Vector3d predicted, Matrix3d covariance)
    {
        var (u, v, disparity) = predicted;
        var exactRowShift = RowShiftAt(predicted);
        _rowShift = (int)Math.Round(exactRowShift);

        var reachV = Reach(covariance[1, 1]);
        var leftWindow = Window.Around(u, v, Reach(covariance[0, 0]), reachV);
        if (!TryComputeCosts(_leftCosts, left, inLeft, leftWindow, offsetU: 0, offsetV: 0))
        {
            return false;
        }

        var rightColumnVariance = covariance[0, 0] - 2 * covariance[0, 2] + covariance[2, 2];
        var rightWindow = Window.Around(u - disparity, v + _rowShift, Reach(rightColumnVariance), reachV);
        return TryComputeCosts(_rightCosts, right, inRight, rightWindow, offsetU: 0, exactRowShift - _rowShift);
    }

    /// <summary>The ellipsoid's extent along an axis, and one pixel more for the neighbours of a match.</summary>
    private double Reach(double variance) => SearchEllipse.Reach(Gate, variance, left) + 1;

    /// <summary>The best whole-pixel position that matches in each image, and has costs all around it.</summary>
    private WholePosition? LeastCostInEllipsoid(Vector3d predicted, Matrix3d information)
    {
        var leftWindow = _leftCosts.Window.Shrunk(1);
        var rightWindow = _rightCosts.Window.Shrunk(1);
        var firstRow = Math.Max(leftWindow.Top, rightWindow.Top - _rowShift);
        var lastRow = Math.Min(leftWindow.Bottom, rightWindow.Bottom - _rowShift);
        WholePosition? best = null;
        var leastCost = float.MaxValue;
        for (var v = firstRow; v <= lastRow; v++)
        {
            for (var u = leftWindow.Left; u <= leftWindow.Right; u++)
            {
                var leftCost = _leftCosts[u, v];
                if (leftCost >= Math.Min(CostMap.MaxMatchCost, leastCost))
                {
                    continue;
                }

                var (from, to) = RightColumnsInEllipsoid(u, v, predicted, information);
                var firstColumn = Math.Max(rightWindow.Left, (int)Math.Ceiling(from));
                for (var uRight = firstColumn; uRight <= rightWindow.Right && uRight <= to; uRight++)
                {
                    var rightCost = _rightCosts[uRight, v + _rowShift];
                    var cost = leftCost + rightCost;
                    if (rightCost < CostMap.MaxMatchCost && cost < leastCost)
                    {
                        best = new WholePosition(u, v, uRight);
                        leastCost = cost;
                    }
                }
            }
        }

        return best;
    }

    /// <summary>The interval of right columns for a left pixel. Its ends are NaN outside the ellipsoid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double From, double To) RightColumnsInEllipsoid(
        int u,
        int v,
        in Vector3d predicted,
        in Matrix3d information
    )
    {
        var offset = new Vector3d(u - predicted.X, v - predicted.Y, 0);
        var weighted = information * offset;
        var likeliestOffset = -weighted.Z / information[2, 2];
        var slack = (Gate - offset.Dot(weighted)) / information[2, 2];
        var halfWidth = Math.Sqrt(slack + likeliestOffset * likeliestOffset);
        var likeliestColumn = u - predicted.Z - likeliestOffset;
        return (likeliestColumn - halfWidth, likeliestColumn + halfWidth);
    }

    /// <summary>
    /// Fits the quadratic twice. The cost is no true quadratic, which pulls a fit towards whole pixels. Templates drawn
    /// at the first estimate put the minimum near the middle sample, where that bias vanishes.
    /// </summary>
    private Vector3d? Refine(Appearance inLeft, Appearance inRight, WholePosition match, Span<double> costsAround)
    {
        if (QuadraticFit.Minimum(costsAround) is not { } offset)
        {
            return null;
        }

        var leftWindow = Window.Around(match.U, match.V, reachU: 1, reachV: 1);
        var rightWindow = Window.Around(match.URight, match.V + _rowShift, reachU: 1, reachV: 1);
        var rightOffsetV = offset.Y + RowShiftAt(match.WithDisparity) - _rowShift;

        // These positions had costs in the search, so the windows lie inside the images.
        TryComputeCosts(_leftCosts, left, inLeft, leftWindow, offset.X, offset.Y);
        TryComputeCosts(_rightCosts, right, inRight, rightWindow, offset.Z, rightOffsetV);
        GatherCostsAround(match, costsAround);
        if (QuadraticFit.Minimum(costsAround) is not { } remainder)
        {
            return null;
        }

        var total = offset + remainder;
        var u = match.U + total.X;
        return new Vector3d(u, match.V + total.Y, u - match.URight - total.Z);
    }

    /// <summary>
    /// Collects the 3x3x3 costs. Their third axis is the right column and not the disparity, so that no sample lies
    /// more than a pixel off in either image.
    /// </summary>
    private void GatherCostsAround(WholePosition middle, Span<double> costs)
    {
        for (var i = 0; i < QuadraticFit.SampleCount; i++)
        {
            var (byU, byV, byURight) = QuadraticFit.PositionOf(i);
            var leftCost = _leftCosts[middle.U + byU, middle.V + byV];
            var rightCost = _rightCosts[middle.URight + byURight, middle.V + _rowShift + byV];
            costs[i] = leftCost + rightCost;
        }
    }

    /// <summary>How many rows lower than in the left image a position lies in the right one.</summary>
    private double RowShiftAt(Vector3d position)
    {
        if (!field.HasCurvedEpipolarLines)
        {
            return 0;
        }

        var (u, v, disparity) = position;
        var ray = field.Camera.Unproject(new Pixel(u, v));
        var rightRow = field.EpipolarRowAt(ray, u - disparity);
        return double.IsFinite(rightRow) ? rightRow - v : 0;
    }

    /// <summary>False where the template has no contrast, or the window lies outside the image.</summary>
    private bool TryComputeCosts(
        CostMap costs,
        SmoothImage image,
        Appearance appearance,
        Window window,
        double offsetU,
        double offsetV
    )
    {
        var isDrawn = _template.TryDraw(appearance, offsetU, offsetV);
        costs.Compute(image, _template, window);
        return isDrawn && !costs.Window.IsEmpty;
    }

    /// <summary>A whole left pixel with a whole right column.</summary>
    private readonly record struct WholePosition(int U, int V, int URight)
    {
        public Vector3d WithDisparity => new(U, V, U - URight);
    }
}
