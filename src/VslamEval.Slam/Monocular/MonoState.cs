using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Monocular;

/// <summary>The mean of a monocular filter, and the functions of it that are measured.</summary>
/// <remarks>
/// <para>
/// Both kinds of <see cref="MonoPoint"/> are handled as a homogeneous point (p, w), which stands for p / w and stays
/// finite at infinity. A Cartesian one has w = 1. One in inverse depth has p = A (α, β, 1) + ρ c and w = ρ. A camera
/// with the rotation R and the centre t sees it along Rᵀ(p - w t).
/// </para>
/// <para>
/// An error (τ, θ) of the camera moves the point, as the camera sees it, by -(wτ + θ × p). The anchor enters with the
/// factor ρ. The inverse depth moves the point along c - t, the baseline from the camera to the anchor, which is why
/// no depth can be learned without a translation.
/// </para>
/// </remarks>
/// <param name="Motion">The camera.</param>
/// <param name="Entries">
/// The map, at the indices of its <see cref="MapLayout"/>. The camera's places are unused.
/// </param>
internal readonly record struct MonoState(ConstantVelocity Motion, double[] Entries)
{
    /// <summary>The three entries of an anchor or a landmark.</summary>
    public Vector3d this[MapVariable variable] => variable.Block.ReadFrom(Entries);

    /// <summary>The camera's centre.</summary>
    public Vector3d Centre => Motion.WorldFromCamera.Translation;

    /// <summary>The Jacobian of <see cref="Centre"/>.</summary>
    public SparseJacobian CentreJacobian()
    {
        var jacobian = SparseJacobian.Zero(rows: 3, CameraLayout.Pose.Whole);
        jacobian.Set(CameraLayout.Pose.Translation, Matrix3d.Identity);
        jacobian.Set(CameraLayout.Pose.Rotation, Matrix3d.Skew(-Centre));
        return jacobian;
    }

    /// <summary>A new state, with an error of the whole state applied.</summary>
    public MonoState Corrected(ReadOnlySpan<double> error)
    {
        var mapStart = CameraLayout.Whole.End;
        var entries = (double[])Entries.Clone();
        Kernels.Best.AddScaled(entries.AsSpan(mapStart), 1, error[mapStart..]);
        return new MonoState(Motion.Corrected(error), entries);
    }

    /// <inheritdoc cref="ConstantVelocity.WriteOffsetFrom"/>
    public void WriteOffsetFrom(MonoState estimate, Span<double> error)
    {
        Entries.CopyTo(error);
        Kernels.Best.AddScaled(error, -1, estimate.Entries);
        Motion.WriteOffsetFrom(estimate.Motion, error);
    }

    /// <summary>ρ, of a landmark in inverse depth.</summary>
    public double InverseDepth(MonoPoint point) => Entries[point.InverseDepthEntry.Start];

    /// <summary>A (α, β, 1), the direction from its anchor to a landmark in inverse depth.</summary>
    public Vector3d Ray(MonoPoint point) => point.Axes * (this[point] with { Z = 1 });

    /// <summary>A landmark as (p, w) in the frame of a camera.</summary>
    public Homogeneous InCamera(MonoPoint point, Pose worldFromCamera)
    {
        var (scaled, weight) = InWorld(point);
        var fromCentre = scaled - weight * worldFromCamera.Translation;
        return new Homogeneous(worldFromCamera.Rotation.Inverse() * fromCentre, weight);
    }

    /// <summary>A landmark's world coordinates. They are meaningful for a positive inverse depth.</summary>
    public Vector3d Position(MonoPoint point)
    {
        var (scaled, weight) = InWorld(point);
        return scaled / weight;
    }

    /// <summary>The Jacobian of <see cref="Position"/>.</summary>
    public SparseJacobian PositionJacobian(MonoPoint point)
    {
        if (point.Anchor is not { } anchor)
        {
            var identity = SparseJacobian.Zero(rows: 3, point.Block);
            identity.Set(point.Block, Matrix3d.Identity);
            return identity;
        }

        var inverseDepth = InverseDepth(point);
        var scaledByEntries = WithLastColumn(point.Axes, Ray(point) / -inverseDepth);
        var jacobian = SparseJacobian.Zero(rows: 3, anchor.Block, point.Block);
        jacobian.Set(anchor.Block, Matrix3d.Identity);
        jacobian.Set(point.Block, 1 / inverseDepth * scaledByEntries);
        return jacobian;
    }

    /// <summary>A landmark's pixel, with its derivatives.</summary>
    public ProjectedPoint Project(MonoPoint point, Camera camera)
    {
        var (scaled, weight) = InWorld(point);
        var inCamera = InCamera(point, Motion.WorldFromCamera).Scaled;
        var (uByInCamera, vByInCamera) = camera.ProjectionJacobian(inCamera);
        var rotation = Motion.WorldFromCamera.Rotation;
        var byScaled = new Matrix3d(rotation * uByInCamera, rotation * vByInCamera, Row2: default);

        SparseJacobian jacobian;
        if (point.Anchor is { } anchor)
        {
            var baseline = this[anchor] - Centre;
            jacobian = SparseJacobian.Zero(rows: 3, CameraLayout.Pose.Whole, anchor.Block, point.Block);
            jacobian.Set(anchor.Block, weight * byScaled);
            jacobian.Set(point.Block, byScaled * WithLastColumn(point.Axes, baseline));
        }
        else
        {
            jacobian = SparseJacobian.Zero(rows: 3, CameraLayout.Pose.Whole, point.Block);
            jacobian.Set(point.Block, byScaled);
        }

        jacobian.Set(CameraLayout.Pose.Translation, -weight * byScaled);
        jacobian.Set(CameraLayout.Pose.Rotation, byScaled * Matrix3d.Skew(scaled));
        return new ProjectedPoint(camera.Project(inCamera), jacobian.FirstRows(2), byScaled);
    }

    private static Matrix3d WithLastColumn(Matrix3d matrix, Vector3d column)
    {
        var columns = matrix.Transposed();
        return Matrix3d.FromColumns(columns.Row0, columns.Row1, column);
    }

    private Homogeneous InWorld(MonoPoint point)
    {
        if (point.Anchor is not { } anchor)
        {
            return new Homogeneous(this[point], Weight: 1);
        }

        var inverseDepth = InverseDepth(point);
        return new Homogeneous(Ray(point) + inverseDepth * this[anchor], inverseDepth);
    }

    /// <summary>The point p / w, as the scaled point p and the weight w.</summary>
    public readonly record struct Homogeneous(Vector3d Scaled, double Weight);

    /// <summary>A landmark in the image.</summary>
    /// <param name="Pixel">Where it appears.</param>
    /// <param name="Jacobian">The pixel's derivative by the state.</param>
    /// <param name="ByScaledPoint">Its derivative by p in the world frame, with a third row of zeros.</param>
    public readonly record struct ProjectedPoint(Pixel Pixel, SparseJacobian Jacobian, Matrix3d ByScaledPoint);
}
