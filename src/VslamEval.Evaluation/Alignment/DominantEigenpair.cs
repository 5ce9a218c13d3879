using MathNet.Numerics.LinearAlgebra;

namespace VslamEval.Evaluation.Alignment;

/// <summary>The largest eigenvalue of a small symmetric matrix, and a unit eigenvector for it.</summary>
/// <remarks>
/// The first unit vector is returned, exactly, wherever no other vector is better. As a quaternion it is no rotation.
/// So a trajectory that is scored against itself has errors of exactly 0, also on a line, where the largest eigenvalue
/// is repeated and a solver could return any roll about that line.
/// </remarks>
internal readonly record struct DominantEigenpair(double Value, double[] Vector)
{
    /// <summary>A difference below this share of the matrix's largest entry is rounding.</summary>
    private const double RoundingShare = 1e-14;

    /// <param name="size">The number of rows, and of columns.</param>
    /// <param name="entries">The matrix by rows.</param>
    public static DominantEigenpair Of(int size, double[] entries)
    {
        // Points at rest give a zero matrix, and coordinates that overflow give one that is not finite. Neither favours
        // any direction, and on the second the solver would not converge.
        var magnitude = LargestMagnitude(entries);
        if (magnitude == 0 || !double.IsFinite(magnitude))
        {
            return FirstUnitVector(size, entries);
        }

        var solution = Solve(size, entries, magnitude);
        var rounding = RoundingShare * magnitude;
        var isFirstAnEigenvector = LargestMagnitude(entries.AsSpan(1..size)) <= rounding;
        var isFirstAsGood = isFirstAnEigenvector && solution.Value - entries[0] <= rounding;
        return isFirstAsGood ? FirstUnitVector(size, entries) : solution;
    }

    private static DominantEigenpair Solve(int size, double[] entries, double magnitude)
    {
        // An estimate may be in any unit, and the solver multiplies entries, which could overflow or underflow. Scaling
        // by a power of two prevents that, and loses no digit.
        var exponent = Math.ILogB(magnitude);
        var scaled = Array.ConvertAll(entries, entry => Math.ScaleB(entry, -exponent));
        var decomposition = Matrix<double>.Build.Dense(size, size, scaled).Evd(Symmetricity.Symmetric);

        // MathNet sorts the eigenvalues of a symmetric matrix in rising order.
        var last = size - 1;
        var value = Math.ScaleB(decomposition.EigenValues[last].Real, exponent);
        var vector = decomposition.EigenVectors.Column(last).ToArray();
        return new DominantEigenpair(value, WithFixedSign(vector));
    }

    private static DominantEigenpair FirstUnitVector(int size, double[] entries)
    {
        var vector = new double[size];
        vector[0] = 1;
        return new DominantEigenpair(entries[0], vector);
    }

    /// <summary>The largest absolute value, or NaN if any value is NaN.</summary>
    private static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        var largest = 0.0;
        foreach (var value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>
    /// An eigenvector's sign is arbitrary, but it shows in the quaternion that a warning prints for a fitted extrinsic.
    /// This makes the last component positive that outweighs all before it together, which for a small rotation is w.
    /// </summary>
    private static double[] WithFixedSign(double[] vector)
    {
        var leading = 0.0;
        var earlierSquares = 0.0;
        foreach (var component in vector)
        {
            if (component * component > earlierSquares)
            {
                leading = component;
            }

            earlierSquares += component * component;
        }

        return leading < 0 ? Array.ConvertAll(vector, component => -component) : vector;
    }
}
