namespace VslamEval.Slam;

/// <summary>Finds a feature in both images of a parallel pair at once. A position is (u, v, d): the left pixel, and the disparity.</summary>
internal sealed class StereoMatcher(ViewField field, SmoothImage left, SmoothImage right, int radius, bool subpixel)
{
    /// <summary>A correlation of 0.8, in each eye.</summary>
    public const float MaxCost = 0.4f;

    // The 99.9% quantile of chi-square with three degrees of freedom.
    private const double Gate = 16.27;

    private readonly Template _template = new(radius);
    private readonly CostMap _leftCosts = new();
    private readonly CostMap _rightCosts = new();

    // The whole rows by which a lens puts the feature lower in the right image.
    private int _lower;

    /// <summary>The pixels of the left image that a search with this covariance covers.</summary>
    public static double SearchArea(Matrix3d covariance) =>
        Math.PI * Gate * Math.Sqrt(covariance[0, 0] * covariance[1, 1] - covariance[0, 1] * covariance[0, 1]);

    /// <summary>The least summed cost of both eyes inside the ellipsoid about the prediction, if it is a match.</summary>
    public Vector3d? Search(Appearance inLeft, Appearance inRight, Vector3d predicted, Matrix3d covariance)
    {
        // Whole pixels are searched, so even a sure prediction must reach its neighbours.
        covariance += 1.0 / 12 * Matrix3d.Identity;
        double Reach(double variance) => Math.Min(Math.Sqrt(Gate * variance), left.Width / 6.0) + 1;
        var reachV = Reach(covariance[1, 1]);
        var lower = Lower(predicted);
        _lower = (int)Math.Round(lower);
        var rightVariance = covariance[0, 0] - 2 * covariance[0, 2] + covariance[2, 2];
        if (
            !Compute(_leftCosts, left, inLeft, Window.Around(predicted.X, predicted.Y, Reach(covariance[0, 0]), reachV))
            || !Compute(
                _rightCosts,
                right,
                inRight,
                Window.Around(predicted.X - predicted.Z, predicted.Y + _lower, Reach(rightVariance), reachV),
                0,
                lower - _lower
            )
        )
        {
            return null;
        }

        var information = covariance.Inverse();
        var (inner, innerRight) = (_leftCosts.Window.Shrunk(1), _rightCosts.Window.Shrunk(1));
        var best = (Cost: float.MaxValue, U: 0, V: 0, URight: 0);
        for (
            var v = Math.Max(inner.Top, innerRight.Top - _lower);
            v <= Math.Min(inner.Bottom, innerRight.Bottom - _lower);
            v++
        )
        {
            for (var u = inner.Left; u <= inner.Right; u++)
            {
                if (_leftCosts[u, v] >= Math.Min(MaxCost, best.Cost))
                {
                    continue;
                }

                // Along d, the ellipsoid is the interval where this quadratic stays within the gate.
                var offset = new Vector3d(u - predicted.X, v - predicted.Y, 0);
                var pull = information * offset;
                var middle = -pull.Z / information[2, 2];
                var half = Math.Sqrt((Gate - offset.Dot(pull)) / information[2, 2] + middle * middle);
                var centre = u - predicted.Z - middle;
                for (
                    var uRight = Math.Max(innerRight.Left, (int)Math.Ceiling(centre - half));
                    uRight <= innerRight.Right && uRight <= centre + half;
                    uRight++
                )
                {
                    if (
                        _rightCosts[uRight, v + _lower] < MaxCost
                        && _leftCosts[u, v] + _rightCosts[uRight, v + _lower] is var cost
                        && cost < best.Cost
                    )
                    {
                        best = (cost, u, v, uRight);
                    }
                }
            }
        }

        return best.Cost == float.MaxValue ? null : Finish(inLeft, inRight, best.U, best.V, best.URight);
    }

    /// <summary>The disparity of a new feature, from its whole epipolar curve. With <paramref name="unique"/>, a rival on it refuses it.</summary>
    public double? FindDisparity(Patch patch, Pixel pixel, double maxDisparity, bool unique)
    {
        var (appearance, u, rowAt) = (
            Appearance.Unwarped(patch, pixel),
            (int)Math.Round(pixel.U),
            field.EpipolarCurve(pixel)
        );
        var (first, last) = (Math.Max(radius, u - (int)maxDisparity - 1), Math.Min(right.Width - 1 - radius, u + 2));
        Span<float> costs = stackalloc float[Math.Max(0, last - first + 1)];
        costs.Fill(2);
        for (int start = first, stretch = rowAt is null ? costs.Length : 4; start <= last; start += stretch)
        {
            var (end, row) = (Math.Min(last, start + stretch - 1), rowAt?.Invoke(start + 1.5) ?? pixel.V);
            var v = (int)Math.Round(row);
            var isSeen =
                double.IsFinite(row)
                && Compute(_rightCosts, right, appearance, new(start, v, end, v), pixel.U - u, row - v);
            for (var column = start; isSeen && column <= end; column++)
            {
                costs[column - first] = _rightCosts[column, v];
            }
        }

        var (best, rival) = (0, 2f);
        for (var i = 1; i < costs.Length; i++)
        {
            best = costs[i] < costs[best] ? i : best;
        }

        for (var i = 0; i < costs.Length; i++)
        {
            rival = Math.Abs(i - best) > 3 ? Math.Min(rival, costs[i]) : rival;
        }

        if (
            best == 0
            || best == costs.Length - 1
            || costs[best] > (unique ? MaxCost / 2 : MaxCost)
            || (unique && rival < 1.5 * costs[best] + 0.08)
        )
        {
            return null;
        }

        var (before, after) = (costs[best - 1], costs[best + 1]);
        return u - first - best - (subpixel ? (before - after) / (2 * (before - 2 * costs[best] + after)) : 0);
    }

    private double Lower(Vector3d at) =>
        field.EpipolarCurve(new(at.X, at.Y))?.Invoke(at.X - at.Z) is { } row && double.IsFinite(row) ? row - at.Y : 0;

    private Vector3d? Finish(Appearance inLeft, Appearance inRight, int u, int v, int uRight)
    {
        // A best position on the ellipsoid's rim, with a better one just outside, is a slope and no match.
        Span<double> costs = stackalloc double[27];
        Gather(costs, u, v, uRight);
        foreach (var cost in costs)
        {
            if (cost < costs[13])
            {
                return null;
            }
        }

        if (!subpixel)
        {
            return new(u, v, u - uRight);
        }

        if (QuadraticFit.Minimum(costs) is not { } offset)
        {
            return null;
        }

        // The cost is no true quadratic, which pulls a fit towards whole pixels. Templates drawn at the estimate put the minimum where that bias vanishes.
        Compute(_leftCosts, left, inLeft, Window.Around(u, v, 1, 1), offset.X, offset.Y);
        Compute(
            _rightCosts,
            right,
            inRight,
            Window.Around(uRight, v + _lower, 1, 1),
            offset.Z,
            offset.Y + Lower(new(u, v, u - uRight)) - _lower
        );
        Gather(costs, u, v, uRight);
        return QuadraticFit.Minimum(costs) is { } rest && offset + rest is var total
            ? new(u + total.X, v + total.Y, u + total.X - uRight - total.Z)
            : null;
    }

    // The third axis is the right column u - d, so that no sample lies more than a pixel off in either eye.
    private void Gather(Span<double> costs, int u, int v, int uRight)
    {
        for (var i = 0; i < 27; i++)
        {
            costs[i] =
                _leftCosts[u + i % 3 - 1, v + i / 3 % 3 - 1]
                + _rightCosts[uRight + i / 9 - 1, v + _lower + i / 3 % 3 - 1];
        }
    }

    private bool Compute(
        CostMap costs,
        SmoothImage image,
        Appearance appearance,
        Window window,
        double offsetU = 0,
        double offsetV = 0
    )
    {
        var drawn = _template.Draw(appearance, offsetU, offsetV);
        costs.Compute(image, _template, window);
        return drawn && !costs.Window.IsEmpty;
    }
}
