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

    /// <summary>The gradient of half the cost that is lost in the update that has just been made with these rows.</summary>
    /// <param name="state">Its points' <see cref="FilterPoint.Past"/> is brought up to date.</param>
    /// <param name="rows">The update's measurements.</param>
    /// <param name="direction">
    /// The gradient of log |t|, averaged over the earlier frames by the pull that each has yet to give. This frame is added to it.
    /// </param>
    public static double[] LostGradient(FilterState state, List<Linearised> rows, double[] direction)
    {
        var (gradient, latest, lost, left, own) = (new double[direction.Length], state.Latest, 0.0, 0.0, 0.0);
        void Add(int at, Vector3d value) =>
            (gradient[at], gradient[at + 1], gradient[at + 2]) = (
                gradient[at] + value.X,
                gradient[at + 1] + value.Y,
                gradient[at + 2] + value.Z
            );
        foreach (var (point, row) in WithPoints(state, rows))
        {
            var (anchor, rho, (before, leverage)) = (state.Poses[point.Anchor], point.Coordinates.Z, point.Past);
            var fromAnchor = latest.CameraFromWorld * anchor.CameraFromWorld.Inverse();

            // Both are transposed Jacobians. The one by t is ρ Π, for the projection's own Jacobian Π, and J(t) has the last column Π t.
            var (byPoint, bySlide) = (row.Block(0), row.Block(9));
            var after = before + byPoint * byPoint.Transposed();
            var (old, now) = (before.Inverse() * Vector3d.UnitZ, after.Inverse() * Vector3d.UnitZ);
            bool IsKnown(Vector3d covariance) => covariance.Z > 0 && Math.Sqrt(covariance.Z) < MaxDeviation * rho;
            point.Past = (
                after,
                rho == 0 ? leverage : leverage + byPoint * (bySlide.Transposed() * fromAnchor.Translation) / rho
            );

            // As all t grow by one factor, the old measurements pull by leverage · ΔΣ e₃.
            lost += IsKnown(old) ? leverage.Dot(old - now) : 0;
            if (IsKnown(now))
            {
                var pull = bySlide * (byPoint.Transposed() * now) / rho;
                (left, own) = (left + leverage.Dot(now), own + pull.Dot(fromAnchor.Translation));
                Add(latest.Index, pull);
                if (anchor.Index >= 0)
                {
                    Add(anchor.Index, -1 * (fromAnchor.Rotation.Inverse() * pull));
                    Add(anchor.Index + 3, -1 * (fromAnchor.Rotation.Inverse() * pull.Cross(fromAnchor.Translation)));
                }
            }
        }

        // Less than one point's pull is too little to tell a direction.
        var (result, total) = (
            Array.ConvertAll(direction, value => lost * value),
            Math.Max(1, Math.Abs(left) + Math.Abs(own))
        );
        for (var i = 0; i < direction.Length; i++)
        {
            direction[i] = (Math.Abs(left) * direction[i] + gradient[i]) / total;
        }

        return result;
    }

    private static IEnumerable<(FilterPoint, Linearised)> WithPoints(FilterState state, List<Linearised> rows) =>
        rows.Join(state.Points.Values, row => row.Columns[0], point => point.Index, (row, point) => (point, row));
}
