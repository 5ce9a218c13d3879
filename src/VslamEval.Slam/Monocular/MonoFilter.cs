using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// A full-covariance monocular EKF in the dimensionless form of Civera, Davison and Montiel: time is in frames, and
/// lengths have no unit. Its bank owns the layout of its map.
/// </summary>
/// <remarks>
/// <para>
/// The parallax of a landmark in inverse depth is ρ b, where b is the baseline from the camera to the anchor as the
/// image sees it. Linearisation keeps δρ b + ρ δb, and drops the product δρ δb of the two errors. While both are
/// uncertain that product is as large as the linear terms, and at zero baseline it is all that there is. For Gaussian
/// errors its covariance is var(ρ) cov(b) + cov(b, ρ) cov(b, ρ)ᵀ. It is uncorrelated with the state and between
/// landmarks, so it enters as measurement noise.
/// </para>
/// <para>
/// A very short baseline may have the wrong sign, and depths learned from it would make a mirrored map that then
/// confirms itself. Until it is long enough, the term δρ b is therefore taken out of the Jacobian too, and its
/// covariance var(ρ) b bᵀ joins the noise.
/// </para>
/// </remarks>
/// <param name="speed">The standard deviation of the first linear and angular velocities.</param>
internal sealed class MonoFilter(double speed) : CameraFilter(speed, speed)
{
    // In pixels. A baseline is long enough once a point at the typical inverse depth would show this parallax.
    private const double MinParallax = 2;

    // In the covariance of (b, ρ), the two rows of b come first.
    private const int InverseDepthRow = 2;

    private double[] _entries = new double[CameraLayout.Whole.Size];

    /// <summary>The mean. The bank sets it when it mixes its filters.</summary>
    public MonoState State
    {
        get => new(Motion, _entries);
        set
        {
            Motion = value.Motion;
            _entries = value.Entries;
        }
    }

    /// <summary>Where a landmark should appear, with the noise that its parallax adds.</summary>
    public PixelPrediction PredictPixel(MonoPoint point, Camera camera, double typicalInverseDepth)
    {
        var (pixel, jacobian, byScaledPoint) = State.Project(point, camera);
        var noise = new Matrix(2, 2);
        if (point.Anchor is not { } anchor)
        {
            return new PixelPrediction(pixel, jacobian, noise);
        }

        // The pixel's derivative by ρ is b.
        var inverseDepth = point.InverseDepthEntry;
        var typicalParallax = typicalInverseDepth * double.Hypot(jacobian[0, inverseDepth], jacobian[1, inverseDepth]);
        Span<double> ignoredBaseline = [0, 0];
        if (typicalParallax < MinParallax)
        {
            for (var row = 0; row < noise.Rows; row++)
            {
                ignoredBaseline[row] = jacobian[row, inverseDepth];
                jacobian[row, inverseDepth] = 0;
            }
        }

        var covariance = BaselineAndInverseDepthCovariance(point, anchor, byScaledPoint);
        var inverseDepthVariance = covariance[InverseDepthRow, InverseDepthRow];
        for (var row = 0; row < noise.Rows; row++)
        {
            for (var column = 0; column < noise.Columns; column++)
            {
                var baselineMoment = covariance[row, column] + ignoredBaseline[row] * ignoredBaseline[column];
                var crossTerm = covariance[row, InverseDepthRow] * covariance[column, InverseDepthRow];
                noise[row, column] = inverseDepthVariance * baselineMoment + crossTerm;
            }
        }

        return new PixelPrediction(pixel, jacobian, noise);
    }

    /// <summary>Appends the camera's centre as an anchor.</summary>
    public void AddAnchor(AnchorPosition anchor) => Append(anchor, State.Centre, State.CentreJacobian());

    /// <summary>
    /// Appends the landmark that is seen along a ray of the camera. Its angles follow from the ray and this filter's
    /// rotation, and so share that rotation's error. The noise of the pixel and the prior on ρ are added to that.
    /// </summary>
    /// <param name="point">The landmark, placed at the end of the layout.</param>
    /// <param name="ray">Its direction in the camera's frame.</param>
    /// <param name="angleNoise">The standard deviation of that direction, in radians.</param>
    /// <param name="prior">What is assumed of its inverse depth.</param>
    public void AddPoint(MonoPoint point, Vector3d ray, double angleNoise, InverseDepthEstimate prior)
    {
        var rayInWorld = WorldFromCamera.Rotation * ray;
        var axesFromWorld = point.Axes.Transposed();
        var (x, y, z) = axesFromWorld * rayInWorld;
        var entries = new Vector3d(x / z, y / z, prior.Mean);

        var alphaByRay = new Vector3d(1 / z, 0, -x / (z * z));
        var betaByRay = new Vector3d(0, 1 / z, -y / (z * z));
        var byWorldRay = new Matrix3d(alphaByRay, betaByRay, Row2: default) * axesFromWorld;
        var jacobian = SparseJacobian.Zero(rows: 3, CameraLayout.Pose.Rotation);
        jacobian.Set(CameraLayout.Pose.Rotation, byWorldRay * Matrix3d.Skew(-rayInWorld));
        Append(point, entries, jacobian);

        var noiseGain = new Matrix(point.Block.Size, point.Block.Size);
        noiseGain[0, 0] = angleNoise;
        noiseGain[1, 1] = angleNoise;
        noiseGain[2, 2] = prior.StandardDeviation;
        Covariance.AddNoise(point.Block, noiseGain);
    }

    /// <summary>
    /// Replaces a landmark's inverse depth entries by its coordinates. It must drop its anchor once every filter has
    /// done so.
    /// </summary>
    public void MakeCartesian(MonoPoint point)
    {
        var position = State.Position(point);
        Covariance.Assign(point.Block, State.PositionJacobian(point));
        point.Block.WriteTo(_entries, position);
    }

    /// <inheritdoc cref="JointCovariance.Keep"/>
    public void Keep(int[] entries)
    {
        Covariance.Keep(entries);
        _entries = Array.ConvertAll(entries, index => _entries[index]);
    }

    protected override void CorrectMap(double[] correction)
    {
        _entries = State.Corrected(correction).Entries;
    }

    /// <summary>The 3x3 covariance of (b, ρ).</summary>
    private Matrix BaselineAndInverseDepthCovariance(MonoPoint point, AnchorPosition anchor, Matrix3d byScaledPoint)
    {
        var jacobian = SparseJacobian.Zero(rows: 3, CameraLayout.Pose.Whole, anchor.Block, point.Block);
        jacobian.Set(CameraLayout.Pose.Translation, -1 * byScaledPoint);
        jacobian.Set(CameraLayout.Pose.Rotation, byScaledPoint * Matrix3d.Skew(State.Centre));
        jacobian.Set(anchor.Block, byScaledPoint);
        jacobian[InverseDepthRow, point.InverseDepthEntry] = 1;
        return Covariance.Project(jacobian);
    }

    /// <summary>Appends a variable that is a function of the state, with that function's value and Jacobian.</summary>
    private void Append(MapVariable variable, Vector3d value, SparseJacobian jacobian)
    {
        _entries = [.. _entries, value.X, value.Y, value.Z];
        Covariance.Append(variable.Block.Size, variance: 0);
        Covariance.Assign(variable.Block, jacobian);
    }
}
