namespace VslamEval.Slam;

/// <summary>
/// What a filter loses, on average, by linearising for good. A measurement is bilinear in a point's ρ and a pose's translation t. When later frames
/// move the point by δ, the true cost of an old measurement holds ½|J(t) δ|², which pulls t shorter; with J frozen, that pull is gone. It has
/// the same sign for every point, so more points do not average it out. Since E[δδᵀ] is the fall in the point's covariance, it can be put back.
/// </summary>
internal static class LinearisationBias
{
    // The expansion holds only for a depth that is already known to this share of itself.
    private const double MaxDeviation = 0.25;

    /// <summary>Takes note of new points' first measurements.</summary>
    public static void Begin(FilterState state, List<Linearised> rows)
    {
        foreach (var (point, row) in WithPoints(state, rows))
        {
            point.Past = (row.Block(0) * row.Block(0).Transposed(), default);
        }
    }

    /// <summary>The gradient of half the cost that is lost in one update. It acts on the latest pose, with which the marginalised ones would have moved.</summary>
    /// <param name="state">After the update. Its points' <see cref="FilterPoint.Past"/> is brought up to date.</param>
    /// <param name="size">Of the state.</param>
    /// <param name="rows">The update's measurements.</param>
    /// <param name="variance">Of the noise, as a multiple of that which the rows assume.</param>
    public static double[] LostGradient(FilterState state, int size, List<Linearised> rows, double variance)
    {
        var (gradient, latest) = (new double[size], state.Latest);
        void Add(int at, Vector3d value) => (gradient[at], gradient[at + 1], gradient[at + 2]) = (gradient[at] + value.X, gradient[at + 1] + value.Y, gradient[at + 2] + value.Z);
        foreach (var (point, row) in WithPoints(state, rows))
        {
            var (anchor, rho, (before, leverage)) = (state.Poses[point.Anchor], point.Coordinates.Z, point.Past);
            var fromAnchor = latest.CameraFromWorld * anchor.CameraFromWorld.Inverse();

            // Both are transposed Jacobians. The one by t is ρ Π, for the projection's own Jacobian Π, and J(t) has the last column Π t.
            var (byPoint, bySlide) = (row.Block(0), row.Block(9));
            var after = before + byPoint * byPoint.Transposed();
            var (old, now) = (before.Inverse() * Vector3d.UnitZ, after.Inverse() * Vector3d.UnitZ);
            var pull = bySlide * (byPoint.Transposed() * now) / rho;

            // As all t grow by one factor, the old measurements pull by leverage · ΔΣ e₃. That is taken as a share of this one's own pull.
            var share = variance * Math.Clamp(leverage.Dot(old - now) / pull.Dot(fromAnchor.Translation), 0, 1);
            point.Past = (after, rho == 0 ? leverage : leverage + byPoint * (bySlide.Transposed() * fromAnchor.Translation) / rho);
            if (old.Z > 0 && Math.Sqrt(old.Z) < MaxDeviation * rho && share > 0)
            {
                Add(latest.Index, share * pull);
                if (anchor.Index >= 0)
                {
                    Add(anchor.Index, -share * (fromAnchor.Rotation.Inverse() * pull));
                    Add(anchor.Index + 3, -share * (fromAnchor.Rotation.Inverse() * pull.Cross(fromAnchor.Translation)));
                }
            }
        }

        return gradient;
    }

    private static IEnumerable<(FilterPoint, Linearised)> WithPoints(FilterState state, List<Linearised> rows) =>
        rows.Join(state.Points.Values, row => row.Columns[0], point => point.Index, (row, point) => (point, row));
}
