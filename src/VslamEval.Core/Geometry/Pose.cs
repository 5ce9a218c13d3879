namespace VslamEval;

/// <summary>A rigid transform, an element of SE(3), which takes a point p to R p + t.</summary>
/// <remarks>
/// <para>
/// Name a pose <c>aFromB</c> if it takes coordinates in frame b to frame a. Then frames cancel in products:
/// <c>aFromB * bFromC</c> is <c>aFromC</c>. The pose of a camera is always <c>worldFromCamera</c>.
/// </para>
/// <para>
/// A tangent vector, or twist, (v, ω) is a linear and an angular velocity, both constant in the moving frame.
/// <see cref="Exp"/> is the pose reached after unit time. At the time s the frame has turned by Exp(s ω) and moves with
/// the velocity Exp(s ω) v, so R = Exp(ω) and t = J v, where J is the integral of Exp(s ω) over s from 0 to 1.
/// J is the left Jacobian of SO(3). With θ = |ω| and W = [ω]×, integrating Rodrigues' formula gives
/// </para>
/// <para>J = I + (1 - cos θ)/θ² W + (θ - sin θ)/θ³ W².</para>
/// <para><see cref="Log"/> takes ω = Log(R), and then v = J⁻¹ t. J is invertible for every θ below 2π.</para>
/// </remarks>
/// <param name="Rotation">The rotation R, which is applied first.</param>
/// <param name="Translation">The translation t in metres: for <c>aFromB</c>, the origin of b in frame a.</param>
public readonly record struct Pose(Rotation Rotation, Vector3d Translation)
{
    /// <summary>
    /// Below this angle in radians, the closed form of the left Jacobian loses digits by cancellation.
    /// </summary>
    private const double SmallAngle = 1e-3;

    /// <summary>The transform that leaves every point where it is.</summary>
    public static Pose Identity => new(Rotation.Identity, Vector3d.Zero);

    /// <summary>Composes two transforms into <c>aFromC</c>.</summary>
    public static Pose operator *(Pose aFromB, Pose bFromC) =>
        new(aFromB.Rotation * bFromC.Rotation, aFromB * bFromC.Translation);

    /// <summary>Transforms a point from frame b to frame a.</summary>
    public static Vector3d operator *(Pose aFromB, Vector3d pointInB) =>
        aFromB.Rotation * pointInB + aFromB.Translation;

    /// <summary>The exponential map of SE(3): returns the screw motion of a twist.</summary>
    /// <param name="translation">The twist's linear part v, in metres.</param>
    /// <param name="rotation">The twist's angular part ω: the unit axis times the angle in radians.</param>
    public static Pose Exp(Vector3d translation, Vector3d rotation) =>
        new(Rotation.Exp(rotation), LeftJacobian(rotation) * translation);

    /// <summary>Returns the pose of the 3x4 matrix [R t].</summary>
    /// <param name="rows">The twelve entries, row by row. The sixteen entries of a 4x4 matrix will also do.</param>
    /// <exception cref="ArgumentException">R is no rotation matrix.</exception>
    public static Pose FromMatrix(ReadOnlySpan<double> rows)
    {
        var rotationMatrix = new Matrix3d(
            new Vector3d(rows[0], rows[1], rows[2]),
            new Vector3d(rows[4], rows[5], rows[6]),
            new Vector3d(rows[8], rows[9], rows[10])
        );
        var rotation = Rotation.FromMatrix(rotationMatrix);
        var translation = new Vector3d(rows[3], rows[7], rows[11]);
        return new Pose(rotation, translation);
    }

    /// <summary>The logarithmic map of SE(3), which is the inverse of <see cref="Exp"/>.</summary>
    /// <returns>The twist's linear part v and its angular part ω, whose length is at most π.</returns>
    public (Vector3d Translation, Vector3d Rotation) Log()
    {
        var angularPart = Rotation.Log();
        var linearPart = LeftJacobian(angularPart).Inverse() * Translation;
        return (linearPart, angularPart);
    }

    /// <summary>Returns the transform that undoes this one: <c>bFromA</c> for <c>aFromB</c>.</summary>
    public Pose Inverse()
    {
        var inverseRotation = Rotation.Inverse();
        return new Pose(inverseRotation, -(inverseRotation * Translation));
    }

    /// <summary>The left Jacobian of SO(3) at a rotation vector, as derived in the remarks on this type.</summary>
    private static Matrix3d LeftJacobian(Vector3d rotation)
    {
        var angle = rotation.Length;
        var angleSquared = angle * angle;

        double linearCoefficient;
        double quadraticCoefficient;
        if (angle < SmallAngle)
        {
            // These are the first two terms of each coefficient's Taylor series.
            linearCoefficient = 0.5 - angleSquared / 24;
            quadraticCoefficient = 1.0 / 6 - angleSquared / 120;
        }
        else
        {
            // 2 sin²(θ/2) equals 1 - cos θ, and does not cancel.
            linearCoefficient = 2 * Math.Pow(Math.Sin(angle / 2), 2) / angleSquared;
            quadraticCoefficient = (angle - Math.Sin(angle)) / (angleSquared * angle);
        }

        var skew = Matrix3d.Skew(rotation);
        return Matrix3d.Identity + linearCoefficient * skew + quadraticCoefficient * (skew * skew);
    }
}
