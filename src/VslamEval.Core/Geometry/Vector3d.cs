using System.Runtime.CompilerServices;

namespace VslamEval;

/// <summary>A vector of three doubles: a point in metres, a direction, or a rotation vector in radians.</summary>
/// <param name="X">The coordinate along the x axis.</param>
/// <param name="Y">The coordinate along the y axis.</param>
/// <param name="Z">The coordinate along the z axis.</param>
public readonly record struct Vector3d(double X, double Y, double Z)
{
    /// <summary>The vector (0, 0, 0).</summary>
    public static Vector3d Zero => default;

    /// <summary>The vector (1, 0, 0). In a camera's frame it points to the right.</summary>
    public static Vector3d UnitX => new(1, 0, 0);

    /// <summary>The vector (0, 1, 0). In a camera's frame it points down.</summary>
    public static Vector3d UnitY => new(0, 1, 0);

    /// <summary>The vector (0, 0, 1). It points forward in a camera's frame, and up in the world's.</summary>
    public static Vector3d UnitZ => new(0, 0, 1);

    /// <summary>The Euclidean norm.</summary>
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>Whether no coordinate is NaN or infinite.</summary>
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    /// <summary>Gets a coordinate by the index of its axis.</summary>
    /// <param name="axis">0 for x, 1 for y, 2 for z.</param>
    /// <exception cref="ArgumentOutOfRangeException">The axis is not 0, 1 or 2.</exception>
    public double this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            2 => Z,
            _ => throw new ArgumentOutOfRangeException(nameof(axis)),
        };

    /// <summary>Adds two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator +(Vector3d a, Vector3d b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>Subtracts <paramref name="b"/> from <paramref name="a"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator -(Vector3d a, Vector3d b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>Negates a vector.</summary>
    public static Vector3d operator -(Vector3d a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>Multiplies a vector by a scalar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator *(double s, Vector3d a) => new(s * a.X, s * a.Y, s * a.Z);

    /// <summary>Multiplies a vector by a scalar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3d operator *(Vector3d a, double s) => s * a;

    /// <summary>Divides a vector by a scalar.</summary>
    public static Vector3d operator /(Vector3d a, double s) => new(a.X / s, a.Y / s, a.Z / s);

    /// <summary>Returns the dot product of this vector and <paramref name="other"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vector3d other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>Returns the right-handed cross product, this × <paramref name="other"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3d Cross(Vector3d other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>Returns the unit vector with this direction. For the zero vector its coordinates are NaN.</summary>
    public Vector3d Normalized() => this / Length;
}
