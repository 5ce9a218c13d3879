using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>A rotation in space, an element of SO(3), held as a unit Hamilton quaternion.</summary>
/// <remarks>
/// <para>
/// The rotation by the angle θ about the unit axis n has the quaternion q = (w, u), with the scalar part w = cos(θ/2)
/// and the vector part u = sin(θ/2) n. The quaternions q and -q are the same rotation, but do not compare as equal.
/// </para>
/// <para>
/// The rotation vector is ω = θ n. <see cref="Exp"/> follows from the above as q = (cos(θ/2), sin(θ/2)/θ ω).
/// <see cref="Log"/> recovers θ = 2 atan2(|u|, |w|), which unlike acos(w) keeps its precision near zero, and returns
/// ω = ±θ/|u| u with the sign of w. As θ goes to zero the two factors become 0/0, and their limits 1/2 and 2 are used.
/// </para>
/// <para><c>default(Rotation)</c> is the zero quaternion, which is no rotation. Use <see cref="Identity"/>.</para>
/// </remarks>
public readonly record struct Rotation
{
    /// <summary>A quaternion whose length is this close to 1 is a unit quaternion up to rounding.</summary>
    private const double UnitLengthTolerance = 1e-15;

    /// <summary>Below this angle in radians, the factors of Exp and Log equal their limits to rounding.</summary>
    private const double SmallAngle = 1e-8;

    /// <summary>The bound on the summed lengths of the rows of M Mᵀ - I. A scale error of 1% reaches it.</summary>
    private const double OrthonormalityTolerance = 0.06;

    /// <summary>Creates the rotation of the quaternion w + xi + yj + zk, which is normalised if necessary.</summary>
    /// <param name="w">The scalar part.</param>
    /// <param name="x">The coefficient of i.</param>
    /// <param name="y">The coefficient of j.</param>
    /// <param name="z">The coefficient of k.</param>
    /// <exception cref="ArgumentException">The quaternion is zero or not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Rotation(double w, double x, double y, double z)
    {
        var length = Math.Sqrt(w * w + x * x + y * y + z * z);
        if (!(length > 0 && double.IsFinite(length)))
        {
            throw NoRotation(w, x, y, z);
        }

        // A unit quaternion keeps its bits, so that files read back exactly.
        var scale = Math.Abs(length - 1) < UnitLengthTolerance ? 1 : 1 / length;
        W = w * scale;
        X = x * scale;
        Y = y * scale;
        Z = z * scale;
    }

    /// <summary>The rotation that leaves every vector as it is.</summary>
    public static Rotation Identity => new(1, 0, 0, 0);

    /// <summary>The scalar part of the quaternion.</summary>
    public double W { get; }

    /// <summary>The quaternion's coefficient of i.</summary>
    public double X { get; }

    /// <summary>The quaternion's coefficient of j.</summary>
    public double Y { get; }

    /// <summary>The quaternion's coefficient of k.</summary>
    public double Z { get; }

    /// <summary>The angle of the rotation in radians, from 0 to π.</summary>
    public double Angle => 2 * Math.Atan2(VectorPart.Length, Math.Abs(W));

    private Vector3d VectorPart => new(X, Y, Z);

    /// <summary>Composes two rotations: <paramref name="b"/> is applied first, then <paramref name="a"/>.</summary>
    public static Rotation operator *(Rotation a, Rotation b)
    {
        var vectorPart = a.W * b.VectorPart + b.W * a.VectorPart + a.VectorPart.Cross(b.VectorPart);
        var scalarPart = a.W * b.W - a.VectorPart.Dot(b.VectorPart);
        return new Rotation(scalarPart, vectorPart.X, vectorPart.Y, vectorPart.Z);
    }

    /// <summary>Rotates the vector <paramref name="v"/> by <paramref name="r"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator *(Rotation r, Vector3d v)
    {
        // For a unit quaternion q = (w, u), the product q v q* expands to v + 2 w (u × v) + 2 u × (u × v).
        var twiceCross = 2 * r.VectorPart.Cross(v);
        return v + r.W * twiceCross + r.VectorPart.Cross(twiceCross);
    }

    /// <summary>The exponential map of SO(3): returns the rotation of a rotation vector.</summary>
    /// <param name="axisAngle">The unit axis times the angle in radians, by the right-hand rule.</param>
    public static Rotation Exp(Vector3d axisAngle)
    {
        var angle = axisAngle.Length;
        var scale = angle < SmallAngle ? 0.5 : Math.Sin(angle / 2) / angle;
        var vectorPart = scale * axisAngle;
        return new Rotation(Math.Cos(angle / 2), vectorPart.X, vectorPart.Y, vectorPart.Z);
    }

    /// <summary>Returns the rotation of a rotation matrix, whose entries may have been rounded.</summary>
    /// <param name="m">An orthonormal matrix with determinant +1.</param>
    /// <exception cref="ArgumentException">The matrix mirrors, or is more than 1% from orthonormal.</exception>
    public static Rotation FromMatrix(Matrix3d m)
    {
        if (!IsRotationMatrix(m))
        {
            throw new ArgumentException("The matrix is no rotation: it must be orthonormal with determinant +1.");
        }

        // Differences and sums of opposite entries are four times the products of two components of the quaternion.
        var wx = m[2, 1] - m[1, 2];
        var wy = m[0, 2] - m[2, 0];
        var wz = m[1, 0] - m[0, 1];
        var xy = m[0, 1] + m[1, 0];
        var xz = m[0, 2] + m[2, 0];
        var yz = m[1, 2] + m[2, 1];

        // The diagonal gives four times each square. So the cases below are the quaternion times 4w, 4x, 4y and 4z,
        // a factor that the constructor removes. Choosing a large component avoids losing digits.
        if (m.Trace > 0)
        {
            return new Rotation(1 + m.Trace, wx, wy, wz);
        }

        var m00 = m[0, 0];
        var m11 = m[1, 1];
        var m22 = m[2, 2];
        if (m00 >= m11 && m00 >= m22)
        {
            return new Rotation(wx, 1 + m00 - m11 - m22, xy, xz);
        }

        if (m11 >= m22)
        {
            return new Rotation(wy, xy, 1 - m00 + m11 - m22, yz);
        }

        return new Rotation(wz, xz, yz, 1 - m00 - m11 + m22);
    }

    /// <summary>Interpolates between two rotations at a constant angular velocity, along the shorter arc.</summary>
    /// <param name="from">The rotation at the fraction 0.</param>
    /// <param name="to">The rotation at the fraction 1.</param>
    /// <param name="fraction">Outside 0 to 1, the rotation continues at the same angular velocity.</param>
    public static Rotation Slerp(Rotation from, Rotation to, double fraction)
    {
        var wholeTurn = (from.Inverse() * to).Log();
        return from * Exp(fraction * wholeTurn);
    }

    /// <summary>The logarithmic map of SO(3), which is the inverse of <see cref="Exp"/>.</summary>
    /// <returns>The unit axis times the angle in radians. Its length is at most π.</returns>
    public Vector3d Log()
    {
        var sineOfHalfAngle = VectorPart.Length;
        var scale = sineOfHalfAngle < SmallAngle ? 2 : Angle / sineOfHalfAngle;
        return Math.CopySign(scale, W) * VectorPart;
    }

    /// <summary>Returns the rotation that undoes this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Rotation Inverse() => new(W, -X, -Y, -Z);

    /// <summary>Returns the rotation matrix, whose columns are the rotated x, y and z axes.</summary>
    public Matrix3d ToMatrix() =>
        Matrix3d.FromColumns(this * Vector3d.UnitX, this * Vector3d.UnitY, this * Vector3d.UnitZ);

    private static bool IsRotationMatrix(Matrix3d matrix)
    {
        var residual = matrix * matrix.Transposed() - Matrix3d.Identity;
        var residualSize = residual.Row0.Length + residual.Row1.Length + residual.Row2.Length;
        return matrix.Determinant > 0 && residualSize < OrthonormalityTolerance;
    }

    /// <summary>Formatting this in the constructor would slow down every product of two rotations.</summary>
    private static ArgumentException NoRotation(double w, double x, double y, double z) =>
        new($"The quaternion (w={w}, x={x}, y={y}, z={z}) is no rotation: it must be finite and not zero.");
}
