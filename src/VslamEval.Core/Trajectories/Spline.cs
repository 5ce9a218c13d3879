namespace VslamEval.Trajectories;

/// <summary>The natural cubic spline through a camera's keyframes, in position and in rotation.</summary>
/// <remarks>
/// <para>
/// Velocities. On a segment of h seconds with the displacement Δ, the cubic with the end velocities v₀ and v₁ has the
/// acceleration (6 Δ/h - 4 v₀ - 2 v₁) / h at its start, and (-6 Δ/h + 2 v₀ + 4 v₁) / h at its end. The spline has the
/// same acceleration on both sides of each keyframe. With a and b the inverse durations of the segments before and
/// after a keyframe, Δ₋ and Δ₊ their displacements, and v₋ and v₊ the velocities at the neighbouring keyframes, that is
/// </para>
/// <para>a v₋ + 2 (a + b) v + b v₊ = 3 (a² Δ₋ + b² Δ₊).</para>
/// <para>
/// Setting a = 0 at the first keyframe and b = 0 at the last makes the acceleration zero there, which is what "natural"
/// means. Angular velocities, in the camera's frame, come from the same equations with Δ = Log(R₀⁻¹ R₁).
/// </para>
/// <para>
/// Evaluation. As a Bézier curve, the cubic has a control polygon of three legs: d₁ = h v₀ / 3, d₃ = h v₁ / 3, and d₂,
/// which joins them. At the fraction s it is p₀ + B₁ d₁ + B₂ d₂ + B₃ d₃, with the cumulative Bernstein polynomials
/// B₁ = 1 - (1 - s)³, B₂ = s² (3 - 2 s) and B₃ = s³. Following Kim, Kim and Shin, the rotation replaces that sum by the
/// product R₀ Exp(B₁ d₁) Exp(B₂ d₂) Exp(B₃ d₃). Only B₁ has a slope at s = 0, and only B₃ at s = 1, so the curve meets
/// the angular velocities at the keyframes exactly.
/// </para>
/// </remarks>
internal sealed class Spline
{
    private readonly IReadOnlyList<Keyframe> _keyframes;
    private readonly Vector3d[] _linearVelocities;
    private readonly Vector3d[] _angularVelocities;

    public Spline(IReadOnlyList<Keyframe> keyframes)
    {
        _keyframes = keyframes;
        _linearVelocities = SolveVelocities((from, to) => to.Translation - from.Translation);
        _angularVelocities = SolveVelocities((from, to) => (from.Rotation.Inverse() * to.Rotation).Log());
    }

    /// <summary>The pose on the segment from a keyframe to the next.</summary>
    /// <param name="index">The keyframe at which the segment starts.</param>
    /// <param name="fraction">
    /// The elapsed share of the segment's duration. Outside 0 to 1 the motion continues at its end velocity.
    /// </param>
    public Pose At(int index, double fraction)
    {
        var seconds = Duration(index);
        if (fraction < 0)
        {
            return Extrapolate(index, fraction * seconds);
        }

        if (fraction > 1)
        {
            return Extrapolate(index + 1, (fraction - 1) * seconds);
        }

        var weights = LegWeights.At(fraction);
        return new Pose(RotationAt(index, seconds, weights), PositionAt(index, seconds, weights));
    }

    private Pose Extrapolate(int keyframe, double seconds)
    {
        var pose = _keyframes[keyframe].WorldFromCamera;
        var rotation = pose.Rotation * Rotation.Exp(seconds * _angularVelocities[keyframe]);
        var position = pose.Translation + seconds * _linearVelocities[keyframe];
        return new Pose(rotation, position);
    }

    private Vector3d PositionAt(int segment, double seconds, LegWeights weights)
    {
        var start = _keyframes[segment].WorldFromCamera.Translation;
        var end = _keyframes[segment + 1].WorldFromCamera.Translation;

        var firstLeg = seconds / 3 * _linearVelocities[segment];
        var lastLeg = seconds / 3 * _linearVelocities[segment + 1];
        var middleLeg = end - start - firstLeg - lastLeg;
        return start + weights.First * firstLeg + weights.Middle * middleLeg + weights.Last * lastLeg;
    }

    private Rotation RotationAt(int segment, double seconds, LegWeights weights)
    {
        var start = _keyframes[segment].WorldFromCamera.Rotation;
        var end = _keyframes[segment + 1].WorldFromCamera.Rotation;

        var firstLeg = seconds / 3 * _angularVelocities[segment];
        var lastLeg = seconds / 3 * _angularVelocities[segment + 1];
        var middleLeg = (Rotation.Exp(-firstLeg) * start.Inverse() * end * Rotation.Exp(-lastLeg)).Log();
        return start
            * Rotation.Exp(weights.First * firstLeg)
            * Rotation.Exp(weights.Middle * middleLeg)
            * Rotation.Exp(weights.Last * lastLeg);
    }

    private double Duration(int segment) => _keyframes[segment + 1].Time.SecondsSince(_keyframes[segment].Time);

    /// <summary>Solves the tridiagonal equations for the velocity at each keyframe, by the Thomas algorithm.</summary>
    /// <param name="displacement">Gives Δ between two poses.</param>
    private Vector3d[] SolveVelocities(Func<Pose, Pose, Vector3d> displacement)
    {
        // Forward elimination turns equation i into v[i] + upper[i] v[i + 1] = velocities[i].
        var count = _keyframes.Count;
        var velocities = new Vector3d[count];
        var upper = new double[count];
        var inverseDurationBefore = 0.0;
        var termBefore = Vector3d.Zero;
        for (var i = 0; i < count; i++)
        {
            var inverseDurationAfter = 0.0;
            var termAfter = Vector3d.Zero;
            if (i + 1 < count)
            {
                inverseDurationAfter = 1 / Duration(i);
                var delta = displacement(_keyframes[i].WorldFromCamera, _keyframes[i + 1].WorldFromCamera);
                termAfter = 3 * inverseDurationAfter * inverseDurationAfter * delta;
            }

            var pivot = 2 * (inverseDurationBefore + inverseDurationAfter);
            var rightHandSide = termBefore + termAfter;
            if (i > 0)
            {
                pivot -= inverseDurationBefore * upper[i - 1];
                rightHandSide -= inverseDurationBefore * velocities[i - 1];
            }

            upper[i] = inverseDurationAfter / pivot;
            velocities[i] = rightHandSide / pivot;
            inverseDurationBefore = inverseDurationAfter;
            termBefore = termAfter;
        }

        // The last equation has one unknown, and back substitution gives the others.
        for (var i = count - 2; i >= 0; i--)
        {
            velocities[i] -= upper[i] * velocities[i + 1];
        }

        return velocities;
    }

    /// <summary>The cumulative Bernstein polynomials B₁, B₂ and B₃, which weight the control polygon's legs.</summary>
    private readonly record struct LegWeights(double First, double Middle, double Last)
    {
        public static LegWeights At(double fraction) =>
            new(
                First: 1 - Math.Pow(1 - fraction, 3),
                Middle: fraction * fraction * (3 - 2 * fraction),
                Last: Math.Pow(fraction, 3)
            );
    }
}
