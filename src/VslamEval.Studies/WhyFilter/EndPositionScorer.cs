using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;

namespace VslamEval.Studies.WhyFilter;

/// <summary>
/// Scores an estimate of the last position, relative to the first frame, as in section 6.2 of Strasdat et al.
/// </summary>
/// <remarks>
/// <para>
/// In stereo, the error is the difference from the true position (equation 20, with the other sign). A monocular
/// estimate has no scale, so it is scaled to the true length (equation 21), and its error is measured in the plane that
/// touches that sphere at the true position (equation 22). The paper projects onto the plane, which would give no error
/// to an estimate that points backwards. We lay the arc from the truth to the estimate into the plane instead. The two
/// agree to first order.
/// </para>
/// <para>
/// The normalised estimation error squared (NEES) is eᵀ C⁻¹ e, where C is the filter's own covariance of that error e.
/// Let the first frame's pose have the errors (τ, θ) of translation and rotation, and the last frame's have τ′, each in
/// its own camera's frame. They move the position c of the last frame in the first by τ + θ × c - R τ′, where R is the
/// rotation between the two. That Jacobian, followed by the map onto the scored axes, takes the covariance of both
/// poses to C.
/// </para>
/// </remarks>
internal sealed class EndPositionScorer
{
    // The filter's covariance of the first and the last pose has translation and then rotation for each.
    private const int FirstTranslation = 0;
    private const int FirstRotation = 3;
    private const int LastTranslation = 6;
    private const int ParametersOfBothPoses = 12;

    private readonly bool _isStereo;
    private readonly Vector3d _truth;

    // The rows are the axes along which errors are scored. For a monocular camera, the first row is zero, and the other
    // two span the tangent plane. All paths are level, so y is always across them.
    private readonly Matrix3d _axes;

    public EndPositionScorer(Vector3d trueEndPosition, bool isStereo)
    {
        _isStereo = isStereo;
        _truth = trueEndPosition;

        var levelAcrossPath = trueEndPosition.Normalized().Cross(Vector3d.UnitY);
        _axes = isStereo ? Matrix3d.Identity : new Matrix3d(Vector3d.Zero, Vector3d.UnitY, levelAcrossPath);
    }

    /// <summary>The number of axes on which an error is scored.</summary>
    public static int Dimension(bool isStereo) => isStereo ? 3 : 2;

    /// <summary>
    /// Makes the covariance of an error invertible. A monocular error has no x, so that axis gets a unit variance,
    /// which changes neither the determinant nor a Mahalanobis distance.
    /// </summary>
    public static Matrix3d FillUnscoredAxis(Matrix3d covariance, bool isStereo) =>
        isStereo ? covariance : covariance + Matrix3d.Outer(Vector3d.UnitX, Vector3d.UnitX);

    public Vector3d ErrorOf(Vector3d estimate)
    {
        if (_isStereo)
        {
            // An estimator that has diverged counts as one that stayed at the start.
            var position = estimate.IsFinite ? estimate : Vector3d.Zero;
            return position - _truth;
        }

        var acrossTruth = _axes * estimate;
        var directionInPlane = acrossTruth.Normalized();
        if (!directionInPlane.IsFinite)
        {
            // An estimate that has no direction counts as one at right angles to the truth.
            return _truth.Length * Math.PI / 2 * Vector3d.UnitY;
        }

        var angle = Math.Atan2(acrossTruth.Length, estimate.Dot(_truth.Normalized()));
        return _truth.Length * angle * directionInPlane;
    }

    /// <summary>The mean square error that goes with a covariance of the end position.</summary>
    public double MeanSquareErrorOf(Matrix3d covariance) => (_axes * covariance * _axes.Transposed()).Trace;

    /// <summary>
    /// The NEES of an estimate of the last pose in the first, with the joint covariance of those two poses.
    /// </summary>
    public double NeesOf(Pose firstFromLast, Matrix poseCovariance)
    {
        var position = firstFromLast.Translation;
        var errorByPosition = JacobianOfError(position);

        var jacobian = new Matrix(3, ParametersOfBothPoses);
        jacobian.Put(0, FirstTranslation, errorByPosition);
        jacobian.Put(0, FirstRotation, errorByPosition * Matrix3d.Skew(-position));
        jacobian.Put(0, LastTranslation, -1 * errorByPosition * firstFromLast.Rotation.ToMatrix());

        var propagated = jacobian.Times(poseCovariance).Times(jacobian.Transposed()).Get(0, 0);
        var covariance = FillUnscoredAxis(propagated, _isStereo);
        var error = ErrorOf(position);
        return error.Dot(covariance.Inverse() * error);
    }

    /// <summary>The derivative of the scored error by the estimated position.</summary>
    private Matrix3d JacobianOfError(Vector3d position)
    {
        if (_isStereo)
        {
            return _axes;
        }

        // Only what is across the estimate's own direction counts, since along it lies the scale.
        var direction = position.Normalized();
        var acrossEstimate = Matrix3d.Identity - Matrix3d.Outer(direction, direction);
        var scale = _truth.Length / position.Length;
        return scale * _axes * acrossEstimate;
    }
}
