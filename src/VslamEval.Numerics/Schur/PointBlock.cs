using System.Runtime.CompilerServices;

namespace VslamEval.Numerics.Schur;

/// <summary>
/// A point's own part of the damped normal equations, with its matrix ΣBᵀB + D factored as LLᵀ. The symbols are those
/// of <see cref="SchurEliminator{TCamera}"/>.
/// </summary>
/// <param name="InverseFactor">L⁻¹. The row of a direction without curvature is zero, so it gets no step.</param>
/// <param name="Gradient">ΣBᵀr.</param>
/// <param name="Damping">The diagonal of D.</param>
/// <param name="IsDetermined">Whether the damped matrix has curvature in all three directions.</param>
internal readonly record struct PointBlock(
    Matrix3d InverseFactor,
    Vector3d Gradient,
    Vector3d Damping,
    bool IsDetermined
)
{
    /// <summary>A pivot below this share of its diagonal entry is taken for rounding error.</summary>
    private const double MinRelativePivot = 1e-13;

    /// <summary>Factors the damped matrix and inverts the factor, both in closed form.</summary>
    /// <param name="curvature">ΣBᵀB.</param>
    /// <param name="gradient">ΣBᵀr.</param>
    /// <param name="damping">The diagonal of D.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointBlock Factor(in Matrix3d curvature, Vector3d gradient, Vector3d damping)
    {
        var diagonal = new Vector3d(curvature.Row0.X, curvature.Row1.Y, curvature.Row2.Z) + damping;

        // The entries of L are l, and those of its inverse are m. The digits are the row and the column.
        var m00 = InverseRoot(diagonal.X, diagonal.X);
        var l10 = curvature.Row1.X * m00;
        var l20 = curvature.Row2.X * m00;

        var m11 = InverseRoot(diagonal.Y - l10 * l10, diagonal.Y);
        var l21 = (curvature.Row2.Y - l20 * l10) * m11;

        var m22 = InverseRoot(diagonal.Z - l20 * l20 - l21 * l21, diagonal.Z);

        var m10 = -l10 * m00 * m11;
        var m20 = (l10 * m11 * l21 - l20) * m00 * m22;
        var m21 = -l21 * m11 * m22;
        var inverse = new Matrix3d(new Vector3d(m00, 0, 0), new Vector3d(m10, m11, 0), new Vector3d(m20, m21, m22));
        return new PointBlock(inverse, gradient, damping, IsDetermined: m00 * m11 * m22 > 0);
    }

    /// <summary>This point's share of xᵀ(Dx - g), for the step x and the gradient g.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TwicePredictedDecrease(Vector3d step)
    {
        var dampedStep = new Vector3d(Damping.X * step.X, Damping.Y * step.Y, Damping.Z * step.Z);
        return step.Dot(dampedStep - Gradient);
    }

    /// <summary>The logarithm of det L⁻¹, over the directions that have curvature.</summary>
    public double LogDeterminantOfInverseFactor()
    {
        var sum = 0.0;
        for (var i = 0; i < 3; i++)
        {
            if (InverseFactor[i, i] > 0)
            {
                sum += Math.Log(InverseFactor[i, i]);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double InverseRoot(double pivot, double diagonal) =>
        pivot > MinRelativePivot * diagonal ? 1 / Math.Sqrt(pivot) : 0;
}
