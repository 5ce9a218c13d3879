using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Filtering;

/// <summary>A measurement z = h(x) + noise, linearised at the predicted state.</summary>
/// <param name="Jacobian">H, the derivative of h.</param>
/// <param name="Innovation">ν, the measured value less the predicted one.</param>
/// <param name="Variance">The variance of the independent noise on each row.</param>
internal readonly record struct LinearMeasurement(SparseJacobian Jacobian, double[] Innovation, double Variance)
{
    public int Rows => Innovation.Length;

    /// <summary>The covariance of any further noise, which may be correlated between the rows.</summary>
    public Matrix? ExtraNoise { get; init; }
}

/// <summary>The innovations ν of several measurements, one after the other, with their joint covariance S.</summary>
internal readonly record struct JointInnovation(double[] Values, Matrix Covariance);
