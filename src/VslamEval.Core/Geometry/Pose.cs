namespace VslamEval;

/// <summary>A rigid transform. Name one <c>aFromB</c>, so that frames cancel: <c>aFromB * bFromC</c> is <c>aFromC</c>.</summary>
/// <param name="Rotation">Applied first.</param>
/// <param name="Translation">Added after the rotation: where b's origin lies in a.</param>
public readonly record struct Pose(Rotation Rotation, Vector3d Translation)
{
    /// <summary>No motion.</summary>
    public static Pose Identity => new(Rotation.Identity, Vector3d.Zero);

    /// <summary>The chained transform.</summary>
    public static Pose operator *(Pose aFromB, Pose bFromC) =>
        new(aFromB.Rotation * bFromC.Rotation, aFromB * bFromC.Translation);

    /// <summary>The point in frame a.</summary>
    public static Vector3d operator *(Pose aFromB, Vector3d pointInB) =>
        aFromB.Rotation * pointInB + aFromB.Translation;

    /// <summary>The screw motion of a tangent vector.</summary>
    public static Pose Exp(Vector3d translation, Vector3d rotation) =>
        new(Rotation.Exp(rotation), Sweep(rotation) * translation);

    /// <summary>The pose of the 3x4 matrix [R t] by rows; the first twelve numbers of a 4x4 will do.</summary>
    /// <exception cref="ArgumentException">R is no rotation.</exception>
    public static Pose FromMatrix(ReadOnlySpan<double> rows) =>
        new(
            Rotation.FromMatrix(
                new(new(rows[0], rows[1], rows[2]), new(rows[4], rows[5], rows[6]), new(rows[8], rows[9], rows[10]))
            ),
            new(rows[3], rows[7], rows[11])
        );

    /// <summary>The tangent vector whose <see cref="Exp"/> is this pose.</summary>
    public (Vector3d Translation, Vector3d Rotation) Log()
    {
        var rotation = Rotation.Log();
        return (Sweep(rotation).Inverse() * Translation, rotation);
    }

    /// <summary>The transform back.</summary>
    public Pose Inverse()
    {
        var back = Rotation.Inverse();
        return new(back, -(back * Translation));
    }

    // The mean of Exp(sω) over s in [0, 1]: I + (1 - cos θ)/θ² [ω] + (θ - sin θ)/θ³ [ω]², by series where those cancel.
    private static Matrix3d Sweep(Vector3d rotation)
    {
        var angle = rotation.Length;
        var square = angle * angle;
        var (first, second) =
            angle < 1e-3
                ? (0.5 - square / 24, 1.0 / 6 - square / 120)
                : (2 * Math.Pow(Math.Sin(angle / 2), 2) / square, (angle - Math.Sin(angle)) / (square * angle));
        var skew = Matrix3d.Skew(rotation);
        return Matrix3d.Identity + first * skew + second * (skew * skew);
    }
}
