namespace VslamEval;

/// <summary>A rotation, held as a unit Hamilton quaternion.</summary>
public readonly record struct Rotation
{
    /// <summary>The rotation of a quaternion of any length.</summary>
    /// <exception cref="ArgumentException">The quaternion is zero or not finite.</exception>
    public Rotation(double w, double x, double y, double z)
    {
        var length = Math.Sqrt(w * w + x * x + y * y + z * z);
        if (!(length > 0 && double.IsFinite(length)))
        {
            throw new ArgumentException(
                $"The quaternion (w={w}, x={x}, y={y}, z={z}) is no rotation: it must be finite and not zero."
            );
        }

        // A unit quaternion keeps its bits, so that files read back exactly.
        var scale = Math.Abs(length - 1) < 1e-15 ? 1 : 1 / length;
        (W, X, Y, Z) = (w * scale, x * scale, y * scale, z * scale);
    }

    /// <summary>No rotation.</summary>
    public static Rotation Identity => new(1, 0, 0, 0);

    /// <summary>The scalar part.</summary>
    public double W { get; }

    /// <summary>The coefficient of i.</summary>
    public double X { get; }

    /// <summary>The coefficient of j.</summary>
    public double Y { get; }

    /// <summary>The coefficient of k.</summary>
    public double Z { get; }

    /// <summary>The angle turned, from 0 to π.</summary>
    public double Angle => 2 * Math.Atan2(Imaginary.Length, Math.Abs(W));

    private Vector3d Imaginary => new(X, Y, Z);

    /// <summary>First <paramref name="b"/>, then <paramref name="a"/>.</summary>
    public static Rotation operator *(Rotation a, Rotation b)
    {
        var v = a.W * b.Imaginary + b.W * a.Imaginary + a.Imaginary.Cross(b.Imaginary);
        return new(a.W * b.W - a.Imaginary.Dot(b.Imaginary), v.X, v.Y, v.Z);
    }

    /// <summary>The rotated vector.</summary>
    public static Vector3d operator *(Rotation r, Vector3d v)
    {
        var t = 2 * r.Imaginary.Cross(v);
        return v + r.W * t + r.Imaginary.Cross(t);
    }

    /// <summary>The rotation about a vector by its length in radians.</summary>
    public static Rotation Exp(Vector3d axisAngle)
    {
        var angle = axisAngle.Length;
        var v = (angle < 1e-8 ? 0.5 : Math.Sin(angle / 2) / angle) * axisAngle;
        return new(Math.Cos(angle / 2), v.X, v.Y, v.Z);
    }

    /// <summary>The rotation of an orthonormal, right-handed matrix.</summary>
    /// <exception cref="ArgumentException">The matrix mirrors, or is more than 1% from orthonormal.</exception>
    public static Rotation FromMatrix(Matrix3d m)
    {
        var off = m * m.Transposed() - Matrix3d.Identity;
        if (!(m.Determinant > 0 && off.Row0.Length + off.Row1.Length + off.Row2.Length < 0.06))
        {
            throw new ArgumentException("The matrix is no rotation: it must be orthonormal with determinant +1.");
        }

        // Each candidate is the quaternion times four of one component; the largest one loses no digits.
        double xx = m[0, 0],
            yy = m[1, 1],
            zz = m[2, 2];
        double wx = m[2, 1] - m[1, 2],
            wy = m[0, 2] - m[2, 0],
            wz = m[1, 0] - m[0, 1];
        double xy = m[0, 1] + m[1, 0],
            xz = m[0, 2] + m[2, 0],
            yz = m[1, 2] + m[2, 1];
        return m.Trace > 0 ? new(1 + m.Trace, wx, wy, wz)
            : xx >= yy && xx >= zz ? new(wx, 1 + xx - yy - zz, xy, xz)
            : yy >= zz ? new(wy, xy, 1 - xx + yy - zz, yz)
            : new(wz, xz, yz, 1 - xx - yy + zz);
    }

    /// <summary>Spherical interpolation the short way round; a fraction outside 0 to 1 keeps turning at the same rate.</summary>
    public static Rotation Slerp(Rotation from, Rotation to, double fraction) =>
        from * Exp(fraction * (from.Inverse() * to).Log());

    /// <summary>The axis times the angle, at most π long.</summary>
    public Vector3d Log()
    {
        var sine = Imaginary.Length;
        return Math.CopySign(sine < 1e-8 ? 2 : Angle / sine, W) * Imaginary;
    }

    /// <summary>The rotation back.</summary>
    public Rotation Inverse() => new(W, -X, -Y, -Z);

    /// <summary>The same rotation as a matrix.</summary>
    public Matrix3d ToMatrix() =>
        Matrix3d.FromColumns(this * Vector3d.UnitX, this * Vector3d.UnitY, this * Vector3d.UnitZ);
}
