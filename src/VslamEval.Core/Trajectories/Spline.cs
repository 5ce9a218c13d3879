namespace VslamEval;

/// <summary>
/// The natural cubic spline through keyframes. Rotations get their rates from the same equations, and follow the cumulative
/// Bézier curve of Kim, Kim and Shin, which meets those rates exactly.
/// </summary>
internal sealed class Spline
{
    private readonly IReadOnlyList<Keyframe> _keyframes;
    private readonly Vector3d[] _linear;
    private readonly Vector3d[] _angular;

    public Spline(IReadOnlyList<Keyframe> keyframes)
    {
        _keyframes = keyframes;
        _linear = Rates((from, to) => to.Translation - from.Translation);
        _angular = Rates((from, to) => (from.Rotation.Inverse() * to.Rotation).Log());
    }

    /// <summary>At a fraction of the way from a keyframe to the next.</summary>
    public Pose At(int index, double fraction)
    {
        var (from, to, seconds) = (
            _keyframes[index].WorldFromCamera,
            _keyframes[index + 1].WorldFromCamera,
            Seconds(index)
        );
        if (fraction is < 0 or > 1)
        {
            var (end, at, beyond) =
                fraction < 0 ? (from, index, fraction * seconds) : (to, index + 1, (fraction - 1) * seconds);
            return new(end.Rotation * Rotation.Exp(beyond * _angular[at]), end.Translation + beyond * _linear[at]);
        }

        var (first, second, third) = (
            1 - Math.Pow(1 - fraction, 3),
            fraction * fraction * (3 - 2 * fraction),
            Math.Pow(fraction, 3)
        );
        var (turnOut, turnIn, goOut, goIn) = (
            seconds / 3 * _angular[index],
            seconds / 3 * _angular[index + 1],
            seconds / 3 * _linear[index],
            seconds / 3 * _linear[index + 1]
        );
        var between = (Rotation.Exp(-turnOut) * from.Rotation.Inverse() * to.Rotation * Rotation.Exp(-turnIn)).Log();
        return new(
            from.Rotation
                * Rotation.Exp(first * turnOut)
                * Rotation.Exp(second * between)
                * Rotation.Exp(third * turnIn),
            from.Translation
                + first * goOut
                + second * (to.Translation - from.Translation - goOut - goIn)
                + third * goIn
        );
    }

    private double Seconds(int index) => _keyframes[index + 1].Time.SecondsSince(_keyframes[index].Time);

    /// <summary>
    /// Equal accelerations on both sides of each keyframe, and none at the ends: with a and b the inverse lengths of the spans before and after,
    /// a v₋ + 2 (a + b) v + b v₊ = 3 (a² Δ₋ + b² Δ₊). That is tridiagonal, and is eliminated forwards and solved backwards.
    /// </summary>
    private Vector3d[] Rates(Func<Pose, Pose, Vector3d> step)
    {
        var (rates, upper, before, pullBefore) = (
            new Vector3d[_keyframes.Count],
            new double[_keyframes.Count],
            0.0,
            Vector3d.Zero
        );
        for (var i = 0; i < rates.Length; i++)
        {
            var after = i + 1 < rates.Length ? 1 / Seconds(i) : 0;
            var pull =
                after > 0
                    ? 3 * after * after * step(_keyframes[i].WorldFromCamera, _keyframes[i + 1].WorldFromCamera)
                    : default;
            var pivot = 2 * (before + after) - (i > 0 ? before * upper[i - 1] : 0);
            (upper[i], rates[i]) = (
                after / pivot,
                (pullBefore + pull - (i > 0 ? before * rates[i - 1] : default)) / pivot
            );
            (before, pullBefore) = (after, pull);
        }

        for (var i = rates.Length - 2; i >= 0; i--)
        {
            rates[i] -= upper[i] * rates[i + 1];
        }

        return rates;
    }
}
